#include "search/flow/moves/estimator.h"

#include <utility>

namespace mompda {

Estimator::Delta& Estimator::touch(int task) {
  Delta& delta = deltas_[task];
  if (!std::exchange(delta.touched, true)) touched_.push_back(task);
  return delta;
}

double Estimator::operator()(const Move& move) {
  const Problem& problem = network_.problem();
  const int sink = network_.sink();
  int enlisted = 0;
  for (const auto& [task, after] : move.moved) touch(task).moved = true;
  for (const Leg& leg : move.edits) {
    const double ability = leg.count * problem.kind(leg.kind).ability;
    if (leg.task != sink) {
      const Network::Node& origin = network_.node(leg.origin);
      double arrival = origin.time + problem.travel(leg.kind, leg.origin, leg.task);
      if (const Delta& before = deltas_[leg.origin]; before.moved && leg.count > 0)
        arrival += before.work / (origin.surplus + before.ability);
      Delta& delta = touch(leg.task);
      delta.robots += leg.count;
      delta.ability += ability;
      delta.work += ability * (arrival - network_.node(leg.task).time);
    }
    if (leg.origin < problem.num_tasks()) {
      Delta& delta = touch(leg.origin);
      delta.onward += ability * network_.node(leg.task).price;
      delta.ends_change |= leg.task == sink;
    } else if (leg.task != sink) {
      enlisted += leg.count;
    }
  }
  double change = enlisted > network_.spare_robots() ? kNever : 0;
  for (int task : touched_) {
    const Network::Node& node = network_.node(task);
    const Delta delta = std::exchange(deltas_[task], {});
    const double surplus = node.surplus + delta.ability;
    const double delay = delta.work / surplus;
    if (!(surplus > 0) || delta.robots > node.room) change = kNever;
    if (!delta.moved) change += (node.onward + delta.onward) * delay;
    change += network_.cost_at(task, node.time + delay) - node.cost;
    if (!delta.ends_change) continue;
    for (const Leg& leg : move.edits) {
      if (leg.origin != task || leg.task != sink) continue;
      const double finish = node.time + delay + problem.way_home(leg.kind, task);
      change += leg.count * network_.norm().term(finish);
    }
  }
  touched_.clear();
  return change;
}

}  // namespace mompda
