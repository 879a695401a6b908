#include "search/general/crew_search.h"

#include <utility>

#include "search/general/crew_moves.h"
#include "search/general/timetable.h"

namespace mompda {
namespace {

constexpr double kRounding = 1e-9;
constexpr int kTripsPerStep = 32;  // so many take as long to time as a whole step
// The timetable is refreshed after so many steps a task. A move that is kept counts as several.
constexpr int kStepsPerRefresh = 16, kStepsPerKept = 8;
// A score that has no gain for this share of a run is in a trap. Late in the run it has only
// settled.
constexpr double kLongestStandstill = 0.06, kLastRestart = 0.6;
// One robot with a rare skill may set the makespan, so the norm is sharp from the start.
constexpr double kFirstDoublings = 4, kMoreDoublings = 3;

struct Best {
  Visits visits;
  Score score;
};

// Returns false if the run is over, and true if it should start again.
bool anneal(Timetable timetable, Best& best, Annealing& annealing, Random& random) {
  CrewMoves moves(timetable, random);
  Score score = timetable.score();
  double refreshed_at = annealing.progress();
  double changed_at = refreshed_at;
  int stale = 0;
  // For damage, the worst runs are those that start again.
  const bool restarts = !timetable.problem().objective().damage;
  timetable.refresh(exponent_at(refreshed_at, kFirstDoublings, kMoreDoublings), 0);
  while (annealing.step()) {
    if (++stale > kStepsPerRefresh * timetable.problem().num_tasks()) {
      const double now = annealing.progress();
      if (restarts && now > changed_at + kLongestStandstill && now < kLastRestart) return true;
      timetable.refresh(exponent_at(now, kFirstDoublings, kMoreDoublings), now - refreshed_at);
      refreshed_at = now;
      stale = 0;
      if (!moves.tidy_up()) continue;
    } else if (!moves.draw()) {
      continue;
    }
    const bool kept = timetable.attempt(annealing.tolerance(random));
    annealing.charge(timetable.effort() / kTripsPerStep);
    if (!kept) continue;
    stale += kStepsPerKept;
    const Score before = std::exchange(score, timetable.score());
    if (score.beats(before, kRounding)) changed_at = annealing.progress();
    if (score.beats(best.score)) best = {timetable.visits(), score};
  }
  return false;
}

}  // namespace

Visits search_crews(const Problem& problem, const Plan& start, const std::vector<int>& fleet,
                    Annealing& annealing, Random& random) {
  Best best{start.visits, start.score};
  while (anneal({problem, start, fleet}, best, annealing, random)) continue;
  return best.visits;
}

}  // namespace mompda
