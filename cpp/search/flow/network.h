#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "common/problem.h"
#include "evaluator/plan.h"
#include "search/cost.h"

namespace mompda {

// An arrival counts as late only beyond rounding error.
inline constexpr double kLate = 1 + 1e-12;

// A change to a flow: legs to add (count > 0) and to take away (count < 0). It must conserve
// robots.
struct Move {
  std::vector<Leg> edits;
  // Tasks that get all their legs anew, each with the place that it is to follow in the order. The
  // edits into such a task come before the new legs out of it.
  std::vector<std::pair<int, int>> moved;

  void clear() {
    edits.clear();
    moved.clear();
  }
  void add(int origin, int task, int kind, int count) {
    edits.push_back({origin, task, kind, count});
  }

  // Robots of `leg` stop at `task` on their way.
  void join(int task, const Leg& leg, int count) {
    add(leg.origin, leg.task, leg.kind, -count);
    add(leg.origin, task, leg.kind, count);
    add(task, leg.task, leg.kind, count);
  }
};

// A plan under edit, as a flow of robots from the depots through the tasks to a sink. It knows no
// supplies.
//
// Its cost is the sum of a norm's terms for the robots' finishing times, the way home included,
// and of penalties for lateness. For a fixed flow every completion time is linear in the arrivals,
// so one backward pass gives each task a price: what the cost gains if a unit of ability arrives a
// second later. Prices score a move from the few tasks that it touches; only promising moves are
// then timed in full.
//
// Where the objective is the damage, that takes the place of the finishing times. An optional task
// may then have no crew, or one that only holds it until its cutoff.
class Network {
 public:
  // A leg as one of its ends sees it.
  struct Link {
    int place, kind, count;
    double ability;  // of all `count` robots
    double travel;   // to the sink, it is the way home
  };
  struct Node {
    double time = 0;     // of the work's end; for a depot, its ready time
    double surplus = 0;  // the crew's ability less the growth rate
    double price = 0;
    double onward = 0;  // cost per second of delay, through the robots that go on to other tasks
    double cost = 0;    // of being late, and its damage or that of the robots that finish here
    double damage = 0;  // if that is the objective
    int finishers = 0;
    int room = kAnyCrew;  // for more robots in the crew
    std::vector<Link> in, out;
  };

  // `order` lists every task. Those that have no visit stay out until a move brings them a crew.
  Network(const Problem& problem, const Visits& visits, std::vector<int> order, int robot_limit);
  Network(const Problem& problem, const Visits& visits, int robot_limit)
      : Network(problem, visits, task_order(problem, visits), robot_limit) {}

  const Problem& problem() const { return *problem_; }
  int sink() const { return sink_; }
  const Node& node(int place) const { return nodes_[place]; }
  // Every leg goes from a lower rank to a higher one, but places whose time is fixed all have -1.
  int rank(int place) const { return ranks_[place]; }
  int task_at(int rank) const { return order_[rank]; }
  int num_ranks() const { return static_cast<int>(order_.size()); }
  int spare_robots() const { return robot_limit_ - robots_used_; }
  bool feasible() const { return cost_ < kNever; }
  // The seconds from one place to another. To the sink, that is the way home.
  double travel(int kind, int origin, int goal) const {
    return goal == sink_ ? problem_->way_home(kind, origin) : problem_->travel(kind, origin, goal);
  }
  bool by_damage() const { return by_damage_; }
  bool has_crew(int task) const { return !nodes_[task].in.empty(); }
  const Norm& norm() const { return norm_; }
  // What the cost gains if the objective grows by a small share.
  double allowance(double share) const { return unit_ * share; }

  // These two are not for a confined network. The score is what the flow expects.
  Score score() const;
  Visits visits() const;

  // The tasks that moves may change: all of them, unless the network is confined.
  const std::vector<int>& open() const { return open_; }
  bool confined() const { return !closed_.empty(); }
  bool is_open(int place) const { return !confined() || !closed_[place]; }
  bool may_edit(const Leg& leg) const { return is_open(leg.task == sink_ ? leg.origin : leg.task); }

  // Open tasks, each as often as its share in the cost at the last refresh, with a mean of once.
  const std::vector<int>& pressing() const { return pressing_; }

  // The share by which the cost's root would fall if travel were quicker by a share.
  double travel_share() const;

  // Sorts the tasks by time and works out the cost and the prices afresh. Moves let them age.
  void refresh(int norm_exponent);

  // Lets the weights of late tasks grow, over a share of the run. The network then needs a refresh.
  void adapt_weights(double elapsed);

  // What the cost gains if a unit of ability that gets to a task at a time comes a second later.
  double price_at(int task, double arrival) const {
    const Node& node = nodes_[task];
    if (!by_damage_) return node.price;
    return node.price + problem_->task(task).weight * std::max(0.0, node.time - arrival);
  }

  // What a task's node would cost, apart from its damage, if it were done at another time.
  double cost_at(int task, double time) const {
    const Node& node = nodes_[task];
    double cost = 0;
    if (has_deadlines_) cost = unit_ * norm_.scaled(weights_.penalty(task, time));
    if (node.finishers == 0 || by_damage_) return cost;
    if (!has_returns_) return cost + node.finishers * norm_.term(time);
    for (const Link& link : node.out) {
      if (link.place == sink_) cost += link.count * norm_.term(time + link.travel);
    }
    return cost;
  }

  // Changes the legs, without timing them yet. Returns false, and changes nothing, if the move does
  // not fit the flow as it now is, or makes a crew too large.
  bool stage(const Move& move);

  // Keeps the staged moves if the cost then grows by no more than `allowed`. Robots that would
  // arrive at a finished task are routed past it.
  bool commit(double allowed);

  bool attempt(const Move& move, double allowed) { return stage(move) && commit(allowed); }

  // The tasks that the last commit had to time.
  std::size_t retimed() const { return retimed_; }

  // From now on, moves may only change the legs into the tasks of one part, and who finishes at
  // those. `parts` is by task. Idle robots belong to part 0. Tasks that such moves cannot delay
  // leave the order, and so cost no more work.
  void confine(const std::vector<int>& parts, int part);

  // Takes over what a confined copy has changed. The network then needs to settle.
  void merge(const Network& copy);

  // Opens, orders and times every task. Returns false if the legs make no plan.
  bool settle();

 private:
  struct Timing {
    int task;
    double time, surplus, cost, damage;
  };
  struct Shift {
    int from, to;  // ranks
  };

  bool is_task(int place) const { return problem_->is_task(place); }
  double latest_finish(int task) const;
  double damage_of(int task) const;
  void open_all();
  bool edit(const Leg& leg);
  bool logged_edit(const Leg& leg);
  bool rearrange(const Move& move);
  bool put_in_order(int origin, int task);
  void shift(int from, int to);
  bool in_order(int task) const;
  bool is_crowded(int place) const { return nodes_[place].room < 0; }
  void mark(int task) { stale_[ranks_[task] >> 6] |= 1ULL << (ranks_[task] & 63); }
  bool propagate();
  bool retime(int task);
  bool bypass(int task, Link late);
  bool time_all();
  bool sort_by_legs();
  void sort_roughly();
  void sort_by_time();
  void rank_between(int first, int last);
  void log_timing(int task);
  void set_cost(int task);
  void reprice(int task);
  void reprice_all(int norm_exponent);
  void check() const;
  void undo_timing();
  void undo_to(std::size_t edits, std::size_t shifts);

  const Problem* problem_;
  int sink_, robot_limit_;
  bool has_deadlines_, has_returns_, by_damage_;
  int robots_used_ = 0;
  Norm norm_;
  LatenessWeights weights_;
  double cost_ = 0;
  double unit_ = 0;  // the allowance for a share of 1, at the last refresh
  std::vector<Node> nodes_;
  std::vector<int> ranks_;  // apart from the nodes, since a move may change hundreds
  std::vector<int> order_, open_, pressing_;
  std::vector<double> sorted_times_;  // scratch
  std::vector<int> ends_;             // scratch

  std::vector<std::uint64_t> stale_;  // a bit for each rank that must be timed again
  std::vector<Leg> edit_log_;
  std::vector<Timing> time_log_;
  std::vector<Shift> shift_log_;
  std::size_t retimed_ = 0;
  std::vector<char> closed_;     // by place; empty unless it is confined
  std::vector<int> fixed_ends_;  // tasks out of the order at which robots finish
};

}  // namespace mompda
