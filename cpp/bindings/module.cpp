// The kernel as Python sees it. Every argument is checked and copied before the GIL is released.

#include <algorithm>
#include <memory>
#include <optional>
#include <tuple>

#include "bindings/support.h"
#include "common/parallel.h"
#include "common/self_check.h"
#include "evaluator/evaluator.h"
#include "paper/decoding.h"
#include "paper/reproduction.h"
#include "search/adaptation.h"
#include "search/offspring.h"

namespace mompda {
namespace {

using Cells = Array<std::int32_t>;
using SharedProblem = std::shared_ptr<Problem>;

constexpr int kMostThreads = 1024;
constexpr std::size_t kCellsPerThread = 8'000;  // fewer decode faster than a thread starts

// A plan with the problem that its indexes refer to.
struct Solution {
  SharedProblem problem;
  Plan plan;
  StepsBySearch steps;  // that went into it
};
using SharedSolution = std::shared_ptr<Solution>;

struct Request {
  Recipe recipe;
  SharedSolution parent;
  bool inherits;  // from the offspring before it in its queue, if that is better than the parent
};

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

// These have the members of Kind, Depot and Station, in order. Barred tasks are given as indexes.
using KindRow = std::tuple<double, double, double, double, int, bool, std::vector<int>>;
using DepotRow = std::tuple<int, int, double, double, double>;
using StationRow = std::tuple<double, int, bool, bool>;
using ScoreRow = std::tuple<int, double, double, double, double>;

template <class Value, class Row>
Value from_row(const Row& row) {
  return std::apply([](auto... members) { return Value{members...}; }, row);
}

template <class Value, class Row>
std::vector<Value> from_rows(const std::vector<Row>& rows) {
  std::vector<Value> values;
  for (const Row& row : rows) values.push_back(from_row<Value>(row));
  return values;
}

std::vector<Point> points_from(const Array<double>& table) {
  require(table.ndim() == 2 && table.shape(1) == 3, "points must be rows of three");
  std::vector<Point> points;
  for (py::ssize_t row = 0; row < table.shape(0); ++row)
    points.push_back({table.at(row, 0), table.at(row, 1), table.at(row, 2)});
  return points;
}

// A limit that a task does not have is infinite.
std::vector<Task> tasks_from(const Array<double>& table) {
  require(table.ndim() == 2 && table.shape(1) == 5, "tasks must be rows of five");
  std::vector<Task> tasks;
  for (py::ssize_t row = 0; row < table.shape(0); ++row) {
    require(table.at(row, 3) >= 1, "a task's max_crew is less than 1, or not a number");
    const int max_crew = static_cast<int>(std::min<double>(table.at(row, 3), kAnyCrew));
    tasks.push_back(
        {table.at(row, 0), table.at(row, 1), table.at(row, 2), max_crew, table.at(row, 4)});
  }
  return tasks;
}

SharedProblem make_problem(const Array<double>& task_rows, const std::vector<KindRow>& kind_rows,
                           const std::vector<DepotRow>& depots,
                           const std::vector<StationRow>& stations, const Array<double>& points,
                           const std::optional<Array<double>>& lengths, bool by_damage,
                           double horizon) {
  std::vector<Task> tasks = tasks_from(task_rows);
  std::vector<Kind> kinds;
  for (const auto& [ability, pace, capacity, endurance, home, returns, barred] : kind_rows) {
    require(all_below(barred, static_cast<int>(tasks.size())), "a barred task is out of range");
    std::vector<char> flags(barred.empty() ? 0 : tasks.size());
    for (int task : barred) flags[task] = 1;
    kinds.push_back({ability, pace, capacity, endurance, home, returns, std::move(flags)});
  }
  return std::make_shared<Problem>(std::move(tasks), std::move(kinds), from_rows<Depot>(depots),
                                   from_rows<Station>(stations), points_from(points),
                                   lengths ? to_vector(*lengths) : std::vector<double>(),
                                   Objective{by_damage, horizon});
}

ScoreRow to_python(const Score& score) {
  return {score.tasks_left, score.lateness, score.makespan, score.damage, score.weight_left};
}

bool beats(const ScoreRow& score, const ScoreRow& other, double margin) {
  return from_row<Score>(score).beats(from_row<Score>(other), margin);
}

// A robot that only ever stays at a task until it is done gets no departures.
py::tuple to_python(const Schedule& schedule) {
  const int tasks = static_cast<int>(schedule.completions.size());
  py::list routes;
  for (const Schedule::Robot& robot : schedule.robots) {
    std::vector<int> places;
    std::vector<double> arrivals, departures;
    bool plain = true;
    for (const Stop& stop : robot.stops) {
      places.push_back(stop.place);
      arrivals.push_back(stop.arrival);
      departures.push_back(stop.departure);
      plain = plain && stop.place < tasks && stop.departure >= schedule.completions[stop.place];
    }
    if (plain) departures.clear();
    routes.append(py::make_tuple(robot.depot, places, arrivals, departures));
  }
  return py::make_tuple(routes, schedule.completions);
}

Decoding decode_one(const Problem& problem, const Array<int>& robots, const Cells& matrix,
                    bool with_schedule) {
  const std::vector<int> fleet = checked_fleet(problem, to_vector(robots));
  Genome genome(matrix);
  genome.check_fits(problem, fleet);
  py::gil_scoped_release release;
  return decode(problem, fleet, genome.view(), false, with_schedule);
}

double makespan_of(const Problem& problem, const Array<int>& robots, const Cells& matrix) {
  const Score score = decode_one(problem, robots, matrix, false).score;
  return score.tasks_left > 0 ? kNever : score.makespan;
}

py::tuple decode_schedule(const Problem& problem, const Array<int>& robots, const Cells& matrix) {
  return to_python(decode_one(problem, robots, matrix, true).schedule);
}

py::list repair_all(const Problem& problem, const Array<int>& robots,
                    const std::vector<Cells>& matrices, int threads) {
  const std::vector<int> fleet = checked_fleet(problem, to_vector(robots));
  std::vector<Genome> genomes(matrices.begin(), matrices.end());
  std::size_t cells = 0;
  for (Genome& genome : genomes) {
    genome.check_fits(problem, fleet);
    genome.check_permutations();
    cells += genome.cells.size();
  }
  std::vector<Decoding> decodings(genomes.size());
  {
    py::gil_scoped_release release;
    const int useful =
        static_cast<int>(std::min<std::size_t>(kMostThreads, 1 + cells / kCellsPerThread));
    in_parallel(genomes.size(), std::min(threads, useful), [&](std::size_t index) {
      decodings[index] = decode(problem, fleet, genomes[index].view(), true, false);
    });
  }
  py::list results;
  for (std::size_t index = 0; index < genomes.size(); ++index) {
    results.append(py::make_tuple(genomes[index].array(), to_python(decodings[index].score),
                                  to_array(decodings[index].visits)));
  }
  return results;
}

template <void (*Cross)(const Matrix&, const Matrix&, Random&)>
py::tuple crossed(const Cells& first, const Cells& second, std::uint64_t seed) {
  Genome a(first), b(second);
  require(a.columns == b.columns, "the matrices differ in their number of tasks");
  a.check_permutations();
  b.check_permutations();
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

SharedSolution solution_or_none(const SharedProblem& problem, Plan plan, StepsBySearch steps = {}) {
  if (!plan.score.exists()) return nullptr;
  return std::make_shared<Solution>(Solution{problem, std::move(plan), std::move(steps)});
}

Request make_request(int robots, SharedSolution parent, double crew_size_factor, std::int64_t steps,
                     double seconds, double coarse_share, double temperature, std::uint64_t seed,
                     int threads, bool inherits) {
  require(steps >= 0 && steps < (1LL << 60) && seconds >= 0, "the effort is out of range");
  require(coarse_share >= 0 && coarse_share <= 1, "coarse_share must be from 0 to 1");
  require(temperature >= 0 && temperature <= 1e6, "the temperature is out of range");
  require(crew_size_factor >= 0 && crew_size_factor <= 1e6, "crew_size_factor is out of range");
  const Plan* plan = parent ? &parent->plan : nullptr;
  threads = std::clamp(threads, 1, kMostThreads);
  const Effort effort{steps, seconds};
  const Recipe recipe{robots,      plan, crew_size_factor, effort, coarse_share,
                      temperature, seed, threads};
  return {recipe, std::move(parent), inherits};
}

py::list breed_all(const SharedProblem& problem, const Array<int>& robots,
                   const std::vector<std::vector<Request>>& queues, int threads, Halt& halt,
                   const py::function& poll, bool urgent) {
  const std::vector<int> preference = checked_fleet(*problem, to_vector(robots));
  for (const std::vector<Request>& queue : queues) {
    for (const auto& [recipe, parent, inherits] : queue) {
      require(recipe.robots > 0 && recipe.robots <= static_cast<int>(preference.size()),
              "a fleet size is out of range");
      require(!parent || parent->problem == problem, "a parent belongs to another problem");
    }
  }
  std::vector<std::vector<Offspring>> children(queues.size());
  const auto work_through = [&](std::size_t index) {
    for (const Request& request : queues[index]) {
      Recipe recipe = request.recipe;
      const Plan* last = children[index].empty() ? nullptr : &children[index].back().plan;
      if (request.inherits && last && recipe.parent && last->score.beats(recipe.parent->score))
        recipe.parent = last;
      const bool is_first = index == 0 && !last;
      children[index].push_back(breed(*problem, recipe, preference, halt, urgent && is_first));
    }
  };
  supervise([&] { in_parallel(queues.size(), std::min(threads, kMostThreads), work_through); },
            halt, poll);
  py::list results;
  for (std::vector<Offspring>& queue : children) {
    for (auto& [plan, evaluations, steps] : queue)
      results.append(
          py::make_tuple(solution_or_none(problem, std::move(plan), steps), evaluations));
  }
  return results;
}

SharedSolution adopt_routes(const SharedProblem& problem, const Array<int>& fleet,
                            const std::vector<std::pair<int, std::vector<int>>>& routes,
                            const std::vector<int>& order, int robots, const Halt& halt) {
  const int tasks = problem->num_tasks();
  require(static_cast<int>(order.size()) == tasks && all_below(order, tasks) &&
              is_permutation(order.data(), tasks),
          "order must list every task once");
  require(robots > 0 && static_cast<int>(routes.size()) <= robots,
          "there are more routes than robots");
  const std::vector<int> preference = checked_fleet(*problem, to_vector(fleet));
  std::vector<int> depots;
  for (const auto& [depot, stops] : routes) depots.push_back(depot);
  checked_fleet(*problem, depots);
  py::gil_scoped_release release;
  Plan best;
  for (bool strict : {false, true}) {
    std::vector<Itinerary> itineraries;
    for (const auto& [depot, stops] : routes)
      itineraries.push_back(itinerary_of(*problem, depot, stops, strict));
    keep_better(best, adopt(*problem, std::move(itineraries), order, robots, preference, halt));
    if (!problem->rules().supplies) break;
  }
  return solution_or_none(problem, std::move(best));
}

}  // namespace
}  // namespace mompda

PYBIND11_MODULE(_kernel, module) {
  using namespace mompda;
  py::class_<Problem, SharedProblem>(module, "Problem", sealed(), py::is_final());
  py::class_<Request>(module, "Recipe", sealed(), py::is_final());
  py::class_<Halt>(module, "Halt", sealed(), py::is_final())
      .def("request", [](Halt& self) { self.request(); })
      .def_property_readonly("elapsed", [](const Halt& self) { return self.elapsed(); })
      .def_property_readonly("due", [](const Halt& self) { return self.due(); });
  py::class_<Solution, SharedSolution>(module, "Solution", sealed(), py::is_final())
      .def_property_readonly("score",
                             [](const Solution& self) { return to_python(self.plan.score); })
      .def_property_readonly("robots_used",
                             [](const Solution& self) { return self.plan.robots_used; })
      .def_property_readonly("parallelism",
                             [](const Solution& self) { return parallelism(self.plan); })
      .def("outcome",
           [](const Solution& self) { return std::pair(self.plan.completions, self.plan.damages); })
      .def_property_readonly("visits", [](const Solution& self) { return self.plan.visits.size(); })
      .def_property_readonly(
          "fits_flow", [](const Solution& self) { return fits_flow(*self.problem, self.plan); })
      .def_property_readonly("steps", [](const Solution& self) { return self.steps; })
      .def("schedule", [](const Solution& self) {
        return to_python(schedule_of(*self.problem, self.plan.visits));
      });

  module.attr("LARGEST_FOREST") = kLargestForest;
  module.attr("STEPS_PER_SECOND") = kStepsPerSecond;
  module.attr("SELF_CHECKS") = kSelfChecks;

  const py::arg problem = "problem"_a.none(false), halt = "halt"_a.none(false);
  module.def("problem", &make_problem, "tasks"_a, "kinds"_a, "depots"_a, "stations"_a, "points"_a,
             "lengths"_a, "by_damage"_a = false, "horizon"_a = kNever);
  module.def("beats", &beats, "score"_a, "other"_a, "margin"_a);
  module.def("halt", [](double seconds) { return std::make_unique<Halt>(seconds); }, "seconds"_a);
  module.def("recipe", &make_request, "robots"_a, py::kw_only(), "parent"_a = py::none(),
             "crew_size_factor"_a = 1.0, "steps"_a = 0, "seconds"_a = kNever,
             "coarse_share"_a = 0.0, "temperature"_a = 0.0, "seed"_a = 0, "threads"_a = 1,
             "inherits"_a = false);
  module.def("makespan", &makespan_of, problem, "fleet"_a, "matrix"_a);
  module.def("decode", &decode_schedule, problem, "fleet"_a, "matrix"_a);
  module.def("evaluate", &repair_all, problem, "fleet"_a, "matrices"_a, "threads"_a);
  module.def("sort_rows", &sorted_rows, "matrix"_a, "visits"_a);
  module.def("cross_partially_matched", &crossed<cross_partially_matched>, "first"_a, "second"_a,
             "seed"_a);
  module.def("swap_rows", &crossed<swap_rows>, "first"_a, "second"_a, "seed"_a);
  module.def("mutate_by_swaps", &mutated, "matrix"_a, "seed"_a);
  module.def("breed", &breed_all, problem, "fleet"_a, "queues"_a, "threads"_a, halt, "poll"_a,
             "urgent"_a = false);
  module.def("adopt", &adopt_routes, problem, "fleet"_a, "routes"_a, "order"_a, "robots"_a, halt);
  bind_maps(module);
  bind_traffic(module);
}
