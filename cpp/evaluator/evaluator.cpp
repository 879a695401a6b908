#include "evaluator/evaluator.h"

#include <algorithm>

namespace mompda {
namespace {

// A crew whose task has grown over this many visits each, twice running, will never finish it.
constexpr int kVisitsPerLook = 6;

}  // namespace

void Relay::serve(int task, Crew& crew, double horizon, int refills) {
  const auto [demand, growth_rate] = problem_.task(task);
  const int size = static_cast<int>(crew.members.size());
  crew.stops.clear(), events_.clear(), trips_.forget();
  crew.completion = kNever, crew.refills = 0;
  if (under_way_.size() < crew.members.size()) under_way_.resize(size);
  for (int index = 0; index < size; ++index) {
    Member& member = crew.members[index];
    member.after = member.before, member.visits = 0, member.refilled = false;
    set_out(task, crew, index, member.refill, demand, 0);
  }

  double level = demand, now = 0, ability = 0, last_look = kNever;
  int working = 0, unseen = static_cast<int>(events_.size()), visits = 0, setbacks = 0;
  while (!events_.empty() && now <= horizon && crew.refills <= refills && setbacks < 2) {
    const Event event = events_.front();
    if (outpaces(ability, growth_rate)) {
      const double end = now + level / (ability - growth_rate);
      if (end <= event.time * kJustDone) {
        crew.completion = std::min(end, event.time);
        break;
      }
    }
    if (!(event.time < kNever)) break;
    std::pop_heap(events_.begin(), events_.end());
    events_.pop_back();
    level = std::max(0.0, level + (growth_rate - ability) * (event.time - now));
    now = event.time;
    Member& member = crew.members[event.member];
    const Trip& trip = under_way_[event.member];
    if (event.leaves) {
      ability = --working > 0 ? ability - ability_of(member) : 0;
      leave(task, crew, event.member, now);
      if (member.visits != member.most_visits)
        set_out(task, crew, event.member, Refill::kIfShort, level, now);
      if (unseen == 0 && ++visits % (kVisitsPerLook * size) == 0) {
        setbacks = level >= last_look ? setbacks + 1 : 0;
        last_look = level;
      }
    } else {
      ++working, ability += ability_of(member);
      if (member.visits++ == 0) --unseen, member.refilled = trip.count > 0;
      for (int stop = 0; stop < trip.count; ++stop)
        crew.stops.push_back({member.robot, trips_.stops()[trip.first + stop]});
      crew.refills += trip.count;
      events_.push_back({trip.until, event.member, true});
      std::push_heap(events_.begin(), events_.end());
    }
  }

  for (const Event& event : events_) {
    if (event.leaves)
      leave(task, crew, event.member, crew.completion);
    else
      trips_.cancel(under_way_[event.member], task, crew.members[event.member].robot);
  }
  if (!(crew.completion <= horizon && crew.completion < kNever)) call_off(task, crew);
}

// `backlog` is the demand at the time `now`.
void Relay::set_out(int task, Crew& crew, int index, Refill refill, double backlog, double now) {
  const Member& member = crew.members[index];
  const int depot = depots_[member.robot];
  const Kind& kind = problem_.kind(problem_.depot(depot).kind);
  const double growth_rate = problem_.task(task).growth_rate;
  const double size = static_cast<double>(crew.members.size());
  double share = backlog;
  if (growth_rate > 0) {
    share += growth_rate *
             (member.after.time - now + problem_.length(member.after.place, task) * kind.pace);
    share /= std::max(0.1, 1 - growth_rate / (size * kind.ability));
  }
  const Trip& trip = under_way_[index] =
      trips_.to_task(depot, member.after, task, refill, share / size);
  if (!trip) return;
  trips_.book(trip, task, member.robot);
  events_.push_back({trip.end.time, index, false});
  std::push_heap(events_.begin(), events_.end());
}

void Relay::leave(int task, Crew& crew, int index, double departure) {
  Member& member = crew.members[index];
  const Trip& trip = under_way_[index];
  member.after = trips_.after_work(depots_[member.robot], trip, departure);
  crew.stops.push_back({member.robot, {task, trip.end.time, trip.end.time, departure}});
}

void Relay::call_off(int task, Crew& crew) {
  for (const auto& [robot, stop] : crew.stops) {
    if (stop.place != task)
      trips_.bays.cancel(problem_.station_at(stop.place), {stop.start, task, robot});
  }
  for (Member& member : crew.members) member.after = member.before, member.visits = 0;
  crew.stops.clear();
  crew.completion = kNever, crew.refills = 0;
}

}  // namespace mompda
