#include "search/general/crew_search.h"

#include "search/general/crew_moves.h"
#include "search/general/timetable.h"

namespace mompda {
namespace {

// The cost starts as a blunt measure of all finishing times and ends as nearly the makespan.
int squarings_at(double progress) { return static_cast<int>(1 + 6 * progress * progress); }

}  // namespace

Solution search_crews(const Problem& problem, Solution start, Annealing& annealing,
                      Random& random) {
  Timetable timetable(problem, *start.assignment);
  CrewMoves moves(timetable, random);
  Solution best = std::move(start);
  const int commits_per_refresh = 1 + problem.num_tasks() / 4;
  int commits = 0;
  const auto take_stock = [&] {
    commits = 0;
    timetable.refresh(squarings_at(annealing.progress()));
    if (timetable.summary().better_than(best)) best = timetable.solution();
  };
  take_stock();
  while (annealing.step()) {
    if (annealing.taken() % 4096 == 0) take_stock();
    if (!moves.draw()) continue;
    if (timetable.attempt(annealing.tolerance(random)) && ++commits == commits_per_refresh)
      take_stock();
    annealing.charge(timetable.effort() / 32);
  }
  take_stock();
  return best;
}

}  // namespace mompda
