#include "traffic/errands.h"

#include <algorithm>

namespace mompda {
namespace {

// For each unit of caution: the share by which ways may take longer, and the headways to spare.
constexpr double kSlownessPerCaution = 0.15, kSparePerCaution = 3;
constexpr double kParkingCost = 5;  // seconds that it is worth not to park in others' way

}  // namespace

Errands::Errands(const Mission& mission, Fleet& fleet, double caution)
    : mission_(mission),
      problem_(mission.problem),
      fleet_(fleet),
      slowness_(1 + kSlownessPerCaution * caution),
      spare_(kSparePerCaution * caution * mission.headway),
      bays_(problem_),
      trips_(problem_, bays_) {}

RobotState Errands::with_less_energy(RobotState state) const {
  state.flat = state.time + (state.flat - state.time - spare_) / slowness_;
  return state;
}

double Errands::shortage(int robot, double time, double flat) const {
  return std::max(0.0, time - flat - mission_.vehicles[robot].spare_energy);
}

std::vector<int> Errands::stations_of(const Trip& trip) const {
  std::vector<int> stations;
  for (int index = trip.first; index < trip.first + trip.count; ++index)
    stations.push_back(problem_.station_at(trips_.stop(index).place));
  return stations;
}

std::optional<Errands::Route> Errands::to_task(int robot, int task, Refill refill, double share,
                                               bool cautious) {
  if (fleet_[robot].is_retired) return {};
  const int kind_index = mission_.kind_of(robot);
  const Kind& kind = problem_.kind(kind_index);
  const RobotState& state = fleet_[robot].state;
  trips_.forget();
  Trip trip = trips_.to_task(kind_index, with_less_energy(state), task, refill, share);
  if (!trip) trip = trips_.to_task(kind_index, state, task, refill, share);
  if (!trip) return {};
  double keep = 0;
  if (kind.endurance < kNever) {
    const double to_charger = problem_.to_charger(kind_index, task);
    const double to_home = problem_.length(task, kind.home) * kind.pace;
    const bool may_charge = trip.until + to_charger <= trip.end.flat * kJustDone;
    keep = may_charge && refill != Refill::kNeverAgain ? to_charger : std::min(to_charger, to_home);
    if (cautious) keep = keep * slowness_ + spare_;
  }
  return Route{stations_of(trip), trip.end.time, trip.end.payload, keep};
}

Errand Errands::by_way_of(int robot, const std::vector<int>& stations) const {
  Errand errand{robot, {}, fleet_[robot].state.flat};
  for (int index : stations) {
    const Station& station = problem_.station(index);
    const auto served = [&station](double arrival, double) {
      return arrival + station.service_time;
    };
    const double charge = station.energy ? problem_.kind(mission_.kind_of(robot)).endurance : 0;
    errand.stays.push_back({&mission_.site.station(index).area, served, charge});
    errand.stays.back().seconds = station.service_time;
  }
  return errand;
}

double Errands::note_stations(int robot, const std::vector<int>& stations, const Way& way,
                              Outcome& outcome) {
  double flat = fleet_[robot].state.flat;
  for (std::size_t index = 0; index < stations.size(); ++index) {
    const auto [waypoint, arrival, departure] = way.visits[index];
    const bool charges = problem_.station(stations[index]).energy;
    outcome.shortage += shortage(robot, charges ? arrival : departure, flat);
    if (charges) flat = departure + problem_.kind(mission_.kind_of(robot)).endurance;
    const int place = problem_.place_of_station(stations[index]);
    outcome.stops.push_back({robot, {place, arrival, arrival, departure}});
    book({outcome.stops.back()});
  }
  return flat;
}

// Bookings only matter to the choice between stations. The bays' spots make the queues.
void Errands::book(const std::vector<RobotStop>& stops) {
  if (problem_.num_stations() < 2) return;
  for (const auto& [robot, stop] : stops) {
    const int station = problem_.station_at(stop.place);
    if (station >= 0 && station < problem_.num_stations() && bays_.are_scarce(station))
      bays_.book({station, bays_.first_free(station, stop.arrival)});
  }
}

std::optional<int> Errands::nearest_charger(int robot, int place) const {
  std::optional<int> nearest;
  const auto way_to = [&](int station) {
    return problem_.length(place, problem_.place_of_station(station));
  };
  for (int station = 0; station < problem_.num_stations(); ++station) {
    if (!problem_.station(station).energy) continue;
    if (!mission_.site.can_reach(robot, mission_.site.station(station).area)) continue;
    if (!nearest || way_to(station) < way_to(*nearest)) nearest = station;
  }
  return nearest;
}

void Errands::send_to_charge(int robot, Outcome& outcome) {
  const std::optional<int> charger = nearest_charger(robot, fleet_[robot].state.place);
  if (!charger) return;
  Errand errand = by_way_of(robot, {*charger});
  errand.hurries = false;
  const std::size_t before = fleet_.mark();
  std::optional<Way> way = fleet_.send(errand, false);
  const double arrival = way ? way->visits[0].arrival : kNever;
  const double if_late = arrival * slowness_ + std::min(spare_, arrival);
  if (if_late > mission_.vehicles[robot].last_energy) {
    fleet_.undo_to(before);
    if (retire(robot, arrival, outcome)) return;
    way = fleet_.send(errand, false);
  }
  if (!way) return;
  Fleet::Robot after = fleet_[robot];
  after.state.flat = note_stations(robot, {*charger}, *way, outcome);
  after.state.time = way->visits[0].departure;
  after.state.place = problem_.place_of_station(*charger);
  if (problem_.station(*charger).payload)
    after.state.payload = problem_.kind(mission_.kind_of(robot)).capacity;
  after.fixed = way->visits[0].waypoint + 2;
  fleet_.set(robot, after);
}

bool Errands::retire(int robot, double before, Outcome& outcome) {
  const int home = mission_.vehicles[robot].home;
  if (home < 0) return false;
  Fleet::Robot after = fleet_[robot];
  const Area& area = mission_.site.home(home);
  if (!area.contains(fleet_.where_free(robot).node)) {
    Errand errand{robot, {}};
    errand.rest_in = &area;
    const std::size_t mark = fleet_.mark();
    if (!fleet_.send(errand, false) || fleet_.track(robot).back().time >= before) {
      fleet_.undo_to(mark);
      return false;
    }
    after.state.time = fleet_.track(robot).back().time;
    after.state.place = problem_.kind(mission_.kind_of(robot)).home;
    after.fixed = static_cast<int>(fleet_.track(robot).size());
    const double time = after.state.time;
    outcome.shortage += shortage(robot, time, after.state.flat);
    outcome.stops.push_back({robot, {after.state.place, time, time, time}});
  }
  after.at_home = after.is_parked = after.is_retired = true;
  fleet_.set(robot, after);
  return true;
}

bool Errands::send_home(int robot, Outcome& outcome) {
  const Area& home = mission_.site.home(mission_.vehicles[robot].home);
  const int kind_index = mission_.kind_of(robot);
  const Kind& kind = problem_.kind(kind_index);
  Fleet::Robot after = fleet_[robot];
  const bool has_been_home = after.at_home;  // and has had to make way since
  std::vector<int> stations;
  bool goes_home = mission_.site.can_reach(robot, home);
  if (!has_been_home) {
    trips_.forget();
    // Where that costs the mission no time, it comes home with the energy to get to a charger.
    RobotState sparing = with_less_energy(after.state);
    if (const auto near_home = nearest_charger(robot, kind.home); near_home && !kind.returns)
      sparing.flat -= problem_.length(kind.home, problem_.place_of_station(*near_home)) * kind.pace;
    Trip trip = trips_.to_home(kind_index, sparing);
    if (!trip) trip = trips_.to_home(kind_index, after.state);
    if (trip) stations = stations_of(trip);
    const std::optional<int> charger = nearest_charger(robot, fleet_[robot].state.place);
    if (!(trip && goes_home) && !kind.returns && charger) {  // it can rest there as well
      stations = {*charger};
      goes_home = false;
    } else if (!goes_home) {
      return false;
    }
  }
  Errand errand = by_way_of(robot, stations);
  errand.rest_in = goes_home ? &home : nullptr;
  errand.blocking_cost = kParkingCost;
  const std::optional<Way> way = fleet_.send(errand, false);
  if (!way) return false;
  if (has_been_home) return true;

  after.state.flat = note_stations(robot, stations, *way, outcome);
  after.state.time = fleet_.track(robot).back().time;
  after.fixed = static_cast<int>(fleet_.track(robot).size());
  after.at_home = goes_home;
  after.is_parked = true;
  if (goes_home) {
    const double time = after.state.time;
    outcome.shortage += shortage(robot, time, after.state.flat);
    outcome.stops.push_back({robot, {kind.home, time, time, time}});
    after.state.place = kind.home;
  } else {
    after.state.place = problem_.place_of_station(stations.back());
  }
  fleet_.set(robot, after);
  return true;
}

bool Errands::stand_by(int robot, bool by_its_place, Outcome& outcome) {
  const Vehicle& vehicle = mission_.vehicles[robot];
  const auto [place, seconds] = vehicle.standby;
  Errand errand{robot, {}, fleet_[robot].state.flat};
  if (by_its_place) {
    const Site::Place& at = problem_.is_task(place)
                                ? mission_.site.task(place)
                                : mission_.site.station(problem_.station_at(place));
    if (!mission_.site.can_reach(robot, at.area)) return false;
    const auto leaves = [seconds = seconds](double arrival, double) { return arrival + seconds; };
    errand.stays.push_back({&at.area, leaves});
    errand.stays.back().seconds = seconds;
  }
  if (vehicle.home >= 0) errand.rest_in = &mission_.site.home(vehicle.home);
  if (errand.rest_in && !mission_.site.can_reach(robot, *errand.rest_in)) return false;
  errand.blocking_cost = kParkingCost;
  // The others' tracks are fixed by now, and it might graze a wall to slip in ahead of one.
  errand.keeps_off_walls = true;
  std::optional<Way> way = fleet_.send(errand, false);
  errand.keeps_off_walls = false;
  if (!way) way = fleet_.send(errand, false);
  if (!way) return false;

  for (const Way::Visit& visit : way->visits)
    outcome.stops.push_back({robot, {place, visit.arrival, visit.arrival, visit.departure}});
  Fleet::Robot after = fleet_[robot];
  const double end = after.state.time = fleet_.track(robot).back().time;
  after.fixed = static_cast<int>(fleet_.track(robot).size());
  after.at_home = errand.rest_in != nullptr;
  after.is_parked = true;
  if (after.at_home)
    outcome.stops.push_back({robot, {problem_.kind(mission_.kind_of(robot)).home, end, end, end}});
  fleet_.set(robot, after);
  return true;
}

}  // namespace mompda
