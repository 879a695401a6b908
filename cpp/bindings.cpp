// The kernel as Python sees it. Every argument is checked and copied before the GIL is released.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <memory>
#include <optional>
#include <tuple>

#include "common/parallel.h"
#include "maps/shortest_paths.h"
#include "paper/decoder.h"
#include "paper/refilling_decoder.h"
#include "paper/reproduction.h"
#include "search/adaptation.h"
#include "search/flow/moves/moves.h"
#include "search/general/staffing.h"
#include "search/offspring.h"

namespace py = pybind11;
using namespace py::literals;

namespace mompda {
namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Cells = Array<std::int32_t>;
using SharedProblem = std::shared_ptr<Problem>;

constexpr int kMostThreads = 1024;
constexpr std::size_t kCellsPerThread = 8'000;  // fewer decode faster than a thread starts

// A solution with the problem that its indexes refer to.
struct Bound {
  SharedProblem problem;
  Solution solution;
};
using SharedBound = std::shared_ptr<Bound>;

struct Order {
  Recipe recipe;
  SharedBound parent;
  bool inherits;  // from the offspring before it in its lineage, if that is better than the parent
};

template <class T>
std::vector<T> to_vector(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

bool all_below(const std::vector<int>& values, int bound) {
  unsigned outside = 0;
  for (int value : values) outside |= static_cast<unsigned>(value) >= static_cast<unsigned>(bound);
  return outside == 0;
}

bool is_permutation(const int* values, int size) {
  std::vector<char> seen(size);
  return std::all_of(values, values + size,
                     [&](int value) { return !std::exchange(seen[value], 1); });
}

// A private copy of a matrix whose cells are all task indexes.
struct Genome {
  explicit Genome(const Cells& array) : cells(to_vector(array)) {
    require(array.ndim() == 2 && array.size() > 0, "a matrix needs two dimensions and some cells");
    require(array.size() < (1L << 31), "the matrix is too large");
    rows = static_cast<int>(array.shape(0));
    columns = static_cast<int>(array.shape(1));
    require(all_below(cells, columns), "a cell of the matrix is not a task's index");
  }
  Matrix view() { return {cells.data(), rows, columns}; }
  Cells array() const { return Cells({rows, columns}, cells.data()); }

  void check_permutations() {
    for (int row = 0; row < rows; ++row)
      require(is_permutation(view().row(row), columns), "a row repeats a task");
  }
  void check_fits(const Problem& problem, const std::vector<int>& fleet) const {
    require(columns == problem.num_tasks(), "the matrix needs one column a task");
    require(rows <= static_cast<int>(fleet.size()),
            "the matrix has more rows than there are robots");
  }

  std::vector<std::int32_t> cells;
  int rows, columns;
};

// The depots of some robots, none of them named more often than it has robots.
std::vector<int> checked_fleet(const Problem& problem, std::vector<int> fleet) {
  require(all_below(fleet, problem.num_depots()), "a robot's depot is out of range");
  std::vector<int> taken(problem.num_depots());
  for (int depot : fleet)
    require(++taken[depot] <= problem.depot(depot).robots, "a depot has too few robots");
  return fleet;
}

// Deadlines; each depot's capacity, endurance, payload, energy, home and whether it returns; and
// each station's service time, bays and whether it gives payload and energy.
using LimitRows = std::tuple<std::vector<double>,
                             std::vector<std::tuple<double, double, double, double, int, bool>>,
                             std::vector<std::tuple<double, int, bool, bool>>>;

Limits make_limits(const LimitRows& rows, int first_station) {
  Limits limits{std::get<0>(rows), {}, {}};
  for (const auto& [capacity, endurance, payload, energy, home, returns] : std::get<1>(rows))
    limits.supplies.push_back({capacity, endurance, payload, energy, home, returns});
  for (const auto& [service_time, bays, payload, energy] : std::get<2>(rows))
    limits.stations.push_back({first_station++, service_time, bays, payload, energy});
  require(!limits.supplies.empty(), "limits need a supply a depot");
  return limits;
}

// Calls `use` with the decoder that suits the problem.
template <class Use>
auto with_decoder(const Problem& problem, const std::vector<int>& fleet, const Use& use) {
  return problem.limited() ? use(RefillingDecoder(problem, fleet)) : use(Decoder(problem, fleet));
}

SharedProblem make_problem(const Array<double>& tasks,
                           const std::vector<std::tuple<double, double, std::vector<int>>>& kinds,
                           const std::vector<std::tuple<int, int, double>>& depots,
                           const Array<double>& points, const std::optional<Array<double>>& lengths,
                           const std::optional<LimitRows>& limits) {
  require(tasks.ndim() == 2 && tasks.shape(1) == 2, "tasks must be rows of demand and growth rate");
  require(points.ndim() == 2 && points.shape(1) == 3, "points must be rows of x, y and z");
  std::vector<Task> task_list;
  for (py::ssize_t row = 0; row < tasks.shape(0); ++row)
    task_list.push_back({tasks.at(row, 0), tasks.at(row, 1)});
  std::vector<Point> point_list;
  for (py::ssize_t row = 0; row < points.shape(0); ++row)
    point_list.push_back({points.at(row, 0), points.at(row, 1), points.at(row, 2)});
  std::vector<Kind> kind_list;
  for (const auto& [ability, pace, barred] : kinds) {
    require(all_below(barred, static_cast<int>(task_list.size())), "a barred task is out of range");
    kind_list.push_back({ability, pace, std::vector<char>(barred.empty() ? 0 : task_list.size())});
    for (int task : barred) kind_list.back().barred[task] = 1;
  }
  std::vector<Depot> depot_list;
  for (const auto& [kind, robots, ready_time] : depots)
    depot_list.push_back({kind, robots, ready_time});
  const int first_station = static_cast<int>(task_list.size() + depot_list.size());
  return std::make_shared<Problem>(std::move(task_list), std::move(kind_list),
                                   std::move(depot_list), std::move(point_list),
                                   lengths ? to_vector(*lengths) : std::vector<double>(),
                                   limits ? make_limits(*limits, first_station) : Limits());
}

py::tuple to_python(const Schedule& schedule) {
  py::list routes;
  for (const Route& route : schedule.routes)
    routes.append(py::make_tuple(route.depot, route.tasks, route.arrivals, route.departures));
  return py::make_tuple(routes, schedule.completions);
}

double makespan(const Problem& problem, const Array<int>& robots, const Cells& matrix) {
  const std::vector<int> fleet = checked_fleet(problem, to_vector(robots));
  Genome genome(matrix);
  genome.check_fits(problem, fleet);
  py::gil_scoped_release release;
  return with_decoder(problem, fleet,
                      [&](auto&& decoder) { return decoder.decode(genome.view()); });
}

py::tuple decode(const Problem& problem, const Array<int>& robots, const Cells& matrix) {
  const std::vector<int> fleet = checked_fleet(problem, to_vector(robots));
  Genome genome(matrix);
  genome.check_fits(problem, fleet);
  Schedule schedule;
  {
    py::gil_scoped_release release;
    schedule = with_decoder(problem, fleet,
                            [&](auto&& decoder) { return decoder.schedule(genome.view()); });
  }
  return to_python(schedule);
}

py::list evaluate(const Problem& problem, const Array<int>& robots,
                  const std::vector<Cells>& matrices, int threads) {
  const std::vector<int> fleet = checked_fleet(problem, to_vector(robots));
  std::vector<Genome> genomes(matrices.begin(), matrices.end());
  std::size_t cells = 0;
  for (Genome& genome : genomes)
    genome.check_fits(problem, fleet), genome.check_permutations(), cells += genome.cells.size();
  std::vector<double> makespans(genomes.size()), lateness(genomes.size());
  std::vector<std::vector<int>> visits(genomes.size());
  {
    py::gil_scoped_release release;
    const int useful =
        static_cast<int>(std::min<std::size_t>(kMostThreads, 1 + cells / kCellsPerThread));
    in_parallel(genomes.size(), std::min(threads, useful), [&](std::size_t index) {
      with_decoder(problem, fleet, [&](auto&& decoder) {
        makespans[index] = decoder.repair(genomes[index].view());
        lateness[index] = decoder.lateness();
        for (int robot = 0; robot < genomes[index].rows; ++robot)
          visits[index].push_back(decoder.visits(robot));
      });
    });
  }
  py::list results;
  for (std::size_t index = 0; index < genomes.size(); ++index) {
    results.append(py::make_tuple(genomes[index].array(), makespans[index], lateness[index],
                                  to_array(visits[index])));
  }
  return results;
}

template <void (*Cross)(const Matrix&, const Matrix&, Random&)>
py::tuple crossed(const Cells& first, const Cells& second, std::uint64_t seed) {
  Genome a(first), b(second);
  require(a.columns == b.columns, "the matrices differ in their number of tasks");
  a.check_permutations(), b.check_permutations();
  {
    py::gil_scoped_release release;
    Random random(seed);
    Cross(a.view(), b.view(), random);
  }
  return py::make_tuple(a.array(), b.array());
}

Cells mutated(const Cells& matrix, std::uint64_t seed) {
  Genome genome(matrix);
  Random random(seed);
  mutate_by_swaps(genome.view(), random);
  return genome.array();
}

Cells sorted_rows(const Cells& matrix, const Array<int>& visits) {
  Genome genome(matrix);
  require(visits.size() == genome.rows, "there must be one count of visits a row");
  sort_rows(genome.view(), to_vector(visits));
  return genome.array();
}

SharedBound bound_or_none(const SharedProblem& problem, Solution solution) {
  if (!(solution.makespan < kNever)) return nullptr;
  return std::make_shared<Bound>(Bound{problem, std::move(solution)});
}

Order make_order(int robots, SharedBound parent, double boldness, std::int64_t steps,
                 double seconds, double forest_share, double heat, std::uint64_t seed, int threads,
                 bool inherits) {
  require(steps >= 0 && steps < (1LL << 60) && seconds >= 0, "the effort is out of range");
  require(forest_share >= 0 && forest_share <= 1, "forest_share must be from 0 to 1");
  require(heat >= 0 && heat <= 1e6 && boldness >= 0 && boldness <= 1e6,
          "heat or boldness is out of range");
  const Solution* solution = parent ? &parent->solution : nullptr;
  return {{robots,
           solution,
           boldness,
           {steps, seconds},
           forest_share,
           heat,
           seed,
           std::clamp(threads, 1, kMostThreads)},
          std::move(parent),
          inherits};
}

// Runs `work` beside this thread, which lets Python handle signals and asks `poll` whether to halt.
template <class Work>
void supervise(const Work& work, Halt& halt, const py::function& poll) {
  py::gil_scoped_release release;
  std::future<void> result = std::async(std::launch::async, work);
  while (result.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
    py::gil_scoped_acquire acquire;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (py::bool_(poll())) halt.request();
    } catch (...) {
      halt.request();
      result.wait();
      throw;
    }
  }
  result.get();
}

py::list breed_all(const SharedProblem& problem, const Array<int>& robots,
                   const std::vector<std::vector<Order>>& lineages, int threads, Halt& halt,
                   const py::function& poll, bool urgent) {
  const std::vector<int> preference = checked_fleet(*problem, to_vector(robots));
  for (const std::vector<Order>& orders : lineages) {
    for (const Order& order : orders) {
      require(order.recipe.robots > 0 && order.recipe.robots <= static_cast<int>(preference.size()),
              "a fleet size is out of range");
      require(!order.parent || order.parent->problem == problem,
              "a parent belongs to another problem");
    }
  }
  std::vector<std::vector<Offspring>> broods(lineages.size());
  const auto one = [&](std::size_t index) {
    std::vector<Offspring>& brood = broods[index];
    for (const Order& order : lineages[index]) {
      Recipe recipe = order.recipe;
      const Solution* last = brood.empty() ? nullptr : &brood.back().solution;
      if (order.inherits && last && last->makespan < kNever && recipe.parent &&
          last->better_than(*recipe.parent))
        recipe.parent = last;
      brood.push_back(breed(*problem, recipe, preference, halt, urgent && index == 0 && !last));
    }
  };
  supervise([&] { in_parallel(lineages.size(), std::min(threads, kMostThreads), one); }, halt,
            poll);
  py::list results;
  for (std::vector<Offspring>& brood : broods) {
    for (Offspring& child : brood)
      results.append(
          py::make_tuple(bound_or_none(problem, std::move(child.solution)), child.evaluations));
  }
  return results;
}

std::vector<int> every_robot(const Problem& problem) {
  std::vector<int> fleet;
  for (int depot = 0; depot < problem.num_depots(); ++depot)
    fleet.insert(fleet.end(), problem.depot(depot).robots, depot);
  return fleet;
}

SharedBound adopt_routes(const SharedProblem& problem,
                         const std::vector<std::pair<int, std::vector<int>>>& given,
                         std::vector<int> order, int robots, const Halt& halt) {
  const int tasks = problem->num_tasks();
  require(static_cast<int>(order.size()) == tasks && all_below(order, tasks) &&
              is_permutation(order.data(), tasks),
          "order must list every task once");
  require(robots > 0 && static_cast<int>(given.size()) <= robots,
          "there are more routes than robots");
  std::vector<Route> routes;
  std::vector<int> fleet;
  for (const auto& [depot, stops] : given) {
    for (int stop : stops) {
      const int station = stop >= tasks ? problem->station_at(stop) : -1;
      require(
          stop >= 0 && (stop < tasks ||
                        (station >= 0 && station < static_cast<int>(problem->stations().size()))),
          "a route's stop is out of range");
    }
    routes.push_back({depot, stops, {}});
    fleet.push_back(depot);
  }
  checked_fleet(*problem, std::move(fleet));
  py::gil_scoped_release release;
  if (problem->limited()) {
    Assignment draft = draft_of(*problem, routes, std::move(order));
    Random random(0);
    resize_fleet(draft, std::min(robots, problem->num_robots()), every_robot(*problem), random);
    return bound_or_none(problem, staff(*problem, std::move(draft), 1, &halt));
  }
  return bound_or_none(problem, adopt(*problem, std::move(routes), std::move(order), robots, halt));
}

using ScoreRow = std::tuple<int, double, double>;

ScoreRow to_python(const Score& score) {
  return {score.tasks_left, score.lateness, score.makespan};
}

bool beats(const ScoreRow& score, const ScoreRow& other, double margin) {
  const auto read = [](const ScoreRow& row) {
    return Score{std::get<0>(row), std::get<1>(row), std::get<2>(row)};
  };
  return read(score).beats(read(other), margin);
}

// Python gives and takes places on a map as a row and a column, with their fractions.
using Coordinates = std::pair<double, double>;

Position on_lattice(Coordinates place) {
  return {kPointsPerCell * place.second, kPointsPerCell * place.first};
}

std::vector<Position> in_free_space(const ShortestPaths& paths,
                                    const std::vector<Coordinates>& places) {
  std::vector<Position> points;
  for (const Coordinates& place : places) {
    points.push_back(on_lattice(place));
    require(paths.space().contains(points.back()), "a robot does not fit at a place");
  }
  return points;
}

std::vector<Coordinates> on_grid(const std::vector<Position>& points) {
  std::vector<Coordinates> places;
  for (const auto& [x, y] : points) places.emplace_back(y / kPointsPerCell, x / kPointsPerCell);
  return places;
}

std::unique_ptr<ShortestPaths> make_paths(const Array<bool>& free, double radius) {
  require(free.ndim() == 2 && free.size() > 0 && free.size() < (1L << 26), "a map is out of range");
  require(radius >= 0 && radius < 1e100, "the radius is out of range");
  const int rows = static_cast<int>(free.shape(0)), columns = static_cast<int>(free.shape(1));
  const auto cells = std::make_unique<bool[]>(free.size());
  std::copy_n(free.data(), free.size(), cells.get());
  py::gil_scoped_release release;
  return std::make_unique<ShortestPaths>(
      FreeSpace(clear_points(cells.get(), rows, columns, radius)));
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
  return on_grid(paths.path(ends[0], ends[1]));
}

std::vector<Coordinates> clear_near(const ShortestPaths& paths, Coordinates place, double reach) {
  require(std::isfinite(place.first + place.second + reach), "a place is out of range");
  return on_grid(paths.space().clear_near(on_lattice(place), kPointsPerCell * reach));
}

}  // namespace
}  // namespace mompda

// Objects are made by functions, not constructors: Python could skip an __init__, and the kernel
// would then read memory that was never set.
PYBIND11_MODULE(_kernel, module) {
  using namespace mompda;
  const auto sealed = py::custom_type_setup([](PyHeapTypeObject* type) {
    type->ht_type.tp_new = [](PyTypeObject*, PyObject*, PyObject*) -> PyObject* {
      PyErr_SetString(PyExc_TypeError, "kernel objects are made by the kernel's functions");
      return nullptr;
    };
  });
  py::class_<Problem, SharedProblem>(module, "Problem", sealed, py::is_final());
  py::class_<Order>(module, "Recipe", sealed, py::is_final());
  py::class_<Halt>(module, "Halt", sealed, py::is_final())
      .def("request", [](Halt& self) { self.request(); })
      .def_property_readonly("elapsed", [](const Halt& self) { return self.elapsed(); })
      .def_property_readonly("due", [](const Halt& self) { return self.due(); });
  py::class_<Bound, SharedBound>(module, "Solution", sealed, py::is_final())
      .def_property_readonly("score",
                             [](const Bound& self) { return to_python(self.solution.score()); })
      .def_property_readonly("makespan", [](const Bound& self) { return self.solution.makespan; })
      .def_property_readonly("lateness", [](const Bound& self) { return self.solution.lateness; })
      .def_property_readonly("unfinished",
                             [](const Bound& self) { return self.solution.unfinished; })
      .def_property_readonly("robots_used",
                             [](const Bound& self) { return self.solution.robots_used; })
      .def_property_readonly(
          "parallelism",
          [](const Bound& self) { return parallelism(*self.problem, self.solution); })
      .def_property_readonly("legs", [](const Bound& self) { return self.solution.legs.size(); })
      .def("schedule",
           [](const Bound& self) { return to_python(schedule_of(*self.problem, self.solution)); });
  py::class_<ShortestPaths>(module, "Paths", sealed, py::is_final())
      .def(
          "fits",
          [](const ShortestPaths& self, Coordinates place) {
            return self.space().contains(on_lattice(place));
          },
          "place"_a)
      .def("clear_near", &clear_near, "place"_a, "reach"_a)
      .def("lengths", &path_lengths, "starts"_a, "goals"_a, "poll"_a)
      .def("path", &path_between, "start"_a, "goal"_a);

  const py::arg problem = "problem"_a.none(false), halt = "halt"_a.none(false);
  module.def("problem", &make_problem, "tasks"_a, "kinds"_a, "depots"_a, "points"_a, "lengths"_a,
             "limits"_a = py::none());
  module.def("beats", &beats, "score"_a, "other"_a, "margin"_a);
  module.def("paths", &make_paths, "free"_a, "radius"_a);
  module.def("halt", [](double seconds) { return std::make_unique<Halt>(seconds); }, "seconds"_a);
  module.def("recipe", &make_order, "robots"_a, py::kw_only(), "parent"_a = py::none(),
             "boldness"_a = 1.0, "steps"_a = 0, "seconds"_a = kNever, "forest_share"_a = 0.0,
             "heat"_a = 0.0, "seed"_a = 0, "threads"_a = 1, "inherits"_a = false);
  module.def("makespan", &makespan, problem, "fleet"_a, "matrix"_a);
  module.def("decode", &decode, problem, "fleet"_a, "matrix"_a);
  module.attr("LARGEST_FOREST") = kLargestForest;
  module.def("evaluate", &evaluate, problem, "fleet"_a, "matrices"_a, "threads"_a);
  module.def("sort_rows", &sorted_rows, "matrix"_a, "visits"_a);
  module.def("cross_partially_matched", &crossed<cross_partially_matched>, "first"_a, "second"_a,
             "seed"_a);
  module.def("swap_rows", &crossed<swap_rows>, "first"_a, "second"_a, "seed"_a);
  module.def("mutate_by_swaps", &mutated, "matrix"_a, "seed"_a);
  module.def("breed", &breed_all, problem, "fleet"_a, "lineages"_a, "threads"_a, halt, "poll"_a,
             "urgent"_a = false);
  module.def("adopt", &adopt_routes, problem, "routes"_a, "order"_a, "robots"_a, halt);
}
