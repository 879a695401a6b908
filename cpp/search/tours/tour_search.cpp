#include "search/tours/tour_search.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "search/flow/network.h"
#include "search/tours/tour.h"

namespace mompda {
namespace {

constexpr std::size_t kShortest = 16;          // tasks; the flow's own moves order fewer as well
constexpr int kLookCost = 4, kKickCost = 200;  // in steps of the network search

struct Run {
  int start, end;
  std::vector<int> tasks;
};

// Whether the robots that serve one place are just those that serve another.
bool follows(const Network& network, int place, int task) {
  const auto from_place = [&](const Network::Link& link) { return link.place == place; };
  const auto to_task = [&](const Network::Link& link) { return link.place == task; };
  const Network::Node &before = network.node(place), &after = network.node(task);
  return std::all_of(after.in.begin(), after.in.end(), from_place) &&
         (place >= network.problem().num_tasks() ||
          std::all_of(before.out.begin(), before.out.end(), to_task));
}

std::vector<Run> runs_of(const Network& network) {
  const Problem& problem = network.problem();
  std::vector<Run> runs;
  std::vector<char> seen(problem.num_tasks());
  for (int rank = 0; rank < problem.num_tasks(); ++rank) {
    int task = network.task_at(rank);
    const Network::Node& first = network.node(task);
    Run run{first.in[0].place, -1, {}};
    if (seen[task] || !follows(network, run.start, task)) continue;
    double growth = kNegligibleGrowth * (first.surplus + problem.task(task).growth_rate);
    while (task != network.sink()) {
      seen[task] = true;
      const int next = network.node(task).out[0].place;
      growth -= problem.task(task).growth_rate;
      if (growth < 0 || problem.task(task).deadline < kNever || !follows(network, task, next)) {
        run.end = task;
        break;
      }
      run.tasks.push_back(std::exchange(task, next));
    }
    const Kind& kind = problem.kind(first.in[0].kind);
    if (task == network.sink() && kind.returns) run.end = kind.home;
    if (run.tasks.size() >= kShortest) runs.push_back(std::move(run));
  }
  return runs;
}

}  // namespace

double share_in_tours(const Network& network) {
  if (!network.problem().symmetric() || !network.feasible()) return 0;
  double tasks = 0;
  for (const Run& run : runs_of(network)) tasks += static_cast<double>(run.tasks.size());
  return tasks / network.problem().num_tasks();
}

Visits search_tours(const Network& network, Annealing& annealing, Random& random) {
  const Problem& problem = network.problem();
  const std::vector<Run> runs = runs_of(network);
  std::vector<Tour> tours;
  std::vector<int> lots;  // a tour's index for each of its tasks
  for (const Run& run : runs) {
    lots.insert(lots.end(), run.tasks.size(), static_cast<int>(tours.size()));
    tours.emplace_back(problem, run.start, run.tasks, run.end);
    while (annealing.step(kLookCost) && tours.back().improve()) continue;
  }
  while (!tours.empty() && annealing.step(kKickCost)) tours[random.pick(lots)].kick(random);

  std::vector<int> image(problem.num_places());
  std::iota(image.begin(), image.end(), 0);
  for (std::size_t index = 0; index < runs.size(); ++index) {
    const std::vector<int> tasks = tours[index].tasks();
    for (std::size_t stop = 0; stop < tasks.size(); ++stop)
      image[runs[index].tasks[stop]] = tasks[stop];
  }
  Visits visits = network.visits();
  for (Visit& visit : visits) {
    visit.origin = image[visit.origin];
    visit.task = image[visit.task];
  }
  return visits;
}

}  // namespace mompda
