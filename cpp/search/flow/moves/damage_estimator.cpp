#include "search/flow/moves/damage_estimator.h"

#include <algorithm>
#include <utility>

namespace mompda {

double DamageEstimator::operator()(const Move& move) {
  move_ = &move;
  earlier_edits_.resize(move.edits.size());
  int enlisted = 0;
  for (int index = 0; index < static_cast<int>(move.edits.size()); ++index) {
    const Leg& leg = move.edits[index];
    touch(leg.origin);
    if (leg.task == network_.sink()) continue;
    touch(leg.task);
    earlier_edits_[index] = std::exchange(touches_[leg.task].last_edit, index);
    if (!problem_.is_task(leg.origin)) enlisted += leg.count;
  }
  change_ = enlisted > network_.spare_robots() ? kNever : 0;
  for (int task : touched_) departure_from(task);
  for (int task : touched_) touches_[task] = {};
  touched_.clear();
  return change_;
}

void DamageEstimator::touch(int place) {
  if (!problem_.is_task(place) || touches_[place].state != State::kUntouched) return;
  touches_[place].state = State::kTouched;
  touched_.push_back(place);
}

double DamageEstimator::departure_from(int place) {
  const Touch& touch = touches_[place];
  if (touch.state == State::kUntouched) return network_.node(place).time;
  if (touch.state == State::kInHand) change_ = kNever;  // the legs go round in a circle
  if (touch.state == State::kTouched && change_ < kNever) retime(place);
  return touch.time;
}

// Adds the legs into a task, as the move leaves them, to the stack.
void DamageEstimator::list_arrivals(int task) {
  const std::size_t first = arrivals_.size();
  for (const Network::Link& link : network_.node(task).in)
    arrivals_.push_back({link.place, link.kind, link.count, false, link.travel});
  int robots = 0;
  for (int index = touches_[task].last_edit; index >= 0; index = earlier_edits_[index]) {
    const Leg& leg = move_->edits[index];
    robots += leg.count;
    const auto same = std::find_if(arrivals_.begin() + first, arrivals_.end(), [&](auto& arrival) {
      return arrival.origin == leg.origin && arrival.kind == leg.kind;
    });
    if (same != arrivals_.end()) {
      same->count += leg.count;
    } else {
      const double travel = problem_.travel(leg.kind, leg.origin, task);
      arrivals_.push_back({leg.origin, leg.kind, leg.count, true, travel});
    }
  }
  if (robots > network_.node(task).room) change_ = kNever;
}

void DamageEstimator::retime(int task) {
  touches_[task].state = State::kInHand;
  const std::size_t first = arrivals_.size();
  list_arrivals(task);
  for (std::size_t index = first; index < arrivals_.size(); ++index) {
    if (arrivals_[index].count <= 0) continue;
    const double departure = departure_from(arrivals_[index].origin);
    Arrival& arrival = arrivals_[index];
    arrival.time = departure + arrival.travel;
    arrival.ability = arrival.count * problem_.kind(arrival.kind).ability;
  }
  const double end = end_of_work(task, first);
  touches_[task].state = State::kTimed;
  touches_[task].time = end;

  const Task& goal = problem_.task(task);
  const double counted = std::min(end, problem_.objective().horizon);
  double removed = 0;
  for (std::size_t index = first; index < arrivals_.size(); ++index) {
    const double seconds = std::max(0.0, counted - arrivals_[index].time);
    removed += arrivals_[index].ability * seconds * seconds / 2;
  }
  arrivals_.resize(first);
  if (end == kNever) change_ = kNever;
  if (change_ == kNever) return;

  const Network::Node& node = network_.node(task);
  const double damage = goal.unchecked_damage(counted) - goal.weight * removed;
  change_ += damage + network_.cost_at(task, end) - node.cost;
  if (end == node.time) return;
  for (const Network::Link& link : node.out) {
    if (link.place == network_.sink() || touches_[link.place].state != State::kUntouched) continue;
    change_ +=
        link.ability * network_.price_at(link.place, node.time + link.travel) * (end - node.time);
  }
}

// Robots that would come after the end lose their ability, since they are routed past the task.
double DamageEstimator::end_of_work(int task, std::size_t first_arrival) {
  const Task& goal = problem_.task(task);
  while (true) {
    double work = goal.demand;
    double ability = 0;
    Arrival* last = nullptr;
    for (std::size_t index = first_arrival; index < arrivals_.size(); ++index) {
      Arrival& arrival = arrivals_[index];
      if (arrival.ability == 0) continue;
      work += arrival.ability * arrival.time;
      ability += arrival.ability;
      if (!last || arrival.time > last->time) last = &arrival;
    }
    double end = goal.cutoff;
    if (outpaces(ability, goal.growth_rate))
      end = std::min(end, work / (ability - goal.growth_rate));
    if (!last || last->time <= end * kLate) return end;
    if (last->time == kNever || (last->is_new && last->time < goal.cutoff)) return kNever;
    last->ability = 0;
  }
}

}  // namespace mompda
