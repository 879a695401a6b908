#pragma once

#include <cstdint>
#include <vector>

#include "problem.h"
#include "solution.h"

namespace mompda {

// A change to a flow: legs to add (count > 0) and to take away (count < 0). It must conserve
// robots.
struct Move {
  std::vector<Leg> edits;
  int swapped[2] = {-1, -1};  // tasks that trade places in the order

  void clear() { edits.clear(), swapped[0] = -1; }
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

// A plan under edit, as a flow of robots from the depots through the tasks to a sink.
//
// Its cost is the sum over the robots of (finishing time / scale) ^ sharpness, a smooth stand-in
// for the makespan. For a fixed flow every completion time is linear in the arrivals, so one
// backward pass gives each task a price: what the cost gains if a unit of ability arrives a second
// later. Prices score a move from the few tasks that it touches; only promising moves are then
// timed in full.
class Network {
 public:
  // A leg as one of its ends sees it.
  struct Link {
    int place, kind, count;
    double ability, travel;  // ability is that of all `count` robots
  };
  struct Node {
    double time = 0;     // of completion; for a depot, its ready time
    double surplus = 0;  // the crew's ability less the growth rate
    double price = 0;
    double onward = 0;  // cost per second of delay, through the robots that go on to other tasks
    double cost = 0;    // of the robots that finish here
    int finishers = 0;
    int rank = -1;  // every leg goes from a lower rank to a higher one
    std::vector<Link> in, out;
  };

  // `order` lists every task. Those that no leg serves stay out until a move brings them a crew.
  Network(const Problem& problem, const std::vector<Leg>& legs, std::vector<int> order,
          int robot_limit);

  const Problem& problem() const { return problem_; }
  int sink() const { return sink_; }
  const Node& node(int place) const { return nodes_[place]; }
  int task_at(int rank) const { return order_[rank]; }
  int spare_robots() const { return robot_limit_ - robots_used_; }
  bool feasible() const { return cost_ < kNever; }
  double cost() const { return cost_; }
  int sharpness() const { return 1 << squarings_; }
  double makespan() const;
  Solution solution() const;

  // The share by which the cost's root would fall if travel were quicker by a share.
  double travel_share() const;

  // Sorts the tasks by time and works out the cost and the prices afresh. Commits let them age.
  void refresh(int squarings);

  // The change in cost to first order, or kNever if the move is plainly infeasible.
  double estimate(const Move& move);

  // Makes the move if the cost then grows by no more than `allowed`. Robots that would arrive at a
  // finished task are routed past it.
  bool attempt(const Move& move, double allowed);

 private:
  struct Delta {
    double ability = 0, work = 0, onward = 0;
    int finishers = 0;
    bool touched = false;
  };
  struct Saved {
    int task;
    double time, surplus, cost;
  };
  struct Shift {
    int from, to;
  };

  double cost_at(double time) const {
    double value = time * inverse_scale_;
    for (int i = 0; i < squarings_; ++i) value *= value;
    return value;
  }
  bool is_task(int place) const { return place < problem_.num_tasks(); }
  Delta& touch(int task);
  bool edit(const Leg& leg);
  bool logged_edit(const Leg& leg);
  bool rearrange(const Move& move);
  bool put_in_order(int origin, int task);
  void shift(int from, int to);
  void swap_ranks(const Move& move);
  void mark(int task) { stale_[nodes_[task].rank >> 6] |= 1ULL << (nodes_[task].rank & 63); }
  bool propagate();
  bool retime(int task);
  bool bypass(int task, Link late);
  void reprice(int task);
  void undo(const Move& move);

  const Problem& problem_;
  const int sink_, robot_limit_;
  int robots_used_ = 0, squarings_ = 0;
  double inverse_scale_ = 1, cost_ = 0;
  std::vector<Node> nodes_;
  std::vector<int> order_;

  std::vector<Delta> deltas_;
  std::vector<int> touched_;
  std::vector<std::uint64_t> stale_;  // a bit for each rank that must be timed again
  std::vector<Leg> edit_log_;
  std::vector<Saved> time_log_;
  std::vector<Shift> shift_log_;
};

}  // namespace mompda
