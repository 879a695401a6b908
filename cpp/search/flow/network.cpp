// The network's state: building it, pricing it and reading it out.

#include "network.h"

#include <algorithm>
#include <climits>
#include <utility>

namespace mompda {

Network::Network(const Problem& problem, const std::vector<Leg>& legs, std::vector<int> order,
                 int robot_limit)
    : problem_(problem),
      sink_(problem.num_places()),
      robot_limit_(robot_limit),
      nodes_(sink_ + 1),
      order_(std::move(order)),
      deltas_(sink_ + 1),
      stale_(order_.size() / 64 + 1) {
  nodes_[sink_].rank = INT_MAX;
  for (int rank = 0; rank < problem.num_tasks(); ++rank) nodes_[order_[rank]].rank = rank;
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
  bool timed = true;
  for (int task : order_) timed = timed && (nodes_[task].in.empty() || retime(task));
  std::fill(stale_.begin(), stale_.end(), 0);
  if (timed)
    refresh(0);
  else
    cost_ = kNever;
}

double Network::makespan() const {
  double latest = 0;
  for (int task = 0; task < problem_.num_tasks(); ++task)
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
  // An insertion sort: the order is nearly right, and ties must keep theirs.
  const int tasks = problem_.num_tasks();
  for (int rank = 1; rank < tasks; ++rank) {
    const int task = order_[rank];
    int to = rank;
    while (to > 0 && nodes_[order_[to - 1]].time > nodes_[task].time) --to;
    if (to != rank) shift(rank, to);
  }
  squarings_ = squarings;
  inverse_scale_ = 1 / std::max(nodes_[order_.back()].time, 1e-300);
  cost_ = 0;
  for (int rank = tasks - 1; rank >= 0; --rank) {
    Node& node = nodes_[order_[rank]];
    node.cost = node.finishers * cost_at(node.time);
    cost_ += node.cost;
    reprice(order_[rank]);
  }
}

void Network::reprice(int task) {
  Node& node = nodes_[task];
  node.onward = 0;
  for (const Link& link : node.out) node.onward += link.ability * nodes_[link.place].price;
  const double own = node.cost > 0 ? node.cost * sharpness() / node.time : 0;
  node.price = node.surplus > 0 ? (node.onward + own) / node.surplus : 0;
}

Network::Delta& Network::touch(int task) {
  Delta& delta = deltas_[task];
  if (!delta.touched) {
    delta.touched = true;
    touched_.push_back(task);
  }
  return delta;
}

double Network::estimate(const Move& move) {
  int enlisted = 0;
  for (const Leg& leg : move.edits) {
    const double ability = leg.count * problem_.kind(leg.kind).ability;
    if (leg.task != sink_) {
      const double arrival =
          nodes_[leg.origin].time + problem_.travel(leg.kind, leg.origin, leg.task);
      Delta& delta = touch(leg.task);
      delta.ability += ability;
      delta.work += ability * (arrival - nodes_[leg.task].time);
    }
    if (is_task(leg.origin)) {
      Delta& delta = touch(leg.origin);
      delta.onward += ability * nodes_[leg.task].price;
      if (leg.task == sink_) delta.finishers += leg.count;
    } else if (leg.task != sink_) {
      enlisted += leg.count;
    }
  }
  double change = robots_used_ + enlisted > robot_limit_ ? kNever : 0;
  for (int task : touched_) {
    const Node& node = nodes_[task];
    const Delta delta = std::exchange(deltas_[task], {});
    const double surplus = node.surplus + delta.ability;
    const double delay = delta.work / surplus;
    change += surplus > 0 ? (node.onward + delta.onward) * delay - node.cost : kNever;
    const int finishers = node.finishers + delta.finishers;
    if (finishers > 0) change += finishers * cost_at(node.time + delay);
  }
  touched_.clear();
  return change;
}

}  // namespace mompda
