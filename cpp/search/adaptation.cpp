#include "search/adaptation.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/random.h"
#include "evaluator/evaluator.h"
#include "search/dispatcher.h"
#include "search/flow/insertion.h"
#include "search/flow/network.h"

namespace mompda {
namespace {

using Itineraries = std::vector<Itinerary>;

constexpr double kLeastSurplus = 0.05;  // of a robot's ability, for a crew that cannot spare it
constexpr double kNewCrewFactor = 1.5;  // its ability over the growth: enough, but not many
constexpr double kLuck = 0.5;           // the share by which a robot's worth is misjudged

double ability_of(const Problem& problem, const Itinerary& robot) {
  return problem.kind(problem.depot(robot.depot).kind).ability;
}

std::vector<double> crew_abilities(const Problem& problem, const Itineraries& robots) {
  std::vector<double> crews(problem.num_tasks());
  for (const Itinerary& robot : robots) {
    for (const auto& entry : robot.entries) crews[entry.task] += ability_of(problem, robot);
  }
  return crews;
}

// Takes away the robots that their crews miss least, give or take some luck.
void dismiss(const Problem& problem, Itineraries& robots, std::size_t kept, Random& random,
             const Halt& halt) {
  std::vector<double> crews = crew_abilities(problem, robots);
  while (robots.size() > kept && !halt.due()) {
    auto chosen = robots.begin();
    double least = kNever;
    for (auto robot = robots.begin(); robot != robots.end(); ++robot) {
      const double ability = ability_of(problem, *robot);
      double loss = 0;
      for (const auto& entry : robot->entries) {
        const double surplus = crews[entry.task] - ability - problem.task(entry.task).growth_rate;
        const double weight = problem.objective().damage ? problem.task(entry.task).weight : 1;
        loss += weight * ability / std::max(surplus, kLeastSurplus * ability);
      }
      loss *= 1 + kLuck * random.unit();
      if (loss < least) {
        least = loss;
        chosen = robot;
      }
    }
    for (const auto& entry : chosen->entries) crews[entry.task] -= ability_of(problem, *chosen);
    robots.erase(chosen);
  }
  robots.resize(kept);
}

std::vector<int> depots_of(const Itineraries& robots) {
  std::vector<int> fleet;
  for (const Itinerary& robot : robots) fleet.push_back(robot.depot);
  return fleet;
}

// Each new robot goes along with one that finishes late, to the tasks that have room for it.
void enlist(const Problem& problem, Itineraries& robots, const std::vector<int>& fleet,
            const std::vector<int>& ranks, Random& random) {
  std::vector<int> crews(problem.num_tasks());
  for (const Itinerary& robot : robots) {
    for (const auto& entry : robot.entries) ++crews[entry.task];
  }
  const std::size_t veterans = robots.size();
  while (veterans > 0 && robots.size() < fleet.size()) {
    const auto& one = robots[random.below(veterans)].entries;
    const auto& other = robots[random.below(veterans)].entries;
    const bool ends_later = ranks[one.back().task] > ranks[other.back().task];
    Itinerary newcomer{fleet[robots.size()], {}};
    for (const auto& entry : ends_later ? one : other) {
      if (crews[entry.task] == problem.task(entry.task).max_crew) continue;
      ++crews[entry.task];
      newcomer.entries.push_back(entry);
    }
    robots.push_back(std::move(newcomer));
  }
}

std::vector<int> ranks_in(const std::vector<int>& order) {
  std::vector<int> ranks(order.size());
  for (std::size_t rank = 0; rank < order.size(); ++rank)
    ranks[order[rank]] = static_cast<int>(rank);
  return ranks;
}

// Drops the visits that are barred, and those to a task whose crew is then too weak, unless a robot
// ends by holding it. Returns those of the tasks that must be finished.
std::vector<int> drop_useless(const Problem& problem, Itineraries& robots,
                              const std::vector<int>& order) {
  const auto drop = [](auto& entries, const auto& useless) {
    entries.erase(std::remove_if(entries.begin(), entries.end(), useless), entries.end());
  };
  for (Itinerary& robot : robots) {
    drop(robot.entries, [&](const auto& entry) {
      const int kind = problem.depot(robot.depot).kind;
      return problem.travel(kind, problem.place_of(robot.depot), entry.task) == kNever;
    });
  }
  const std::vector<double> crews = crew_abilities(problem, robots);
  const auto weak = [&](int task) {
    return !outpaces(crews[task], problem.task(task).growth_rate);
  };
  for (Itinerary& robot : robots) {
    if (robot.entries.empty()) continue;
    const int last = robot.entries.back().task;
    const int held = problem.task(last).is_optional() ? last : -1;
    drop(robot.entries, [&](const auto& entry) { return weak(entry.task) && entry.task != held; });
  }
  std::vector<int> tasks;
  std::copy_if(order.begin(), order.end(), std::back_inserter(tasks),
               [&](int task) { return weak(task) && !problem.task(task).is_optional(); });
  return tasks;
}

// The flow's prices tell where each of the `crewless` tasks costs least.
Plan by_insertion(const Problem& problem, const Itineraries& robots, const std::vector<int>& order,
                  const std::vector<int>& crewless, int robot_limit, const Halt& halt) {
  Visits visits;
  for (const Itinerary& robot : robots) {
    int origin = problem.place_of(robot.depot);
    for (const auto& entry : robot.entries) {
      visits.push_back({{origin, entry.task, problem.depot(robot.depot).kind, 1}});
      origin = entry.task;
    }
  }
  Network network(problem, visits, order, robot_limit);
  if (!network.feasible()) return {};
  for (int task : crewless) {
    if (halt.due() || !insert(network, task)) return {};
  }
  return evaluate(problem, network.visits());
}

// Every crew that can finish stays as it is, less the last to come if it is too large. Other tasks
// get the robots that can come first. An optional task that is left or held stays so.
Plan by_dispatch(const Problem& problem, const Itineraries& robots, const std::vector<int>& order,
                 const std::vector<int>& fleet, const Halt& halt) {
  std::vector<Visits> crews(problem.num_tasks());
  for (int robot = 0; robot < static_cast<int>(robots.size()); ++robot) {
    for (const auto& entry : robots[robot].entries)
      crews[entry.task].push_back({{}, robot, entry.instructions});
  }
  Dispatcher dispatcher(problem, groups_at_start(problem, fleet, true));
  for (int task : order) {
    const auto ends_here = [&](const Visit& visit) {
      return robots[visit.robot].entries.back().task == task;
    };
    const bool may_hold = problem.task(task).is_optional() &&
                          std::all_of(crews[task].begin(), crews[task].end(), ends_here);
    if (dispatcher.serve(task, crews[task], may_hold) < kNever || may_hold) continue;
    if (halt.due()) return {};
    dispatcher.serve(task, kNewCrewFactor * problem.task(task).growth_rate);
    if (dispatcher.overflowed()) return {};
  }
  return evaluate(problem, dispatcher.visits());
}

std::vector<int> filled_up(std::vector<int> fleet, int robots, const std::vector<int>& preference) {
  std::map<int, int> taken;  // by depot
  for (int depot : fleet) ++taken[depot];
  for (int depot : preference) {
    if (static_cast<int>(fleet.size()) >= robots) break;
    if (--taken[depot] < 0) fleet.push_back(depot);
  }
  return fleet;
}

}  // namespace

Itinerary itinerary_of(const Problem& problem, int depot, const std::vector<int>& stops,
                       bool strict) {
  const bool has_battery = problem.kind(problem.depot(depot).kind).endurance < kNever;
  const Refill unless_told = strict ? Refill::kNothing : Refill::kIfShort;
  std::vector<Itinerary::Entry> entries;
  Refill refill = unless_told;
  for (int place : stops) {
    require(place >= 0, "a route's stop is out of range");
    if (problem.is_task(place)) {
      if (entries.empty() || entries.back().task != place) entries.push_back({place, {refill}});
      if (strict) ++entries.back().instructions.most_trips;
      refill = unless_told;
      continue;
    }
    const int station = problem.station_at(place);
    require(station >= 0 && station < problem.num_stations(), "a route's stop is out of range");
    const bool charges = has_battery && problem.station(station).energy;
    refill = charges || refill == Refill::kEnergy ? Refill::kEnergy : Refill::kPayload;
  }
  for (auto entry = entries.rbegin(); has_battery && entry != entries.rend(); ++entry) {
    if (entry->instructions.refill != Refill::kNothing) break;
    entry->instructions.refill = Refill::kNeverAgain;
  }
  return {depot, std::move(entries)};
}

std::vector<int> fleet_of(const Problem& problem, const Plan& plan, int robots,
                          const std::vector<int>& preference) {
  std::vector<int> fleet;
  for (const Route& route : routes_of(problem, plan.visits)) fleet.push_back(route.depot);
  return filled_up(fleet, robots, preference);
}

Plan adopt(const Problem& problem, Itineraries itineraries, const std::vector<int>& order,
           int robots, const std::vector<int>& preference, const Halt& halt) {
  const std::vector<int> ranks = ranks_in(order);
  for (Itinerary& robot : itineraries) {
    auto& entries = robot.entries;
    std::stable_sort(entries.begin(), entries.end(),
                     [&](auto& a, auto& b) { return ranks[a.task] < ranks[b.task]; });
    const auto same = [](auto& a, auto& b) { return a.task == b.task; };
    entries.erase(std::unique(entries.begin(), entries.end(), same), entries.end());
  }
  const std::vector<int> crewless = drop_useless(problem, itineraries, order);
  if (!crewless.empty() && !problem.rules().supplies) {
    Plan plan = by_insertion(problem, itineraries, order, crewless, robots, halt);
    if (plan.score.exists()) return plan;
  }
  const std::vector<int> fleet = filled_up(depots_of(itineraries), robots, preference);
  return by_dispatch(problem, itineraries, order, fleet, halt);
}

Plan resize(const Problem& problem, const Plan& parent, int robots,
            const std::vector<int>& preference, std::uint64_t seed, const Halt& halt) {
  // The general search finds idle robots the tasks that are left.
  if (parent.robots_used == robots || (parent.robots_used < robots && parent.score.tasks_left > 0))
    return parent;
  Random random(~seed);  // the searches use the seed itself
  Itineraries itineraries;
  for (const Route& route : routes_of(problem, parent.visits)) {
    Itinerary& robot = itineraries.emplace_back(Itinerary{route.depot, {}});
    for (int index : route.visits)
      robot.entries.push_back({parent.visits[index].task, parent.visits[index].instructions});
  }
  const std::vector<int> order = task_order(problem, parent.visits);
  if (robots < parent.robots_used) dismiss(problem, itineraries, robots, random, halt);
  const std::vector<int> fleet = filled_up(depots_of(itineraries), robots, preference);
  enlist(problem, itineraries, fleet, ranks_in(order), random);
  const std::vector<int> crewless = drop_useless(problem, itineraries, order);
  if (parent.refills == 0 && parent.score.tasks_left == 0) {
    Plan plan = by_insertion(problem, itineraries, order, crewless, robots, halt);
    // Without these rules, an insertion fails only where a dispatch would too.
    const bool may_do_better = problem.rules().supplies || problem.rules().max_crew;
    if (plan.score.tasks_left == 0 && (plan.score.exists() || !may_do_better)) return plan;
  }
  return by_dispatch(problem, itineraries, order, fleet, halt);
}

}  // namespace mompda
