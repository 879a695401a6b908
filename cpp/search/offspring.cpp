#include "search/offspring.h"

#include <algorithm>
#include <utility>

#include "common/parallel.h"
#include "search/adaptation.h"
#include "search/annealing.h"
#include "search/construction.h"
#include "search/flow/moves/moves.h"
#include "search/flow/network.h"
#include "search/flow/network_search.h"
#include "search/forest/forest_search.h"
#include "search/general/crew_search.h"
#include "search/general/staffing.h"
#include "search/tour_splitting.h"
#include "search/tours/tour_search.h"

namespace mompda {
namespace {

// Temperatures, in the unit of Recipe::heat. A forest's moves are coarser, so it runs hotter.
constexpr double kCold = 0.001, kForestCold = 0.06, kCrewCold = 0.008;
constexpr double kHeatAfterForest = 0.017;
constexpr double kMostCooling = 70;                 // the flow's first temperature over its last
constexpr double kForestHeat = 8, kCrewHeat = 1.5;  // times the recipe's

constexpr double kTourShare = 0.4;  // of the effort, where every task lies in a tour
constexpr int kMostFinders = 4;     // threads; more would be done long before the greedy plan

constexpr double kFlowRate = 0.8;    // of the offspring of a plan in which no limit binds
constexpr double kWholeFleet = 1e6;  // a boldness

Solution first_flow(const Problem& problem, const Recipe& recipe,
                    const std::vector<int>& preference, const Halt& halt, bool urgent) {
  std::vector<int> fleet(problem.num_depots());
  for (int robot = 0; robot < recipe.robots; ++robot) ++fleet[preference[robot]];
  const auto build = [&] {
    return construct(problem, fleet, recipe.boldness, urgent ? nullptr : &halt);
  };
  if (!is_large(problem)) return build();  // the forest search soon replaces these routes
  Solution greedy;
  // Meanwhile any other threads find the neighbours, which the tour will need.
  const int to_find = recipe.threads > 1 ? problem.num_tasks() : 0;
  in_parallel(1 + to_find, std::min(recipe.threads, kMostFinders), [&](std::size_t job) {
    if (job == 0)
      greedy = build();
    else if (!halt.due())
      problem.neighbours(static_cast<int>(job) - 1);
  });
  if (greedy.makespan == kNever) return greedy;
  Solution split = split_tour(problem, fleet, greedy.makespan, halt);
  return split.better_than(greedy) ? split : greedy;
}

Solution starting_point(const Problem& problem, const Recipe& recipe,
                        const std::vector<int>& preference, Random& random, const Halt& halt,
                        bool urgent) {
  if (recipe.parent) {
    if (recipe.parent->robots_used == recipe.robots) return *recipe.parent;
    return resize(problem, *recipe.parent, recipe.robots, preference, random, halt);
  }
  return first_flow(problem, recipe, preference, halt, urgent);
}

bool any_barred(const Problem& problem) {
  for (int kind = 0; kind < problem.num_kinds(); ++kind)
    if (!problem.kind(kind).barred.empty()) return true;
  return false;
}

// Ignores any limits.
Offspring breed_flow(const Problem& problem, const Recipe& recipe,
                     const std::vector<int>& preference, const Halt& halt, bool urgent) {
  const double deadline = halt.elapsed() + recipe.effort.seconds;
  Random random(recipe.seed);
  Offspring child{starting_point(problem, recipe, preference, random, halt, urgent), 1};
  Solution& plan = child.solution;
  if (plan.makespan == kNever || recipe.effort.steps <= 1 || halt.due()) return child;

  // Gives a search a share of the effort that is left.
  const auto spend = [&](double share, double hot, double cold, const auto& search) {
    const double steps = static_cast<double>(recipe.effort.steps - child.evaluations);
    if (share == 0 || halt.due()) return;
    Annealing annealing(
        {static_cast<std::int64_t>(steps * share), (deadline - halt.elapsed()) * share},
        std::max(hot, cold), cold, halt);
    Solution found = search(annealing);
    child.evaluations += annealing.taken();
    if (found.makespan < kNever) plan = std::move(found);
  };
  Network network(problem, plan.legs, task_order(plan), recipe.robots);
  const double in_tours = share_in_tours(network);
  const bool one_tour = in_tours == 1 && recipe.robots == 1;
  // Temperatures in this unit mean the same whatever the mission's size and units.
  const double unit = std::clamp(network.travel_share(), 0.05, 1.0) / problem.num_tasks();
  const double forest_share = one_tour || any_barred(problem) ? 0 : recipe.forest_share;
  const auto forest = [&](Annealing& annealing) {
    return search_forest(problem, plan, annealing, random);
  };
  const auto tours = [&](Annealing& annealing) {
    return search_tours(problem, plan, annealing, random);
  };
  const auto flow = [&](Annealing& annealing) {
    return network.feasible() ? search_network(network, annealing, random, recipe.threads)
                              : Solution();
  };
  const auto adopt_plan = [&] {
    network = Network(problem, plan.legs, task_order(plan), recipe.robots);
  };

  spend(forest_share, unit * kForestHeat * recipe.heat, unit * kForestCold, forest);
  if (forest_share > 0) adopt_plan();
  const double heat = forest_share > 0 ? kHeatAfterForest : recipe.heat;
  spend(one_tour ? 0 : 1 - kTourShare * in_tours, unit * heat,
        unit * std::max(kCold, heat / kMostCooling), flow);
  if (in_tours > 0) {
    spend(one_tour ? 0.95 : 0.5, 1, 1, tours);
    adopt_plan();
    spend(1, 0, unit * kCold, flow);  // evens out what the crews have gained
  }
  return child;
}

// The flow search is far quicker, and as good where no robot needs to refill.
Offspring breed_ignoring_limits(const Problem& problem, Recipe recipe,
                                const std::vector<int>& preference, const Halt& halt, bool urgent) {
  Solution parent;
  if (recipe.parent) {
    std::vector<Route> routes = recipe.parent->assignment->schedule.routes;
    for (Route& route : routes) {
      while (route.tasks.back() >= problem.num_tasks()) route.tasks.pop_back();  // its way home
    }
    parent = adopt(problem, std::move(routes), recipe.parent->assignment->order,
                   recipe.parent->robots_used, halt);
    if (parent.makespan == kNever) return {};
    recipe.parent = &parent;
  }
  Offspring child = breed_flow(problem, recipe, preference, halt, urgent);
  if (child.solution.makespan == kNever) return child;
  const Schedule schedule = schedule_of(problem, child.solution);
  child.solution = staff(problem, draft_of(problem, schedule.routes, task_order(child.solution)),
                         recipe.boldness, nullptr);
  return child;
}

Solution first_crews(const Problem& problem, const Recipe& recipe,
                     const std::vector<int>& preference, const Halt& halt, bool urgent) {
  const Assignment fleet{{preference.begin(), preference.begin() + recipe.robots}, {}, {}, {}, 0};
  Solution plan = staff(problem, fleet, recipe.boldness, urgent ? nullptr : &halt);
  if (!plan.assignment) return plan;
  Solution other;
  if (plan.unfinished > 0)  // a fleet that moves as one finishes whatever it can
    other = staff(problem, fleet, kWholeFleet, urgent ? nullptr : &halt);
  else if (plan.assignment->refills == 0)
    other = breed_ignoring_limits(problem,
                                  {recipe.robots, nullptr, recipe.boldness, {0, kNever}, 0, 0, 0},
                                  preference, halt, false)
                .solution;
  return other.assignment && other.better_than(plan) ? other : plan;
}

bool any_returns(const Problem& problem) {
  for (int depot = 0; depot < problem.num_depots(); ++depot)
    if (problem.supply(depot).returns) return true;
  return false;
}

Offspring breed_crews(const Problem& problem, const Recipe& recipe,
                      const std::vector<int>& preference, const Halt& halt, bool urgent) {
  const double deadline = halt.elapsed() + recipe.effort.seconds;
  Random random(recipe.seed);
  const Solution* parent = recipe.parent;
  const bool slack = parent && parent->assignment->refills == 0 && parent->unfinished == 0 &&
                     parent->lateness == 0;
  Offspring child{{}, 1};
  if (slack && random.unit() < kFlowRate) {
    if (!any_returns(problem))
      return breed_ignoring_limits(problem, recipe, preference, halt, urgent);
    Recipe outward = recipe;  // the flow search does not see the way home
    outward.effort = {recipe.effort.steps / 2, recipe.effort.seconds / 2};
    child = breed_ignoring_limits(problem, outward, preference, halt, urgent);
    if (parent->robots_used == recipe.robots && parent->better_than(child.solution))
      child.solution = *parent;
  } else if (!parent) {
    child.solution = first_crews(problem, recipe, preference, halt, urgent);
  } else if (static_cast<int>(parent->assignment->depots.size()) == recipe.robots) {
    child.solution = *parent;
  } else {
    Assignment draft{
        parent->assignment->depots, parent->assignment->order, parent->assignment->parts, {}, 0};
    resize_fleet(draft, recipe.robots, preference, random);
    child.solution = staff(problem, draft, recipe.boldness, &halt);
    // The order alone may be worth more than crews that were made for another fleet.
    draft.parts.clear();
    Solution fresh = staff(problem, draft, recipe.boldness * (0.5 + 2 * random.unit()), &halt);
    if (fresh.assignment && fresh.better_than(child.solution)) child.solution = std::move(fresh);
  }
  if (!child.solution.assignment || recipe.effort.steps <= child.evaluations || halt.due())
    return child;
  const double unit = 1.0 / problem.num_tasks();
  Annealing annealing({recipe.effort.steps - child.evaluations, deadline - halt.elapsed()},
                      unit * std::max(kCrewCold, kCrewHeat * recipe.heat), unit * kCrewCold, halt);
  child.solution = search_crews(problem, std::move(child.solution), annealing, random);
  child.evaluations += annealing.taken();
  return child;
}

}  // namespace

Offspring breed(const Problem& problem, const Recipe& recipe, const std::vector<int>& preference,
                const Halt& halt, bool urgent) {
  if (!urgent && halt.due()) return {};
  return (problem.limited() ? breed_crews : breed_flow)(problem, recipe, preference, halt, urgent);
}

}  // namespace mompda
