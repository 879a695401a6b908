#include "search/forest/forest_search.h"

#include <algorithm>
#include <utility>

#include "common/self_check.h"
#include "search/forest/forest.h"
#include "search/forest/forest_moves.h"

namespace mompda {
namespace {

constexpr int kStepCost = 8;          // in steps of the flow search
constexpr std::size_t kMostOut = 20;  // tasks; a move that leaves more is given up

// Each crew follows the most of its robots.
Layout main_streams(const Problem& problem, const Visits& visits) {
  const int tasks = problem.num_tasks();
  Layout layout{std::vector<int>(tasks, kEnd), {}};
  std::vector<int> most(tasks);  // at first, the robots that finish there
  for (const Leg& leg : visits) {
    most[leg.task] += leg.count;
    if (leg.origin < tasks) most[leg.origin] -= leg.count;
  }
  for (const Leg& leg : visits) {
    if (leg.origin >= tasks) {
      layout.teams.push_back({problem.depot_at(leg.origin), leg.count, leg.task});
    } else if (leg.count > most[leg.origin]) {
      most[leg.origin] = leg.count;
      layout.successors[leg.origin] = leg.task;
    }
  }
  return layout;
}

// Sends the strongest crews that fit on to a task that none can finish alone.
bool gather(const Problem& problem, const Forest& forest, int task, Layout& layout) {
  std::vector<int> roots = forest.roots();
  std::stable_sort(roots.begin(), roots.end(),
                   [&](int a, int b) { return forest.node(a).ability > forest.node(b).ability; });
  double ability = 0;
  int room = problem.task(task).max_crew;
  for (int root : roots) {
    if (forest.node(root).robots > room) continue;
    room -= forest.node(root).robots;
    layout.next(root) = task;
    if (outpaces(ability += forest.node(root).ability, problem.task(task).growth_rate)) return true;
  }
  return false;
}

// Finds a place for every task that the layout leaves short-handed.
bool complete(const Problem& problem, Forest& forest, Layout& layout) {
  for (int round = 0; round <= problem.num_tasks(); ++round) {
    std::vector<int> out;
    forest.lay_out(layout, out);
    if (out.empty()) return forest.cost() < kNever;
    const auto stuck =
        std::find_if_not(out.begin(), out.end(), [&](int task) { return forest.insert(task); });
    forest.update(layout);
    if (stuck != out.end() && !gather(problem, forest, *stuck, layout)) break;
  }
  return false;
}

Layout anneal(const Problem& problem, Forest forest, Layout layout, Annealing& annealing,
              Random& random) {
  Forest trial = forest;
  Layout best = layout, changed;
  double record = forest.cost();
  ForestMoves moves(problem, forest, random);
  std::vector<int>& out = moves.out();
  while (annealing.step(kStepCost)) {
    annealing.charge(problem.num_tasks() / kStepCost);
    changed = layout;
    if (!moves.draw(changed)) continue;
    trial.lay_out(changed, out);
    if (out.size() > kMostOut) continue;
    moves.sort_out();
    const double allowed = forest.cost() * (1 + annealing.tolerance(random));
    const auto fits = [&](int task) { return trial.cost() <= allowed && trial.insert(task); };
    if (!std::all_of(out.begin(), out.end(), fits) || !(trial.cost() <= allowed)) continue;
    trial.update(changed);
    std::swap(forest, trial);
    std::swap(layout, changed);
    if (kSelfChecks) {
      out.clear();
      trial.lay_out(layout, out);
      check_same(forest.cost(), trial.cost(), trial.cost(), "the forest's cost");
    }
    if (forest.cost() < record) {
      record = forest.cost();
      best = layout;
    }
  }
  return best;
}

Visits visits_of(const Problem& problem, Forest& forest, const Layout& layout) {
  std::vector<int> out;
  forest.lay_out(layout, out);
  if (!out.empty()) return {};
  std::vector<Visits> by_task(problem.num_tasks());
  for (const Team& team : layout.teams) {
    int origin = problem.place_of(team.depot);
    for (int task = team.next; task != kEnd; task = layout.successors[task]) {
      by_task[task].push_back({{origin, task, problem.depot(team.depot).kind, team.robots}});
      origin = task;
    }
  }
  Visits visits;
  for (int task : forest.task_order())
    visits.insert(visits.end(), by_task[task].begin(), by_task[task].end());
  return visits;
}

}  // namespace

Visits search_forest(const Problem& problem, const Visits& start, Annealing& annealing,
                     Random& random) {
  Layout layout = main_streams(problem, start);
  Forest forest(problem);
  if (!complete(problem, forest, layout)) return {};
  return visits_of(problem, forest, anneal(problem, forest, layout, annealing, random));
}

}  // namespace mompda
