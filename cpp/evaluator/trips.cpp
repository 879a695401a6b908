#include "evaluator/trips.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace mompda {
namespace {

constexpr double kEmpty = 1e-9;      // of the capacity
constexpr double kLeastWork = 1e-6;  // of the endurance; a visit must be worth more than rounding

}  // namespace

RobotState TripPlanner::start(int depot) const {
  const double ready = problem_.depot(depot).ready_time;
  const Supply& supply = problem_.supply(depot);
  return {ready, supply.payload, ready + supply.energy, problem_.place_of(depot)};
}

Trip TripPlanner::to_task(int depot, const RobotState& from, int task, Refill refill,
                          double share) {
  const Kind& kind = problem_.kind(problem_.depot(depot).kind);
  if (!kind.barred.empty() && kind.barred[task]) return {};
  const Supply& supply = problem_.supply(depot);
  const bool empty = supply.capacity < kNever && from.payload <= kEmpty * supply.capacity;
  const double enough = share <= supply.capacity ? share * (1 - kEmpty) : supply.capacity / 2;
  const bool wanted = refill == Refill::kPayload
                          ? from.payload < supply.capacity
                          : refill == Refill::kIfShort && from.payload < enough;
  Goal goal{task, kind.pace, kind.ability, supply, empty || wanted, false, 0, 0};
  if (supply.endurance == kNever) {
    if (Trip trip = quickest(from, goal); trip || empty || !wanted) return trip;
    goal.payload = false;
    return quickest(from, goal);
  }

  const double least = std::min(kLeastWork * supply.endurance, share / kind.ability + 1e-9);
  goal.escape = problem_.to_charger(task) * kind.pace;
  if (goal.escape < supply.endurance) {
    goal.energy = refill == Refill::kEnergy;
    const double worthwhile = std::min(share / kind.ability, supply.endurance / 2 - goal.escape);
    goal.work = refill == Refill::kNothing ? least : std::max(least, worthwhile);
    if (Trip trip = quickest(from, goal)) return trip;
  }
  // Whatever will do. A robot that could not get to a charger afterwards keeps enough to get home.
  goal.payload = empty, goal.energy = false, goal.work = least;
  if (goal.escape < supply.endurance) {
    if (Trip trip = quickest(from, goal)) return trip;
  }
  const double home = problem_.length(task, supply.home) * kind.pace;
  if (home >= goal.escape) return {};
  goal.escape = home;
  return quickest(from, goal);
}

Trip TripPlanner::to_home(int depot, const RobotState& from) {
  const Supply& supply = problem_.supply(depot);
  const Kind& kind = problem_.kind(problem_.depot(depot).kind);
  return quickest(from, {supply.home, kind.pace, kind.ability, supply, false, false, 0, 0});
}

RobotState TripPlanner::after_work(int depot, const Trip& trip, double departure) const {
  const double ability = problem_.kind(problem_.depot(depot).kind).ability;
  RobotState state = trip.end;
  const bool spent = departure >= state.time + state.payload / ability;
  state.payload = spent ? 0 : std::max(0.0, state.payload - ability * (departure - state.time));
  state.time = departure;
  return state;
}

void TripPlanner::book(const Trip& trip, int task, int robot) {
  for (int index = trip.first; index < trip.first + trip.count; ++index)
    bays.book(problem_.station_at(stops_[index].place), {stops_[index].start, task, robot});
}

void TripPlanner::cancel(const Trip& trip, int task, int robot) {
  for (int index = trip.first; index < trip.first + trip.count; ++index)
    bays.cancel(problem_.station_at(stops_[index].place), {stops_[index].start, task, robot});
}

Trip TripPlanner::last_leg(const RobotState& from, const Goal& goal) const {
  const double arrival = from.time + problem_.length(from.place, goal.place) * goal.pace;
  const double spraying = from.payload / goal.ability, latest = from.flat - goal.escape;
  // A robot may have left its last task with exactly enough to get here.
  if (!(arrival + std::min(goal.work, spraying) <= latest * kJustDone)) return {};
  return {{arrival, from.payload, from.flat, goal.place},
          std::max(arrival, std::min(arrival + spraying, latest))};
}

bool TripPlanner::pass(RobotState& state, int index, const Goal& goal, StationStop& stop) {
  const Station& station = problem_.stations()[index];
  const double arrival = state.time + problem_.length(state.place, station.place) * goal.pace;
  if (!(arrival < kNever) || arrival > state.flat * kJustDone) return false;
  const double start = bays.first_free(index, arrival, gives_way_);
  stop = {station.place, arrival, start, start + station.service_time};
  state.time = stop.departure, state.place = station.place;
  if (station.payload) state.payload = goal.supply.capacity;
  if (station.energy) state.flat = state.time + goal.supply.endurance;
  return state.time <= state.flat;
}

// Nearly every trip is straight or has one stop, and those are found without a search.
Trip TripPlanner::quickest(const RobotState& from, const Goal& goal) {
  if (!goal.payload && !goal.energy) {
    if (Trip trip = last_leg(from, goal)) return trip;
  }
  Trip best;
  StationStop chosen{}, stop{};
  const int stations = static_cast<int>(problem_.stations().size());
  for (int index = 0; index < stations; ++index) {
    const Station& station = problem_.stations()[index];
    if ((goal.payload && !station.payload) || ((goal.energy || !goal.payload) && !station.energy))
      continue;
    const double way =
        problem_.length(from.place, station.place) + problem_.length(station.place, goal.place);
    if (from.time + way * goal.pace + station.service_time >= best.end.time) continue;
    RobotState state = from;
    if (!pass(state, index, goal, stop)) continue;
    if (Trip trip = last_leg(state, goal); trip.end.time < best.end.time)
      best = trip, chosen = stop;
  }
  if (!best) return goal.supply.endurance < kNever ? through_several(from, goal) : best;
  best.first = static_cast<int>(stops_.size()), best.count = 1;
  stops_.push_back(chosen);
  return best;
}

// Dijkstra's search. A robot leaves a charger full, so only its first visit there matters, with and
// without a fresh payload.
Trip TripPlanner::through_several(const RobotState& from, const Goal& goal) {
  const int stations = static_cast<int>(problem_.stations().size());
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
      if (Trip trip = last_leg(label.state, goal); trip.end.time < best.end.time)
        best = trip, last = parent;
    }
    for (int index = 0; index < stations; ++index) {
      const Station& station = problem_.stations()[index];
      Label next{label.state, {}, parent, label.filled || station.payload};
      if ((!station.energy && label.filled) || !pass(next.state, index, goal, next.stop)) continue;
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
  for (; last > 0; last = labels_[last].parent, ++best.count) stops_.push_back(labels_[last].stop);
  std::reverse(stops_.begin() + best.first, stops_.end());
  return best;
}

}  // namespace mompda
