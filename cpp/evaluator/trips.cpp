#include "evaluator/trips.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace mompda {
namespace {

constexpr double kEmpty = 1e-9;      // of the capacity
constexpr double kLeastWork = 1e-6;  // of the endurance; a visit must be worth more than rounding
constexpr double kInstant = 1e-9;    // seconds, for a task that has no demand

bool wants_payload(const Kind& kind, double payload, Refill refill, double share) {
  if (refill == Refill::kPayload) return payload < kind.capacity;
  if (refill != Refill::kIfShort) return false;
  // If it must come back anyway, a tank that is half full is worth bringing.
  return payload < (share <= kind.capacity ? share * (1 - kEmpty) : kind.capacity / 2);
}

}  // namespace

void TripPlanner::forget() {
  stops_.clear();
  met_queue_ = false;
}

Trip TripPlanner::to_task(int kind_index, const RobotState& from, int task, Refill refill,
                          double share) {
  const Kind& kind = problem_.kind(kind_index);
  if (!kind.may_serve(task)) return {};
  const bool empty = kind.capacity < kNever && from.payload <= kEmpty * kind.capacity;
  const bool wanted = empty || wants_payload(kind, from.payload, refill, share);
  if (kind.endurance == kNever) {
    const Trip trip = quickest(from, {task, kind, wanted});
    return trip || wanted == empty ? trip : quickest(from, {task, kind, empty});
  }

  const double least = std::min(kLeastWork * kind.endurance, share / kind.ability + kInstant);
  const double to_charger = problem_.to_charger(kind_index, task);
  const double to_home = problem_.length(task, kind.home) * kind.pace;
  if (to_charger < kind.endurance && (refill != Refill::kNeverAgain || to_charger <= to_home)) {
    const double worthwhile = std::min(share / kind.ability, kind.endurance / 2 - to_charger);
    const bool goes_straight = refill == Refill::kNothing || refill == Refill::kNeverAgain;
    const double work = goes_straight ? least : std::max(least, worthwhile);
    const bool charges = refill == Refill::kEnergy;
    if (Trip trip = quickest(from, {task, kind, wanted, charges, work, to_charger})) return trip;
    if (Trip trip = quickest(from, {task, kind, empty, false, least, to_charger})) return trip;
  }
  // A robot that could not get to a charger afterwards keeps enough to get home.
  if (to_home >= to_charger) return {};
  if (Trip trip = quickest(from, {task, kind, wanted, refill == Refill::kEnergy, least, to_home}))
    return trip;
  return quickest(from, {task, kind, empty, false, least, to_home});
}

Trip TripPlanner::to_home(int kind, const RobotState& from) {
  return quickest(from, {problem_.kind(kind).home, problem_.kind(kind)});
}

Trip TripPlanner::last_leg(const RobotState& from, const Goal& goal) const {
  const double arrival = from.time + problem_.length(from.place, goal.place) * goal.kind.pace;
  const double until_empty = from.payload / goal.kind.ability;
  const double latest = from.flat - goal.escape;
  // A robot may have left its last task with exactly enough to get here.
  if (!(arrival + std::min(goal.work, until_empty) <= latest * kJustDone)) return {};
  return {{arrival, from.payload, from.flat, goal.place},
          std::max(arrival, std::min(arrival + until_empty, latest))};
}

// Takes a robot to a station and serves it. Returns false if its battery does not last.
bool TripPlanner::pass(RobotState& state, int index, const Kind& kind, Stop& stop) {
  const Station& station = problem_.station(index);
  const int place = problem_.place_of_station(index);
  const double arrival = state.time + problem_.length(state.place, place) * kind.pace;
  if (!(arrival < kNever) || arrival > state.flat * kJustDone) return false;
  const double start = bays_.first_free(index, arrival);
  met_queue_ |= start > arrival;
  stop = {place, arrival, start, start + station.service_time};
  state.time = stop.departure;
  state.place = place;
  if (station.payload) state.payload = kind.capacity;
  if (station.energy) state.flat = state.time + kind.endurance;
  return state.time <= state.flat;
}

// Nearly every trip is straight or has one stop, and those are found without a search.
Trip TripPlanner::quickest(const RobotState& from, const Goal& goal) {
  if (!goal.payload && !goal.energy) {
    if (Trip trip = last_leg(from, goal)) return trip;
  }
  const bool needs_charger = goal.energy || !goal.payload;
  Trip best;
  Stop chosen{};
  for (int index = 0; index < problem_.num_stations(); ++index) {
    const Station& station = problem_.station(index);
    if ((goal.payload && !station.payload) || (needs_charger && !station.energy)) continue;
    const int place = problem_.place_of_station(index);
    const double way = problem_.length(from.place, place) + problem_.length(place, goal.place);
    if (from.time + way * goal.kind.pace + station.service_time >= best.end.time) continue;
    RobotState state = from;
    Stop stop;
    if (!pass(state, index, goal.kind, stop)) continue;
    if (const Trip trip = last_leg(state, goal); trip.end.time < best.end.time) {
      best = trip;
      chosen = stop;
    }
  }
  if (!best) return goal.kind.endurance < kNever ? through_several(from, goal) : best;
  best.first = static_cast<int>(stops_.size());
  best.count = 1;
  stops_.push_back(chosen);
  return best;
}

// Dijkstra's search. A robot leaves a charger full, so only its first visit there matters, with and
// without a fresh payload.
Trip TripPlanner::through_several(const RobotState& from, const Goal& goal) {
  const int stations = problem_.num_stations();
  if (stations < 2) return {};
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::vector<double> earliest(2 * stations, kNever);
  labels_.assign(1, {from, {}, -1, !goal.payload});
  queue.push({from.time, 0});
  Trip best;
  int last = -1;
  while (!queue.empty() && queue.top().first < best.end.time) {
    const int parent = queue.top().second;
    const Label label = labels_[parent];
    queue.pop();
    if (label.filled && parent > 0 && (!goal.energy || label.state.flat != from.flat)) {
      if (const Trip trip = last_leg(label.state, goal); trip.end.time < best.end.time) {
        best = trip;
        last = parent;
      }
    }
    for (int index = 0; index < stations; ++index) {
      const Station& station = problem_.station(index);
      if (!station.energy && label.filled) continue;
      Label next{label.state, {}, parent, label.filled || station.payload};
      if (!pass(next.state, index, goal.kind, next.stop)) continue;
      if (station.energy) {
        double& known = earliest[2 * index + next.filled];
        if (next.state.time >= known) continue;
        known = next.state.time;
      }
      queue.push({next.state.time, static_cast<int>(labels_.size())});
      labels_.push_back(next);
    }
  }
  best.first = static_cast<int>(stops_.size());
  for (; last > 0; last = labels_[last].parent) stops_.push_back(labels_[last].stop);
  best.count = static_cast<int>(stops_.size()) - best.first;
  std::reverse(stops_.begin() + best.first, stops_.end());
  return best;
}

}  // namespace mompda
