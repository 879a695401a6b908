// Traffic on a floor, as Python sees it. Lengths are in cells.

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <tuple>

#include "bindings/support.h"
#include "traffic/spots.h"
#include "traffic/traffic_search.h"

namespace mompda {
namespace {

using Places = std::vector<Coordinates>;
using StartRow = std::pair<Places, bool>;
using Circles = std::vector<std::pair<Coordinates, double>>;
// The members of Vehicle, with those of Standby and Motion in their places.
using VehicleRow = std::tuple<int, int, double, double, double, int, double, double, double, double,
                              std::vector<double>>;

constexpr double kFinest = 0x1p-24;  // of a lattice step
constexpr double kFarthest = 1e9;    // cells, or seconds
constexpr std::size_t kAngles = 181;

// A point that was on a line of the lattice comes back onto it, whatever frames it has been
// through.
Position checked(Coordinates place) {
  require(std::abs(place.first) + std::abs(place.second) < kFarthest, "a place is out of range");
  const auto [x, y] = on_lattice(place);
  return {std::round(x / kFinest) * kFinest, std::round(y / kFinest) * kFinest};
}

std::vector<Position> checked(const Places& places) {
  std::vector<Position> points;
  for (const Coordinates& place : places) points.push_back(checked(place));
  return points;
}

double in_steps(double cells) {
  require(cells > 0 && cells <= kFarthest, "a length is out of range");
  return kPointsPerCell * cells;
}

std::vector<Circle> checked(const Circles& rows) {
  std::vector<Circle> circles;
  for (const auto& [centre, reach] : rows) circles.push_back({checked(centre), in_steps(reach)});
  return circles;
}

std::unique_ptr<Roadmap> make_roadmap(const Array<bool>& free, double radius, double gap) {
  const FreeCells map(free);
  radius = in_steps(radius);
  gap = in_steps(gap);
  py::gil_scoped_release release;
  return std::make_unique<Roadmap>(map.cells.get(), map.rows, map.columns, radius, gap);
}

std::size_t room_around(const Roadmap& roadmap, Coordinates place, double reach) {
  return crew_spots(roadmap, checked(place), in_steps(reach)).size();
}

// Each depot is given with its number of robots.
std::vector<Places> park(const Roadmap& roadmap,
                         const std::vector<std::pair<Coordinates, int>>& depots, double reach,
                         const Places& occupied) {
  std::vector<Position> taken = checked(occupied);
  py::gil_scoped_release release;
  Roadmap with_depots = roadmap;
  std::vector<Places> places;
  for (const auto& [depot, count] : depots) {
    require(count >= 0, "a count of robots is negative");
    places.emplace_back();
    for (Position spot :
         parking_spots(with_depots, checked(depot), count, in_steps(reach), taken)) {
      taken.push_back(spot);
      places.back().push_back(on_grid(spot));
    }
  }
  return places;
}

std::unique_ptr<Site> make_site(const Roadmap& roadmap, const Circles& tasks,
                                const Circles& stations, const std::vector<int>& bays,
                                const std::vector<StartRow>& robots, const Circles& homes) {
  require(bays.size() == stations.size() && all_below(bays, INT32_MAX), "each station needs bays");
  std::vector<Start> starts;
  for (const auto& [released, stranded] : robots) {
    require(!released.empty(), "a robot has no place");
    starts.push_back({checked(released), stranded});
  }
  py::gil_scoped_release release;
  return std::make_unique<Site>(roadmap, checked(tasks), checked(stations), bays, std::move(starts),
                                checked(homes));
}

// By robot: the tasks, and then the stations, that it cannot get to.
std::vector<std::vector<int>> out_of_reach(const Site& site) {
  std::vector<std::vector<int>> places(site.num_robots());
  for (int robot = 0; robot < site.num_robots(); ++robot) {
    for (int index = 0; index < site.num_tasks() + site.num_stations(); ++index) {
      const bool is_task = index < site.num_tasks();
      const Site::Place& place =
          is_task ? site.task(index) : site.station(index - site.num_tasks());
      if (!site.can_reach(robot, place.area)) places[robot].push_back(index);
    }
  }
  return places;
}

std::vector<Vehicle> checked_vehicles(const Site& site, const Problem& problem,
                                      const std::vector<VehicleRow>& rows) {
  require(static_cast<int>(rows.size()) == site.num_robots(), "each robot needs a vehicle");
  const auto is_time = [](double seconds) { return seconds >= 0 && seconds < kNever; };
  std::vector<Vehicle> vehicles;
  for (const auto& [depot, home, last_energy, spare_energy, worked, place, seconds, pace, start,
                    per_degree, corner] : rows) {
    require(depot < problem.num_depots() && home < site.num_homes() &&
                ((home < 0 && last_energy == kNever) || depot >= 0),
            "a vehicle's depot or home is out of range");
    require(last_energy >= 0 && is_time(spare_energy), "a vehicle's energy is out of range");
    const int station = problem.station_at(place);
    const bool is_place =
        place < site.num_tasks() || (station >= 0 && station < problem.num_stations());
    require((place < 0 || (is_place && depot >= 0)) && is_time(seconds) && is_time(worked),
            "a vehicle's standby is out of range");
    require(pace > 0 && is_time(pace) && is_time(start) && is_time(per_degree) &&
                corner.size() == kAngles && std::all_of(corner.begin(), corner.end(), is_time),
            "a vehicle's motion is out of range");
    vehicles.push_back({depot,
                        home,
                        last_energy,
                        spare_energy,
                        worked,
                        {place, seconds},
                        {pace / kPointsPerCell, start, per_degree, corner}});
  }
  return vehicles;
}

py::tuple to_python(const TrafficPlan& plan, int tasks) {
  const Fleet& fleet = plan.fleet();
  py::list tracks;
  for (int robot = 0; robot < fleet.size(); ++robot) {
    std::vector<std::tuple<double, double, double>> points;
    for (const Waypoint& waypoint : fleet.track(robot)) {
      const auto [row, column] = on_grid(waypoint.position);
      points.emplace_back(waypoint.time, row, column);
    }
    tracks.append(points);
  }
  using Stops = std::vector<std::vector<std::tuple<int, double, double>>>;
  Stops stops(fleet.size()), standby(fleet.size());
  const auto list_stops = [](const Outcome& outcome, Stops& lists) {
    for (const auto& [robot, stop] : outcome.stops)
      lists[robot].emplace_back(stop.place, stop.arrival, stop.departure);
  };
  list_stops(plan.charging(), stops);
  for (const Outcome& outcome : plan.outcomes()) list_stops(outcome, stops);
  list_stops(plan.standby(), standby);
  std::vector<double> completions(tasks, kNever);
  std::vector<std::vector<int>> blockers(tasks);
  for (std::size_t index = 0; index < plan.jobs().size(); ++index) {
    completions[plan.jobs()[index].task] = plan.outcomes()[index].completion;
    blockers[plan.jobs()[index].task] = plan.outcomes()[index].blockers;
  }
  return py::make_tuple(tracks, stops, standby, completions, blockers, plan.lost(),
                        plan.rating().shortage, plan.rating().likely_end);
}

py::tuple plan_tracks(const Site& site, const Problem& problem,
                      const std::vector<VehicleRow>& vehicles, const std::vector<int>& max_crews,
                      const std::vector<std::pair<int, std::vector<int>>>& route_rows,
                      const std::vector<int>& order, const std::vector<int>& given_up,
                      double headway, std::int64_t steps, std::uint64_t seed, Halt& halt,
                      const py::function& poll) {
  const int tasks = site.num_tasks();
  // A site with no tasks only sends robots home, and then the problem's tasks do not matter.
  require(
      (tasks == 0 || tasks == problem.num_tasks()) && problem.num_stations() <= site.num_stations(),
      "the site is not the problem's");
  require(static_cast<int>(max_crews.size()) == tasks && all_below(max_crews, INT32_MAX),
          "each task needs a max_crew");
  std::vector<int> sorted = order;
  std::sort(sorted.begin(), sorted.end());
  require(static_cast<int>(order.size()) == tasks && all_below(order, tasks) &&
              std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end(),
          "order must list every task once");
  require(headway > 0 && headway < kNever && steps >= 0, "the headway or effort is out of range");
  require(all_below(given_up, tasks), "a task that is given up is out of range");
  std::vector<char> is_given_up(tasks);
  for (int task : given_up) is_given_up[task] = true;
  const Mission mission{problem,   site,    checked_vehicles(site, problem, vehicles),
                        max_crews, headway, std::move(is_given_up)};
  std::vector<PlannedRoute> routes;
  for (const auto& [robot, stops] : route_rows) {
    require(tasks > 0 && all_below({robot}, site.num_robots()) && all_below(stops, INT32_MAX) &&
                mission.vehicles[robot].depot >= 0,
            "a route is out of range");
    routes.push_back({robot, stops});
  }
  WaySearch search(site, headway);
  std::optional<TrafficPlan> plan;
  supervise([&] { plan = search_traffic(mission, search, routes, order, steps, seed, halt); }, halt,
            poll);
  return to_python(*plan, tasks);
}

}  // namespace

void bind_traffic(py::module_& module) {
  py::class_<Site>(module, "Site", sealed(), py::is_final())
      .def("out_of_reach", &out_of_reach)
      .def("plan", &plan_tracks, "problem"_a.none(false), "vehicles"_a, "max_crews"_a, "routes"_a,
           "order"_a, "given_up"_a, "headway"_a, "steps"_a, "seed"_a, "halt"_a.none(false),
           "poll"_a);
  py::class_<Roadmap>(module, "Roadmap", sealed(), py::is_final())
      .def("room", &room_around, "place"_a, "reach"_a)
      .def("park", &park, "depots"_a, "reach"_a, "occupied"_a)
      .def("site", &make_site, "tasks"_a, "stations"_a, "bays"_a, "robots"_a, "homes"_a);
  module.def("roadmap", &make_roadmap, "free"_a, "radius"_a, "gap"_a);
}

}  // namespace mompda
