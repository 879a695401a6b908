// The network's state: building it, pricing it and reading it out.

#include "search/flow/network.h"

#include <algorithm>
#include <climits>
#include <utility>

namespace mompda {

Network::Network(const Problem& problem, const std::vector<Leg>& legs, std::vector<int> order,
                 int robot_limit)
    : problem_(&problem),
      sink_(problem.num_places()),
      robot_limit_(robot_limit),
      nodes_(sink_ + 1),
      ranks_(sink_ + 1, -1),
      order_(std::move(order)),
      stale_(order_.size() / 64 + 1) {
  ranks_[sink_] = INT_MAX;
  open_all();
  rank_between(0, problem.num_tasks() - 1);
  // Every robot starts out idle, on a leg from its depot to the sink.
  for (int index = 0; index < problem.num_depots(); ++index) {
    const Depot& depot = problem.depot(index);
    nodes_[problem.place_of(index)].time = depot.ready_time;
    edit({problem.place_of(index), sink_, depot.kind, depot.robots});
  }
  for (const Leg& leg : legs) {
    edit({leg.origin, sink_, leg.kind, -leg.count});
    edit(leg);
    edit({leg.task, sink_, leg.kind, leg.count});
  }
  if (time_all())
    refresh(0);
  else
    cost_ = kNever;
}

bool Network::time_all() {
  const bool timed = std::all_of(order_.begin(), order_.end(),
                                 [&](int task) { return nodes_[task].in.empty() || retime(task); });
  std::fill(stale_.begin(), stale_.end(), 0);
  edit_log_.clear(), time_log_.clear();
  return timed;
}

double Network::makespan() const {
  double latest = 0;
  for (int task = 0; task < problem_->num_tasks(); ++task)
    latest = std::max(latest, nodes_[task].time);
  return latest;
}

Solution Network::solution() const {
  Solution result{{}, makespan(), robots_used_};
  result.legs.reserve(3 * order_.size());
  for (int task : order_) {
    for (const Link& link : nodes_[task].in)
      result.legs.push_back({link.place, task, link.kind, link.count});
  }
  return result;
}

double Network::travel_share() const {
  double total = 0;
  for (int task : order_) {
    for (const Link& link : nodes_[task].in)
      total += nodes_[task].price * link.ability * link.travel;
  }
  return cost_ > 0 ? total / (cost_ * sharpness()) : 0;
}

void Network::refresh(int squarings) {
  sort_by_time();
  reprice_all(squarings);
}

// An insertion sort: the order is nearly right, and ties must keep theirs.
void Network::sort_by_time() {
  const int tasks = num_ranks();
  sorted_times_.resize(tasks);
  for (int rank = 0; rank < tasks; ++rank) {
    const int task = order_[rank];
    const double time = nodes_[task].time;
    int to = rank;
    for (; to > 0 && sorted_times_[to - 1] > time; --to)
      sorted_times_[to] = sorted_times_[to - 1], order_[to] = order_[to - 1];
    sorted_times_[to] = time, order_[to] = task;
  }
  rank_between(0, tasks - 1);
}

void Network::rank_between(int first, int last) {
  for (int rank = first; rank <= last; ++rank) ranks_[order_[rank]] = rank;
}

void Network::reprice_all(int squarings) {
  const int tasks = num_ranks();
  double latest = std::max(nodes_[order_.back()].time, 1e-300);
  for (int task : fixed_ends_) latest = std::max(latest, nodes_[task].time);
  squarings_ = squarings, inverse_scale_ = 1 / latest;
  cost_ = 0;
  const auto add_cost = [&](Node& node) { cost_ += node.cost = finishing_cost(node); };
  for (int task : fixed_ends_) add_cost(nodes_[task]);
  const auto stake = [&](const Node& node) {
    return node.price * node.surplus * (node.time * inverse_scale_);
  };
  double total = 0;
  for (int rank = tasks - 1; rank >= 0; --rank) {
    Node& node = nodes_[order_[rank]];
    add_cost(node);
    reprice(order_[rank]);
    total += stake(node);
  }
  pressing_.clear();
  double lots = 0;
  if (!(total > 0 && total < kNever)) return;
  for (int task : open_) {
    for (lots += stake(nodes_[task]) / total * tasks; lots >= 1; --lots) pressing_.push_back(task);
  }
}

void Network::reprice(int task) {
  Node& node = nodes_[task];
  node.onward = 0;
  for (const Link& link : node.out) node.onward += link.ability * nodes_[link.place].price;
  const double own = node.cost > 0 ? node.cost * sharpness() / node.time : 0;
  node.price = node.surplus > 0 ? (node.onward + own) / node.surplus : 0;
}

}  // namespace mompda
