#include "evaluator/crew_timer.h"

#include <algorithm>
#include <numeric>

namespace mompda {
namespace {

// A crew whose task has grown over this many trips each, twice running, will never finish it.
constexpr int kTripsPerLook = 6, kMostSetbacks = 2;
// Of a crew's ability. It only bounds the guess of a weak crew's share of the work.
constexpr double kLeastSurplus = 0.1;

}  // namespace

void CrewTimer::begin(Crew& crew) {
  events_.clear();
  overflowed_ = false;
  if (under_way_.size() < crew.members.size()) under_way_.resize(crew.members.size());
  crew.refills = 0;
  crew.bookings.clear();
  for (std::size_t index = 0; index < crew.members.size(); ++index) {
    crew.members[index].after = crew.members[index].before;
    crew.members[index].trips = 0;
    if (stops) stops[index].clear();
  }
}

// Robots with supplies count on each other, so the crew is timed again without those that turn out
// to come too late. A plan can then leave those out, and keep its times.
void CrewTimer::serve(int task, Crew& crew, int most_refills, double limit) {
  trips.forget();
  present_.resize(crew.members.size());
  std::iota(present_.begin(), present_.end(), 0);
  while (true) {
    serve_with_present(task, crew, most_refills, limit);
    if (crew.end == kNever || !problem_.rules().supplies) break;
    const auto absent = [&](int index) { return crew.members[index].trips == 0; };
    const auto end = std::remove_if(present_.begin(), present_.end(), absent);
    if (end == present_.end()) break;
    present_.erase(end, present_.end());
    bays.cancel_all(crew.bookings);
  }
  crew.met_queue = trips.met_queue();
}

void CrewTimer::serve_with_present(int task, Crew& crew, int most_refills, double limit) {
  begin(crew);
  for (int index : present_) {
    const Refill refill = crew.members[index].instructions.refill;
    set_out(task, crew, index, refill, problem_.task(task).demand, 0);
  }
  crew.completion = work_until_done(task, crew, most_refills, limit);
  crew.end = std::min(crew.completion, problem_.task(task).cutoff);
  const bool held = crew.end < kNever && limit == kNever && crew.refills <= most_refills;
  if (crew.completion == kNever && !held) {
    crew.damage = problem_.damage_if_left(task);
    cancel(crew, 0, crew.bookings.size());
    crew.refills = 0;
    for (Member& member : crew.members) {
      member.after = member.before;
      member.trips = 0;
    }
    return;
  }
  for (const Event& event : events_) {
    const Member& member = crew.members[event.member];
    if (event.leaves) {
      leave(crew, event.member, crew.end);
    } else if (member.instructions.even_if_done && member.trips == 0) {
      arrive(crew, event.member);
      leave(crew, event.member, event.time);
    } else {
      call_off_trip(crew, event.member);
    }
  }
}

// Returns the completion, and leaves the events that would have come after the work's end.
double CrewTimer::work_until_done(int task, Crew& crew, int most_refills, double limit) {
  const Task& goal = problem_.task(task);
  const double growth_rate = goal.growth_rate;
  const bool may_hold = goal.is_optional() && limit == kNever;
  double demand = goal.demand;
  double now = 0;
  double ability = 0;
  crew.damage = 0;
  const auto advance_to = [&](double time) {
    const double counted = std::min(time, problem_.objective().horizon) - now;
    if (counted > 0)
      crew.damage += goal.weight * counted * (demand + (growth_rate - ability) * counted / 2);
    demand = std::max(0.0, demand + (growth_rate - ability) * (time - now));
    now = time;
  };
  int working = 0;
  int room = goal.max_crew;
  int awaited = static_cast<int>(events_.size());  // members on their first trip
  int until_look = kTripsPerLook * awaited;
  int setbacks = 0;
  double demand_at_look = kNever;
  while (!events_.empty() && now <= limit && crew.refills <= most_refills) {
    const Event event = events_.front();
    if (outpaces(ability, growth_rate)) {
      const double end = now + demand / (ability - growth_rate);
      overflowed_ = !(end < kNever) && !goal.is_optional();
      // Within rounding error, a robot is not too late, and does not leave too soon.
      const double next = std::min(event.time, goal.cutoff);
      if (event.leaves || next < event.time ? end <= next * kJustDone : end * kJustDone < next) {
        if (end > limit || end == kNever) return kNever;
        advance_to(std::min(end, next));
        return now;
      }
    }
    if (event.time >= goal.cutoff) break;
    std::pop_heap(events_.begin(), events_.end());
    events_.pop_back();
    Member& member = crew.members[event.member];
    if (member.trips == 0) {
      --awaited;
      if (member.count > room) {
        call_off_trip(crew, event.member);
        continue;
      }
      room -= member.count;
    }
    advance_to(event.time);
    const double brought = member.count * problem_.kind(member.kind).ability;
    if (!event.leaves) {
      ++working;
      ability += brought;
      arrive(crew, event.member);
      push({under_way_[event.member].trip.until, event.member, true});
      continue;
    }
    --working;
    ability = working > 0 ? ability - brought : 0;
    leave(crew, event.member, now);
    if (member.trips != member.instructions.most_trips)
      set_out(task, crew, event.member, Refill::kIfShort, demand, now);
    if (!may_hold && awaited == 0 && --until_look == 0) {
      setbacks = demand >= demand_at_look ? setbacks + 1 : 0;
      if (setbacks == kMostSetbacks) break;
      demand_at_look = demand;
      until_look = kTripsPerLook * static_cast<int>(present_.size());
    }
  }
  if (may_hold) advance_to(goal.cutoff);
  return kNever;
}

void CrewTimer::send_home(Crew& crew) {
  trips.forget();
  begin(crew);
  const Member& member = crew.members[0];
  const bool has_worked = problem_.is_task(member.before.place);
  crew.completion = has_worked ? member.before.time : 0;
  if (has_worked && problem_.kind(member.kind).returns) {
    const Trip trip = trips.to_home(member.kind, member.before);
    crew.completion = trip.end.time;
    book(crew, 0, trip);
    arrive(crew, 0);
    leave(crew, 0, crew.completion);
  }
  crew.end = crew.completion;
  crew.met_queue = trips.met_queue();
}

// `demand` is the task's at the time `now`.
void CrewTimer::set_out(int task, Crew& crew, int index, Refill refill, double demand, double now) {
  const Member& member = crew.members[index];
  const Kind& kind = problem_.kind(member.kind);
  const double growth_rate = problem_.task(task).growth_rate;
  const double size = static_cast<double>(present_.size());
  double work = demand;
  if (growth_rate > 0) {
    const double travel = problem_.length(member.after.place, task) * kind.pace;
    work += growth_rate * (member.after.time + travel - now);
    work /= std::max(kLeastSurplus, 1 - growth_rate / (size * kind.ability));
  }
  const Trip trip = trips.to_task(member.kind, member.after, task, refill, work / size);
  if (!trip) return;
  book(crew, index, trip);
  push({trip.end.time, index, false});
}

void CrewTimer::book(Crew& crew, int index, const Trip& trip) {
  const std::size_t first_booking = crew.bookings.size();
  for (int stop = trip.first; stop < trip.first + trip.count; ++stop) {
    const int station = problem_.station_at(trips.stop(stop).place);
    if (!bays.are_scarce(station)) continue;
    crew.bookings.push_back({station, trips.stop(stop).start});
    bays.book(crew.bookings.back());
  }
  under_way_[index] = {trip, first_booking, crew.bookings.size()};
}

void CrewTimer::arrive(Crew& crew, int index) {
  Member& member = crew.members[index];
  const Trip& trip = under_way_[index].trip;
  if (++member.trips == 1) {
    const bool charged = trip.end.flat > member.before.flat;
    member.refilled = trip.count == 0 ? Refill::kNothing
                      : charged       ? Refill::kEnergy
                                      : Refill::kPayload;
  }
  crew.refills += trip.count;
  for (int stop = trip.first; stops && stop < trip.first + trip.count; ++stop)
    stops[index].push_back(trips.stop(stop));
}

void CrewTimer::leave(Crew& crew, int index, double departure) {
  Member& member = crew.members[index];
  const RobotState& arrival = under_way_[index].trip.end;
  const double ability = problem_.kind(member.kind).ability;
  const bool empty = departure >= arrival.time + arrival.payload / ability;
  const double used = std::min(arrival.payload, ability * (departure - arrival.time));
  member.after = {departure, empty ? 0 : arrival.payload - used, arrival.flat, arrival.place};
  if (stops) stops[index].push_back({arrival.place, arrival.time, arrival.time, departure});
}

void CrewTimer::call_off_trip(Crew& crew, int index) {
  cancel(crew, under_way_[index].first_booking, under_way_[index].end_booking);
}

void CrewTimer::cancel(Crew& crew, std::size_t first_booking, std::size_t end_booking) {
  for (std::size_t index = first_booking; index < end_booking; ++index) {
    if (!crew.bookings[index].cancelled) bays.cancel(crew.bookings[index]);
    crew.bookings[index].cancelled = true;
  }
}

void CrewTimer::push(const Event& event) {
  events_.push_back(event);
  std::push_heap(events_.begin(), events_.end());
}

}  // namespace mompda
