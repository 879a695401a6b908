// Shortest paths on a map, as Python sees them.

#include <memory>

#include "bindings/support.h"
#include "common/problem.h"
#include "maps/open_ground.h"
#include "maps/shortest_paths.h"

namespace mompda {
namespace {

std::vector<Position> in_free_space(const ShortestPaths& paths,
                                    const std::vector<Coordinates>& places) {
  std::vector<Position> points;
  for (const Coordinates& place : places) {
    points.push_back(on_lattice(place));
    require(paths.space().contains(points.back()), "a robot does not fit at a place");
  }
  return points;
}

std::vector<Coordinates> all_on_grid(const std::vector<Position>& points) {
  std::vector<Coordinates> places;
  for (Position point : points) places.push_back(on_grid(point));
  return places;
}

std::unique_ptr<ShortestPaths> make_paths(const Array<bool>& free, double radius) {
  const FreeCells map(free);
  require(radius >= 0 && radius < 1e100, "the radius is out of range");
  py::gil_scoped_release release;
  return std::make_unique<ShortestPaths>(
      FreeSpace(clear_points(map.cells.get(), map.rows, map.columns, radius)));
}

// Each rectangle is its lowest corner and its highest, and is rounded outwards.
std::unique_ptr<ShortestPaths> make_paths_round(
    const std::vector<std::pair<Coordinates, Coordinates>>& rectangles) {
  const auto span = [](double low, double high) {
    require(-kGroundReach / 2 < low && low <= high && high < kGroundReach / 2,
            "a rectangle is out of range");
    return Span{static_cast<int>(std::floor(low)), static_cast<int>(std::ceil(high))};
  };
  std::vector<Box> boxes;
  for (const auto& [lowest, highest] : rectangles) {
    const Position low = on_lattice(lowest), high = on_lattice(highest);
    boxes.push_back({span(low.x, high.x), span(low.y, high.y)});
  }
  py::gil_scoped_release release;
  return std::make_unique<ShortestPaths>(open_ground(std::move(boxes)));
}

Array<double> path_lengths(const ShortestPaths& paths, const std::vector<Coordinates>& starts,
                           const std::vector<Coordinates>& goals, const py::function& poll) {
  const std::vector<Position> from = in_free_space(paths, starts), to = in_free_space(paths, goals);
  std::vector<double> table;
  Halt halt(kNever);
  supervise([&] { table = paths.lengths(from, to, halt); }, halt, poll);
  for (double& length : table) length /= kPointsPerCell;
  return to_array(table);
}

std::vector<Coordinates> path_between(const ShortestPaths& paths, Coordinates start,
                                      Coordinates goal) {
  const std::vector<Position> ends = in_free_space(paths, {start, goal});
  py::gil_scoped_release release;
  return all_on_grid(paths.path(ends[0], ends[1]));
}

std::vector<Coordinates> clear_near(const ShortestPaths& paths, Coordinates place, double reach) {
  require(std::isfinite(place.first + place.second + reach), "a place is out of range");
  return all_on_grid(paths.space().clear_near(on_lattice(place), kPointsPerCell * reach));
}

}  // namespace

void bind_maps(py::module_& module) {
  py::class_<ShortestPaths>(module, "Paths", sealed(), py::is_final())
      .def(
          "fits",
          [](const ShortestPaths& self, Coordinates place) {
            return self.space().contains(on_lattice(place));
          },
          "place"_a)
      .def("clear_near", &clear_near, "place"_a, "reach"_a)
      .def("lengths", &path_lengths, "starts"_a, "goals"_a, "poll"_a)
      .def("path", &path_between, "start"_a, "goal"_a);
  module.def("paths", &make_paths, "free"_a, "radius"_a);
  module.def("paths_round", &make_paths_round, "rectangles"_a);
  module.attr("GROUND_REACH") = kGroundReach / kPointsPerCell;
}

}  // namespace mompda
