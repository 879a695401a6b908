#include "traffic/crew_planner.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "traffic/work.h"

namespace mompda {
namespace {

constexpr int kTripsPerLook = 4;  // each; a crew whose task has grown over so many needs help
// Trips. A relay that would take more than the first gets help, and with none it may take the
// second.
constexpr int kManyTrips = 100, kMostTrips = 2'000;
constexpr int kMostFailedRecruits = 4;  // robots that have no way there, before no more are asked
// Seconds of work by which a real shift may fall short. A tank that has served an earlier task may
// hold less than planned too, as its robot worked on until it heard of that task's end.
constexpr double kShiftError = 0.15, kUsedTankError = 0.5;
// With nothing to spare. A certain trip costs more, so none is made only to be safe.
constexpr double kWorstOdds = 0.6;
constexpr double kDelay = 4;          // seconds by which a task's end may come late
constexpr double kSpareWork = 0.8;    // seconds of it that stay in a tank, where some should
constexpr double kMostSpare = 0.125;  // of a tank

class CrewPlanner {
 public:
  // If `from_the_back`, each robot takes the farthest spot, whoever may follow it.
  CrewPlanner(const Mission& mission, Fleet& fleet, Errands& errands, const Job& job,
              const std::vector<char>& preferred, bool from_the_back)
      : mission_(mission),
        roadmap_(mission.site.roadmap()),
        place_(mission.site.task(job.task)),
        fleet_(fleet),
        errands_(errands),
        job_(job),
        preferred_(preferred),
        from_the_back_(from_the_back),
        max_crew_(mission.max_crews[job.task]),
        task_(mission.problem.task(job.task)),
        is_given_up_(mission.given_up[job.task]),
        work_(task_) {
    for (const Job::Member& member : job.crew) {
      if (mission.may_serve(member.robot, job.task))
        crew_.push_back({member.robot, member.instructions, member.is_last});
    }
    // No more can work at once than there are spots.
    limits_spots_ =
        max_crew_ < place_.area.nodes.size() && (from_the_back || crew_.size() > max_crew_);
  }

  Outcome run() {
    const std::size_t before = fleet_.mark();
    double left_at_look = kNever;
    for (int trips = 1; trips <= kMostTrips; ++trips) {
      Member* member = next_to_come(false);
      if (!member && work_.completion() < kNever) break;
      if (!member) member = next_to_come(true);
      if (!member && !recruit()) break;
      if (member && is_relieved(*member)) member = &crew_.back();
      if (member) send(*member);
      if (is_given_up_ || work_.completion() < kNever) continue;
      if (trips % (kTripsPerLook * crew_.size()) != 0) continue;
      const double left = work_.left_over(0);
      const double gain = (left_at_look - left) / (kTripsPerLook * crew_.size());  // of a trip
      const bool got_help = left >= gain * kManyTrips && recruit();
      if (!got_help && left >= gain * (kMostTrips - trips)) break;
      left_at_look = left;
    }
    if (work_.completion() < kNever || may_hold()) return finish();
    fleet_.undo_to(before);
    return {kNever, {}, 0, blockers_, 0, mission_.problem.damage_if_left(job_.task)};
  }

 private:
  struct Member {
    int robot;
    Instructions instructions;
    bool is_last = false;  // of its jobs
    int trips = 0;
    bool is_out = false;  // it stays to the end, or cannot come again
  };
  struct Shift {
    int robot, waypoint, node;
    Fleet::Robot before;
    RobotState on_arrival;
    double until;
    Outcome on_the_way;
  };

  // A crew that was meant to finish holds the task only once the other way to stand has failed too.
  bool may_hold() const {
    const auto may_stay = [](const Member& member) { return member.trips == 0 || member.is_last; };
    return task_.is_optional() && !shifts_.empty() &&
           (is_given_up_ || (from_the_back_ && std::all_of(crew_.begin(), crew_.end(), may_stay)));
  }

  std::optional<Errands::Route> route_of(const Member& member, Refill refill, bool cautious) {
    const auto is_to_come = [](const Member& other) { return !other.is_out; };
    const double others =
        std::max<double>(1, std::count_if(crew_.begin(), crew_.end(), is_to_come));
    const double share = work_.left_over(fleet_[member.robot].state.time) / others;
    const auto route = errands_.to_task(member.robot, job_.task, refill, share, cautious);
    if (route && task_.is_optional() && route->arrival >= task_.cutoff) return {};
    return route;
  }

  Refill refill_of(const Member& member) const {
    if (member.trips == 0) return member.instructions.refill;
    const double payload = fleet_[member.robot].state.payload;
    return payload < 2 * spare_of(member.robot) ? Refill::kPayload : Refill::kIfShort;
  }

  // The payload that should stay in a robot's tank.
  double spare_of(int robot) const {
    const Kind& kind = mission_.problem.kind(mission_.kind_of(robot));
    return job_.keeps_spare ? std::min(kSpareWork * kind.ability, kMostSpare * kind.capacity) : 0;
  }

  Member* next_to_come(bool beyond_instructions) {
    Member* next = nullptr;
    std::pair earliest(kNever, kNever);
    for (Member& member : crew_) {
      const int most = member.instructions.most_trips;
      const bool goes_on = beyond_instructions && (member.is_last || !is_given_up_);
      if (member.is_out || (most > 0 && member.trips >= most && !goes_on)) continue;
      const std::optional<Errands::Route> route = route_of(member, refill_of(member), true);
      member.is_out = !route;
      if (!route) continue;
      // Robots of one depot are alike to the guess, but some are parked nearer.
      const double way = roadmap_.least_distance(fleet_.where_free(member.robot).node, place_.area);
      if (std::pair(route->arrival, way) >= earliest) continue;
      earliest = {route->arrival, way};
      next = &member;
    }
    return next;
  }

  // Whether another robot has been recruited for a member's next trip.
  bool is_relieved(const Member& member) {
    if (!job_.takes_help || member.trips == 0 || work_.completion() < kNever) return false;
    const std::optional<Errands::Route> route = route_of(member, refill_of(member), true);
    return route && recruit(route->arrival);
  }

  // Adds the robot that could come first. To beat a time, it must be one that works anyway.
  bool recruit(double before = kNever) {
    if (is_given_up_) return false;
    const bool takes_anyone = before == kNever && !task_.is_optional();
    const auto has_come = [](const Member& member) { return member.trips > 0; };
    const std::size_t size = std::count_if(crew_.begin(), crew_.end(), has_come);
    if (crew_.size() >= size + job_.crew.size() + kMostFailedRecruits) return false;
    if (size >= max_crew_ && !limits_spots_) return false;
    std::optional<std::pair<std::pair<bool, double>, int>> best;
    for (int robot = 0; robot < fleet_.size(); ++robot) {
      const auto is_it = [&](const Member& member) { return member.robot == robot; };
      if (!mission_.may_serve(robot, job_.task) || std::any_of(crew_.begin(), crew_.end(), is_it))
        continue;
      const std::optional<Errands::Route> route = route_of({robot, {}}, Refill::kIfShort, true);
      if (!route || route->arrival >= before || !(takes_anyone || preferred_[robot])) continue;
      const std::pair offer(std::pair(!preferred_[robot], route->arrival), robot);
      if (!best || offer < *best) best = offer;
    }
    if (best) crew_.push_back({best->second, {}});
    return best.has_value();
  }

  // The spot of some that a robot comes to first.
  Position entry_of(int robot, const std::vector<int>& spots) const {
    const Area start = roadmap_.area_of({fleet_.where_free(robot).node});
    const auto nearer = [&](int a, int b) {
      return roadmap_.least_distance(a, start) < roadmap_.least_distance(b, start);
    };
    return roadmap_[*std::min_element(spots.begin(), spots.end(), nearer)].position;
  }

  // Where a robot should stand, the best first. It leaves room for those that follow it.
  std::vector<Area> spots_for(const Member& member, double arrival) const {
    std::vector<int> spots = place_.spots;
    if (limits_spots_) spots.resize(std::min(spots.size(), max_crew_));
    const Area anywhere = limits_spots_ ? roadmap_.area_of(spots) : place_.area;
    const auto is_taken = [&](int spot) {
      return std::any_of(shifts_.begin(), shifts_.end(), [&](const Shift& shift) {
        const double apart = distance(roadmap_[spot].position, roadmap_[shift.node].position);
        return shift.until > arrival && apart < roadmap_.separation();
      });
    };
    spots.erase(std::remove_if(spots.begin(), spots.end(), is_taken), spots.end());
    const bool is_there = anywhere.contains(fleet_.where_free(member.robot).node);
    if (spots.empty() || (is_there && !from_the_back_)) return {anywhere};

    const Position entry = entry_of(member.robot, spots);
    std::size_t following = from_the_back_ ? spots.size() : 0;
    for (const Member& other : crew_) {
      if (&other == &member || other.is_out || other.trips > 0) continue;
      following += distance(entry_of(other.robot, spots), entry) < place_.area.radius;
    }
    if (following == 0) return {anywhere};
    std::stable_sort(spots.begin(), spots.end(), [&](int a, int b) {
      return distance(roadmap_[a].position, entry) < distance(roadmap_[b].position, entry);
    });
    return {roadmap_.area_of({spots[std::min(following, spots.size() - 1)]}), anywhere};
  }

  // If its battery does not last in the traffic, a robot charges first, and then spares it less.
  void send(Member& member) {
    const bool has_battery =
        mission_.problem.kind(mission_.kind_of(member.robot)).endurance < kNever;
    const std::pair<Refill, bool> tries[] = {
        {refill_of(member), true}, {Refill::kEnergy, true}, {Refill::kEnergy, false}};
    for (const auto& [refill, cautious] : tries) {
      const std::optional<Errands::Route> route = route_of(member, refill, cautious);
      if (!route) continue;
      for (const Area& spots : spots_for(member, route->arrival)) {
        if (send(member, *route, spots)) return;
      }
      if (!has_battery || work_.completion() < kNever) break;
    }
    member.is_out = true;
  }

  bool send(Member& member, const Errands::Route& route, const Area& spots) {
    const int robot = member.robot;
    const double ability = mission_.problem.kind(mission_.kind_of(robot)).ability;
    const double spare = spare_of(robot);
    const double payload = route.payload < 2 * spare ? route.payload : route.payload - spare;
    const auto shift_from = [&](double arrival, double flat) {
      const double until =
          std::min({arrival + payload / ability, flat - route.energy_to_keep, task_.cutoff});
      return Work::Shift{arrival, until, ability};
    };
    // A trip for a moment's work would only crowd the floor.
    const double least_work = std::min(mission_.headway, route.payload / ability / 2);
    const auto departure = [&](double arrival, double flat) {
      const Work::Shift shift = shift_from(arrival, flat);
      const double completion = work_.completion_with(shift);
      const bool is_of_use = completion < work_.completion() ||
                             (completion == kNever && shift.until >= arrival + least_work);
      return shift.until >= arrival && is_of_use ? std::min(shift.until, completion) : -kNever;
    };
    Errand errand = errands_.by_way_of(robot, route.stations);
    errand.stays.push_back({&spots, departure, 0, work_.end(), route.energy_to_keep});
    errand.hurries = false;
    const Fleet::Robot before = fleet_[robot];
    const std::optional<Way> way = fleet_.send(errand, job_.goes_round);
    if (!way) {
      if (!fleet_.last_blockers().empty()) blockers_ = fleet_.last_blockers();
      return false;
    }

    const Way::Visit& visit = way->visits.back();
    Shift shift{robot, visit.waypoint, fleet_.track(robot)[visit.waypoint].node, before, {}, 0, {}};
    const double flat = errands_.note_stations(robot, route.stations, *way, shift.on_the_way);
    shift.on_arrival = {visit.arrival, route.payload, flat, job_.task};
    shift.until = shift_from(visit.arrival, flat).until;
    work_.add(shift_from(visit.arrival, flat));
    Fleet::Robot after = on_leaving(shift, visit.departure);
    after.busy = visit.departure == kNever;
    after.fixed = visit.waypoint + (after.busy ? 1 : 2);
    fleet_.set(robot, after);
    shifts_.push_back(std::move(shift));
    ++member.trips;
    member.is_out = visit.departure >= work_.end();
    return true;
  }

  Fleet::Robot on_leaving(const Shift& shift, double time) const {
    RobotState state = shift.on_arrival;
    const double ability = mission_.problem.kind(mission_.kind_of(shift.robot)).ability;
    if (state.payload < kNever)
      state.payload = std::max(0.0, state.payload - ability * (time - state.time));
    state.time = time;
    return {0, state, true};
  }

  // Frees each robot when it leaves for the last time. One that would come too late never set out.
  Outcome finish() {
    Outcome outcome{work_.completion(), {}, 0, {}};
    for (const Member& member : crew_) {
      const Shift *first = nullptr, *last = nullptr;
      for (const Shift& shift : shifts_) {
        if (shift.robot != member.robot) continue;
        first = first ? first : &shift;
        const double arrival = shift.on_arrival.time;
        if (arrival > outcome.completion) break;
        last = &shift;
        const std::vector<RobotStop>& stops = shift.on_the_way.stops;
        outcome.stops.insert(outcome.stops.end(), stops.begin(), stops.end());
        const double departure = std::min(shift.until, outcome.completion);
        outcome.stops.push_back({shift.robot, {job_.task, arrival, arrival, departure}});
        outcome.shortage += shift.on_the_way.shortage;
      }
      if (last) {
        const double departure = std::min(last->until, outcome.completion);
        fleet_.free_at(member.robot, last->waypoint, on_leaving(*last, departure));
      } else if (first) {
        fleet_.set(member.robot, first->before);
      }
    }
    for (const Member& member : crew_) {
      if (member.trips > 0) fleet_.shorten_rest(member.robot);
    }
    if (outcome.completion < kNever) outcome.risk = risk();
    outcome.damage = work_.damage(mission_.problem.objective().horizon);
    return outcome;
  }

  // A crew that runs dry a moment too soon leaves a trace of the task, which takes a whole trip.
  double risk() const {
    const double completion = work_.completion();
    double spare = 0, error = kDelay * mission_.problem.task(job_.task).growth_rate;
    int finisher = -1;
    for (const Shift& shift : shifts_) {
      if (shift.on_arrival.time > completion) continue;
      const Kind& kind = mission_.problem.kind(mission_.kind_of(shift.robot));
      const double left = on_leaving(shift, std::min(shift.until, completion)).state.payload;
      const bool is_used = shift.on_arrival.payload < kind.capacity;
      const double missing = is_used ? kUsedTankError * kind.ability : 0;
      const bool finishes = shift.until >= completion;
      error += kShiftError * kind.ability + (finishes ? missing : std::max(0.0, missing - left));
      if (!finishes) continue;
      spare += left;
      finisher = shift.robot;
    }
    if (spare >= error || finisher < 0) return 0;
    return kWorstOdds * (1 - spare / error) * (kDelay + refill_trip(finisher));
  }

  // The seconds from the task to a refill and back, or else for another robot to come from home.
  double refill_trip(int robot) const {
    const Problem& problem = mission_.problem;
    const Kind& kind = problem.kind(mission_.kind_of(robot));
    double seconds = kNever;
    for (int station = 0; station < problem.num_stations(); ++station) {
      if (!problem.station(station).payload) continue;
      const double way = problem.length(job_.task, problem.place_of_station(station)) * kind.pace;
      seconds = std::min(seconds, 2 * way + problem.station(station).service_time);
    }
    if (seconds == kNever) seconds = problem.length(job_.task, kind.home) * kind.pace;
    return seconds < kNever ? seconds : 0;
  }

  const Mission& mission_;
  const Roadmap& roadmap_;
  const Site::Place& place_;
  Fleet& fleet_;
  Errands& errands_;
  const Job& job_;
  const std::vector<char>& preferred_;
  const bool from_the_back_;
  const std::size_t max_crew_;
  bool limits_spots_;
  const Task& task_;
  const bool is_given_up_;
  Work work_;
  std::vector<Member> crew_;
  std::vector<Shift> shifts_;
  std::vector<int> blockers_;
};

}  // namespace

Outcome serve(const Mission& mission, Fleet& fleet, Errands& errands, const Job& job,
              const std::vector<char>& preferred) {
  if (job.crew.empty() && !mission.must_finish(job.task))
    return {kNever, {}, 0, {}, 0, mission.problem.damage_if_left(job.task)};
  Outcome outcome = CrewPlanner(mission, fleet, errands, job, preferred, false).run();
  if (outcome.completion < kNever || !outcome.stops.empty()) return outcome;
  return CrewPlanner(mission, fleet, errands, job, preferred, true).run();
}

}  // namespace mompda
