#pragma once

#include <vector>

#include "common/problem.h"
#include "evaluator/plan.h"

namespace mompda {

inline constexpr int kEnd = -1;  // of a route, or of a list of nodes

// Robots that leave a depot together.
struct Team {
  int depot, robots, next;
};

// Where everybody goes. Nodes are numbered tasks first, then teams.
struct Layout {
  std::vector<int> successors;  // by task
  std::vector<Team> teams;

  int& next(int node) {
    const int team = node - static_cast<int>(successors.size());
    return team < 0 ? successors[node] : teams[team].next;
  }
};

// A plan in which crews merge but never part, so that each task has one successor. Teams are the
// leaves of its trees, and the tasks where robots finish are the roots.
//
// The cost is the work that the fleet could have done by the time it finishes: ability times time,
// summed over the roots. That is linear in every arrival, so what an insertion costs follows
// exactly from its two neighbours. A robot that would come too late counts against its crew, where
// a real one would pass on.
class Forest {
 public:
  struct Node {
    double time = 0;     // of completion; for a team, its ready time
    double ability = 0;  // of the crew
    double pace = 0;     // the crew's mean, weighted by ability
    double arrival = 0;  // at the next task, likewise; for a root, when it finishes
    double price = 0;    // what the cost gains if that is a second later
    int place = 0, next = kEnd;
    int kind = 0;                      // of some of its robots, whose way home stands for all
    int child = kEnd, sibling = kEnd;  // the nodes that lead here, as a list
    int untimed = 0;                   // of those
    int robots = 0;                    // in the crew
    bool out = false;
  };

  explicit Forest(const Problem& problem) : problem_(&problem) {}

  // Times a layout without the tasks in `out`, to which it adds those whose crew does not suit.
  void lay_out(const Layout& layout, std::vector<int>& out);

  // Puts a task where it costs least. Returns false if no crew can finish it.
  bool insert(int task);

  const Node& node(int index) const { return nodes_[index]; }
  bool is_task(int index) const { return index < problem_->num_tasks(); }
  double cost() const { return cost_; }
  std::vector<int> roots() const;

  // The tasks, each after those that lead to it. An insertion upsets this until the next lay_out().
  std::vector<int> task_order() const;

  // Writes the insertions into the layout that was laid out.
  void update(Layout& layout) const;

 private:
  // Whether a node's crew is strong enough for a task, and not too large.
  static bool suits(const Node& node, const Task& task) {
    return outpaces(node.ability, task.growth_rate) && node.robots <= task.max_crew;
  }
  // The seconds from a task to where a node's crew goes next.
  double onward(const Node& node, int task) const {
    if (node.next == kEnd) return problem_->way_home(node.kind, task);
    return problem_->length(task, node.next) * node.pace;
  }
  void link(const Layout& layout, std::vector<int>& out);
  void time_from(int team);
  void reprice();
  void put_after(int index, int task);
  void put_before(int junction, int task);
  void retime_around(int task, double cost);
  void scale_upstream(int index, double factor);

  const Problem* problem_;
  double cost_ = 0;
  std::vector<Node> nodes_;
  std::vector<int> order_;      // the nodes that are in the plan
  std::vector<int> junctions_;  // tasks where crews merge
};

}  // namespace mompda
