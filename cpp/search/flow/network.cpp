// The network's state: building it, pricing it and reading it out.

#include "search/flow/network.h"

#include <algorithm>
#include <climits>
#include <utility>

#include "common/self_check.h"

namespace mompda {

Network::Network(const Problem& problem, const Visits& visits, std::vector<int> order,
                 int robot_limit)
    : problem_(&problem),
      sink_(problem.num_places()),
      robot_limit_(robot_limit),
      has_deadlines_(problem.rules().deadlines),
      has_returns_(problem.rules().returns),
      by_damage_(problem.objective().damage),
      weights_(problem),
      nodes_(sink_ + 1),
      ranks_(sink_ + 1, -1),
      order_(std::move(order)),
      stale_(order_.size() / 64 + 1) {
  ranks_[sink_] = INT_MAX;
  open_all();
  rank_between(0, problem.num_tasks() - 1);
  for (int task : order_) nodes_[task].room = problem.task(task).max_crew;
  // Every robot starts out idle, on a leg from its depot to the sink.
  for (int index = 0; index < problem.num_depots(); ++index) {
    const Depot& depot = problem.depot(index);
    nodes_[problem.place_of(index)].time = depot.ready_time;
    edit({problem.place_of(index), sink_, depot.kind, depot.robots});
  }
  for (const Leg& leg : visits) {
    edit({leg.origin, sink_, leg.kind, -leg.count});
    edit(leg);
    edit({leg.task, sink_, leg.kind, leg.count});
  }
  const auto crowded = [&](int task) { return is_crowded(task); };
  if (std::none_of(order_.begin(), order_.end(), crowded) && time_all())
    refresh(1);
  else
    cost_ = kNever;
}

bool Network::time_all() {
  const bool timed = std::all_of(order_.begin(), order_.end(), [&](int task) {
    const bool stays_out = !has_crew(task) && !problem_->task(task).is_optional();
    return stays_out || retime(task);
  });
  std::fill(stale_.begin(), stale_.end(), 0);
  edit_log_.clear();
  time_log_.clear();
  return timed;
}

// When the last of the robots that finish at a task is home, or else when the task is done.
double Network::latest_finish(int task) const {
  const Node& node = nodes_[task];
  double way_home = 0;
  if (has_returns_ && node.finishers > 0) {
    for (const Link& link : node.out) {
      if (link.place == sink_) way_home = std::max(way_home, link.travel);
    }
  }
  return node.time + way_home;
}

// The weighted area under a task's demand, up to the end of the work.
double Network::damage_of(int task) const {
  const Node& node = nodes_[task];
  const double end = std::min(node.time, problem_->objective().horizon);
  double removed = 0;
  for (const Link& link : node.in) {
    const double seconds = std::max(0.0, end - nodes_[link.place].time - link.travel);
    removed += link.ability * seconds * seconds / 2;
  }
  const Task& goal = problem_->task(task);
  return goal.unchecked_damage(end) - goal.weight * removed;
}

Score Network::score() const {
  Score score{0, 0, 0};
  for (int task = 0; task < problem_->num_tasks(); ++task) {
    if (has_deadlines_) score.lateness += problem_->task(task).lateness(nodes_[task].time);
    if (has_crew(task)) score.makespan = std::max(score.makespan, latest_finish(task));
    score.damage += nodes_[task].damage;
  }
  return score;
}

Visits Network::visits() const {
  Visits visits;
  visits.reserve(3 * order_.size());
  for (int task : order_) {
    for (const Link& link : nodes_[task].in)
      visits.push_back({{link.place, task, link.kind, link.count}});
  }
  return visits;
}

double Network::travel_share() const {
  double total = 0;
  for (int task : order_) {
    for (const Link& link : nodes_[task].in)
      total += price_at(task, nodes_[link.place].time + link.travel) * link.ability * link.travel;
    for (const Link& link : nodes_[task].out) {
      if (link.place == sink_ && !by_damage_)
        total += link.count * norm_.slope(nodes_[task].time + link.travel) * link.travel;
    }
  }
  return unit_ > 0 ? total / unit_ : 0;
}

void Network::refresh(int norm_exponent) {
  sort_by_time();
  reprice_all(norm_exponent);
}

void Network::adapt_weights(double elapsed) {
  if (!has_deadlines_) return;
  for (int task : order_) weights_.adapt(task, nodes_[task].time, elapsed);
}

// An insertion sort: the order is nearly right, and ties must keep theirs.
void Network::sort_by_time() {
  const int tasks = num_ranks();
  sorted_times_.resize(tasks);
  for (int rank = 0; rank < tasks; ++rank) {
    const int task = order_[rank];
    const double time = nodes_[task].time;
    int to = rank;
    for (; to > 0 && sorted_times_[to - 1] > time; --to) {
      sorted_times_[to] = sorted_times_[to - 1];
      order_[to] = order_[to - 1];
    }
    sorted_times_[to] = time;
    order_[to] = task;
  }
  rank_between(0, tasks - 1);
}

void Network::rank_between(int first, int last) {
  for (int rank = first; rank <= last; ++rank) ranks_[order_[rank]] = rank;
}

void Network::reprice_all(int norm_exponent) {
  ends_ = fixed_ends_;
  for (int task : order_) {
    if (nodes_[task].finishers > 0) ends_.push_back(task);
  }
  double makespan = 0;
  for (int task : ends_) makespan = std::max(makespan, latest_finish(task));
  norm_ = Norm(norm_exponent, makespan);
  unit_ = 0;  // which leaves lateness out of the next sum
  double finishing = 0;
  for (int task : ends_) finishing += cost_at(task, nodes_[task].time);
  unit_ = by_damage_ ? score().damage : finishing * norm_exponent;

  cost_ = 0;
  const auto add_cost = [&](int task) {
    nodes_[task].cost = cost_at(task, nodes_[task].time) + nodes_[task].damage;
    cost_ += nodes_[task].cost;
  };
  const auto stake = [&](const Node& node) {
    return node.price * node.surplus * norm_.scaled(node.time);
  };
  for (int task : fixed_ends_) add_cost(task);
  double stakes = 0;
  for (auto task = order_.rbegin(); task != order_.rend(); ++task) {
    add_cost(*task);
    reprice(*task);
    stakes += stake(nodes_[*task]);
  }
  pressing_.clear();
  if (!(stakes > 0 && stakes < kNever)) return;
  double lots = 0;
  for (int task : open_) {
    lots += stake(nodes_[task]) / stakes * num_ranks();
    for (; lots >= 1; --lots) pressing_.push_back(task);
  }
}

void Network::reprice(int task) {
  Node& node = nodes_[task];
  double own = has_deadlines_ ? unit_ * norm_.scaled(weights_.slope(task, node.time)) : 0;
  node.onward = 0;
  for (const Link& link : node.out) {
    if (link.place != sink_)
      node.onward += link.ability * price_at(link.place, node.time + link.travel);
    else if (!by_damage_)
      own += link.count * norm_.slope(node.time + link.travel);
  }
  const bool is_finished = node.surplus > 0 && node.time < problem_->task(task).cutoff;
  node.price = is_finished ? (node.onward + own) / node.surplus : 0;
}

// Times and costs every task from its legs alone.
void Network::check() const {
  double cost = 0;
  for (int task : fixed_ends_) cost += cost_at(task, nodes_[task].time) + nodes_[task].damage;
  for (int task : order_) {
    const Node& node = nodes_[task];
    double work = problem_->task(task).demand;
    double surplus = -problem_->task(task).growth_rate;
    int robots = 0;
    for (const Link& link : node.in) {
      const double ability = link.count * problem_->kind(link.kind).ability;
      work += ability * (nodes_[link.place].time + problem_->travel(link.kind, link.place, task));
      surplus += ability;
      robots += link.count;
    }
    check_same(node.room, problem_->task(task).max_crew - robots, 0, "the flow's room at a task");
    check_same(is_crowded(task), false, 0, "the flow's crowding of a task");
    for (const Link& link : node.out) robots -= link.count;
    check_same(robots, 0, 0, "the flow's loss of robots at a task");
    if (by_damage_) cost += damage_of(task);
    if (node.in.empty()) continue;
    check_same(in_order(task), true, 0, "the flow's order");
    const double end = std::min(surplus > 0 ? work / surplus : kNever, problem_->task(task).cutoff);
    check_same(node.time, end, node.time, "the flow's time of a task");
    cost += cost_at(task, node.time);
  }
  check_same(cost_, cost, std::max(cost, unit_), "the flow's cost");
}

}  // namespace mompda
