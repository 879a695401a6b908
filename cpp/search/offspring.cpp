#include "search/offspring.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "evaluator/evaluator.h"
#include "search/adaptation.h"
#include "search/construction.h"
#include "search/flow/network_search.h"
#include "search/forest/forest_search.h"
#include "search/general/crew_search.h"
#include "search/tours/route_search.h"
#include "search/tours/tour_search.h"

namespace mompda {
namespace {

// What may shape a plan, and some search leaves out.
enum Rule : unsigned {
  kGrowth = 1,
  kBarredTasks = 2,
  kTightDeadlines = 4,  // many, or one that the plan misses
  kBeyondFlow = 8,      // a robot refills or runs short, or a task that must be finished is left
  kDamage = 16          // as the objective
};
// Of the tasks. The flow can mend the lateness of fewer, in a plan that was shaped without them.
constexpr double kShareOfManyDeadlines = 0.5;

// A run's first temperature is a factor times the recipe's, and its last is fixed. These are the
// best of those tried: the coarser a search's moves, the hotter it runs.
struct Temperatures {
  double factor, last;
};
constexpr Temperatures kForest{8, 0.06}, kRoutes{3, 0.03}, kFlow{1, 0.001}, kGeneral{0.75, 0.02};
// For damage no coarser search runs first, so these two must find the plan's shape.
constexpr Temperatures kGeneralByDamage{3, 0.02};
constexpr double kDamageFactor = 3;  // the flow's
// With tight deadlines the flow must find the plan's shape itself. A large plan takes longer to
// cool.
constexpr double kShapingFactor = 7, kLargeShapingFactor = 3;
constexpr double kAfterShaping = 0.017;  // the flow's first temperature, if it only has to polish
constexpr double kMostCooling = 70;      // the flow's first temperature over its last
constexpr double kLeastTravelShare = 0.05;  // even without travel, the order of the tasks matters

// Shares of the effort that is left, those for tours if all tasks are in them.
constexpr double kRoutesShare = 0.85, kToursShare = 0.2, kOneTourShare = 0.95, kPolishShare = 0.2;
constexpr double kGeneralShare = 0.25;     // at least, if the flow might make robots run short
constexpr double kLeastParallelism = 1.7;  // of robots that work alone, even if they are only two
constexpr double kShortestForestRun = 35;  // steps a task; less could not make up for the detour

// Returns no flow if it expects more of the plan than the evaluator found.
std::optional<Network> flow_of(const Problem& problem, const Plan& plan, int robots) {
  constexpr double kRounding = 1e-6;
  if (plan.refills > 0 || plan.score.tasks_left > 0) return {};
  Network network(problem, plan.visits, robots);
  if (!network.feasible()) return {};
  Score expected = network.score();
  expected.lateness += kRounding * (expected.lateness + expected.makespan);
  if (expected.lateness < plan.score.lateness ||
      expected.damage < plan.score.damage * (1 - kRounding) ||
      expected.makespan < plan.score.makespan * (1 - kRounding))
    return {};
  return network;
}

unsigned binding_rules(const Problem& problem, const Plan& plan, bool has_flow) {
  double growth = 0;
  double ability = 0;
  int deadlines = 0;
  for (int task = 0; task < problem.num_tasks(); ++task) {
    growth += problem.task(task).growth_rate;
    deadlines += problem.task(task).deadline < plan.score.makespan;
  }
  for (const Visit& visit : plan.visits) {
    if (!problem.is_task(visit.origin)) ability += visit.count * problem.kind(visit.kind).ability;
  }
  unsigned rules = 0;
  if (growth > kNegligibleGrowth * ability) rules |= kGrowth;
  if (problem.rules().barred) rules |= kBarredTasks;
  if (deadlines > kShareOfManyDeadlines * problem.num_tasks() || plan.score.lateness > 0)
    rules |= kTightDeadlines;
  if (!has_flow) rules |= kBeyondFlow;
  if (problem.objective().damage) rules |= kDamage;
  return rules;
}

// The improvement of one plan. Each search starts from what the one before proposed, and the
// evaluator judges each proposal.
class Improvement {
 public:
  Improvement(const Problem& problem, const Recipe& recipe, const std::vector<int>& preference,
              const Halt& halt, double end, Plan plan)
      : problem_(problem),
        recipe_(recipe),
        preference_(preference),
        halt_(halt),
        end_(end),
        random_(recipe.seed),
        best_(std::move(plan)),
        network_(flow_of(problem, best_, recipe.robots)),
        binding_(binding_rules(problem, best_, network_.has_value())) {}

  Offspring run() {
    // A search runs unless a rule binds that it leaves out. docs/algorithm.md has this table too.
    struct Search {
      const char* name;
      void (Improvement::*run)();
      unsigned leaves_out;
    };
    static constexpr Search kSearches[] = {
        {"routes", &Improvement::routes, kBeyondFlow | kDamage | kGrowth},
        {"forest", &Improvement::forest, kBeyondFlow | kDamage | kBarredTasks | kTightDeadlines},
        {"flow", &Improvement::flow, kBeyondFlow},
        {"tours", &Improvement::tours, kBeyondFlow | kDamage},
        {"general", &Improvement::general, 0}};
    if (network_) {
      unit_ = std::clamp(network_->travel_share(), kLeastTravelShare, 1.0) / problem_.num_tasks();
      reserved_ = problem_.rules().supplies ? kGeneralShare : 0;
    }
    StepsBySearch steps;
    for (const Search& search : kSearches) {
      const std::int64_t before = evaluations_;
      if (!(search.leaves_out & binding_)) (this->*search.run)();
      if (evaluations_ > before) steps[search.name] = evaluations_ - before;
    }
    return {std::move(best_), evaluations_, std::move(steps)};
  }

 private:
  void routes() {
    const bool has_routes = robots_work_alone() || (recipe_.robots == 1 && !is_one_tour());
    if (!has_routes || !is_mostly_travel()) return;
    shaped_ = go_on_from(spend(kRoutesShare, kRoutes, [&](Annealing& annealing) {
      return search_routes(problem_, best_.visits, fleet(), annealing, random_);
    }));
  }

  void forest() {
    const Effort& effort = recipe_.effort;
    const double steps = std::min<double>(effort.steps, effort.seconds * kStepsPerSecond);
    if (shaped_ || is_large(problem_) || robots_work_alone() || is_one_tour()) return;
    if (steps < kShortestForestRun * problem_.num_tasks()) return;
    shaped_ = go_on_from(spend(recipe_.coarse_share, kForest, [&](Annealing& annealing) {
      return search_forest(problem_, best_.visits, annealing, random_);
    }));
  }

  void flow() {
    if (binding_ & kDamage) {
      anneal_flow(1, kDamageFactor * recipe_.temperature);
      return;
    }
    if (is_one_tour()) return;
    double first = shaped_ ? kAfterShaping : recipe_.temperature;
    if (!shaped_ && (binding_ & kTightDeadlines))
      first *= is_large(problem_) ? kLargeShapingFactor : kShapingFactor;
    const double in_tours = share_in_tours(*network_);
    const Visits visits = anneal_flow(1 - (kToursShare + kPolishShare) * in_tours, first);
    if (in_tours > 0) go_on_from(visits);
  }

  void tours() {
    if (share_in_tours(*network_) == 0) return;
    const double share = is_one_tour() ? kOneTourShare : kToursShare / (kToursShare + kPolishShare);
    const auto shorten = [&](Annealing& steps) { return search_tours(*network_, steps, random_); };
    if (go_on_from(spend(share, kFlow, shorten))) anneal_flow(1, 0);
  }

  void general() {
    if (network_ && reserved_ == 0) return;  // the flow models every rule that the mission has
    reserved_ = 0;
    // A move changes about one trip.
    unit_ = 1.0 / std::max<double>(
                      {1.0 * problem_.num_tasks(), 1.0 * best_.visits.size(), 1.0 * best_.refills});
    // A large plan gets too few steps to cool again.
    const bool shapes = (binding_ & kDamage) && !is_large(problem_);
    judge(spend(1, shapes ? kGeneralByDamage : kGeneral, [&](Annealing& annealing) {
      return search_crews(problem_, best_, fleet(), annealing, random_);
    }));
  }

  bool robots_work_alone() const {
    return parallelism(best_) >= std::max(kLeastParallelism, best_.robots_used / 2.0);
  }
  // Whether the work takes less time than the ways from each task to the nearest.
  bool is_mostly_travel() const {
    double surplus = 0;
    for (const Visit& visit : best_.visits) {
      const Kind& kind = problem_.kind(visit.kind);
      surplus += problem_.length(problem_.neighbours(visit.task)[0], visit.task) * kind.pace;
      surplus -= problem_.task(visit.task).demand / kind.ability;
    }
    return surplus > 0;
  }
  bool is_one_tour() const { return recipe_.robots == 1 && share_in_tours(*network_) == 1; }
  std::vector<int> fleet() const { return fleet_of(problem_, best_, recipe_.robots, preference_); }

  Visits anneal_flow(double share, double first) {
    const double last = std::max(kFlow.last, first / kMostCooling);
    return judge(spend(share, first, last, [&](Annealing& annealing) {
      return search_network(*network_, annealing, random_, recipe_.threads);
    }));
  }

  template <class Search>
  Visits spend(double share, Temperatures temperatures, const Search& search) {
    return spend(share, temperatures.factor * recipe_.temperature, temperatures.last, search);
  }

  template <class Search>
  Visits spend(double share, double first, double last, const Search& search) {
    const Effort& whole = recipe_.effort;
    const double steps = whole.steps * (1 - reserved_) - evaluations_;
    const double seconds = end_ - halt_.elapsed() - (end_ < kNever ? reserved_ * whole.seconds : 0);
    if (share * steps < 1 || seconds <= 0 || halt_.due()) return {};
    Annealing annealing({static_cast<std::int64_t>(steps * share), seconds * share},
                        unit_ * std::max(first, last), unit_ * last, halt_);
    Visits found = search(annealing);
    evaluations_ += annealing.taken();
    return found;
  }

  Visits judge(Visits visits) {
    if (!visits.empty()) keep_better(best_, evaluate(problem_, visits));
    return visits;
  }

  // Returns false if the visits make no flow.
  bool go_on_from(const Visits& visits) {
    if (visits.empty()) return false;
    Network network(problem_, visits, recipe_.robots);
    if (!network.feasible()) return false;
    if (network.score().beats(best_.score)) judge(network.visits());
    network_ = std::move(network);
    return true;
  }

  const Problem& problem_;
  const Recipe& recipe_;
  const std::vector<int>& preference_;
  const Halt& halt_;
  const double end_;  // on the halt's clock
  Random random_;
  Plan best_;
  std::optional<Network> network_;  // the last proposal
  const unsigned binding_;
  bool shaped_ = false;  // whether a coarser search has run before the flow
  double unit_ = 0;      // of temperature, as a share of the cost
  double reserved_ = 0;  // for the general search, as a share of the effort
  std::int64_t evaluations_ = 1;
};

}  // namespace

bool fits_flow(const Problem& problem, const Plan& plan) {
  return flow_of(problem, plan, plan.robots_used).has_value();
}

Offspring breed(const Problem& problem, const Recipe& recipe, const std::vector<int>& preference,
                const Halt& halt, bool urgent) {
  if (!urgent && halt.due()) return {};
  const double end = halt.elapsed() + recipe.effort.seconds;
  const std::vector<int> fleet(preference.begin(), preference.begin() + recipe.robots);
  Plan plan =
      recipe.parent
          ? resize(problem, *recipe.parent, recipe.robots, preference, recipe.seed, halt)
          : first_plan(problem, fleet, recipe.crew_size_factor, recipe.threads, halt, urgent);
  if (!plan.score.exists() || recipe.effort.steps <= 1 || halt.due())
    return {std::move(plan), 1, {}};
  return Improvement(problem, recipe, preference, halt, end, std::move(plan)).run();
}

}  // namespace mompda
