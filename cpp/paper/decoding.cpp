#include "paper/decoding.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "paper/decoder.h"
#include "search/adaptation.h"

namespace mompda {
namespace {

Plan under_all_rules(const Problem& problem, const std::vector<int>& fleet,
                     const Schedule& proposal, bool crowded) {
  std::vector<int> order(problem.num_tasks());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return proposal.completions[a] < proposal.completions[b]; });
  // Refills and smaller crews shift the times so far that the decoder cannot tell who would have
  // set out.
  const Instructions instructions{Refill::kIfShort, !problem.rules().supplies && !crowded};
  std::vector<Itinerary> robots;
  for (const Schedule::Robot& robot : proposal.robots) {
    robots.push_back({robot.depot, {}});
    for (const Stop& stop : robot.stops)
      robots.back().entries.push_back({stop.place, instructions});
  }
  const int rows = static_cast<int>(robots.size());
  return adopt(problem, std::move(robots), order, rows, fleet, Halt(kNever));
}

}  // namespace

Decoding decode(const Problem& problem, const std::vector<int>& fleet, const Matrix& matrix,
                bool repairs, bool with_schedule) {
  Decoder decoder(problem, fleet);
  Decoding result{{0, 0, repairs ? decoder.repair(matrix) : decoder.decode(matrix)}, {}, {}};
  const Problem::Rules& rules = problem.rules();
  const bool crowded = decoder.crowded();
  const bool beyond_decoder =
      rules.returns || rules.deadlines || rules.supplies || crowded || problem.objective().damage;
  if (!result.score.exists() || !beyond_decoder) {
    for (int row = 0; row < matrix.rows; ++row) result.visits.push_back(decoder.visits(row));
    if (with_schedule) result.schedule = decoder.schedule(matrix);
    return result;
  }

  const Plan plan = under_all_rules(problem, fleet, decoder.schedule(matrix), crowded);
  result.score = plan.score;
  result.visits.resize(matrix.rows);
  for (const Visit& visit : plan.visits) ++result.visits[visit.robot];
  if (!with_schedule) return result;
  result.schedule = schedule_of(problem, plan.visits);
  std::vector<Schedule::Robot>& robots = result.schedule.robots;
  for (int row = 0; row < matrix.rows; ++row) {
    if (result.visits[row] == 0) robots.insert(robots.begin() + row, {fleet[row], {}});
  }
  return result;
}

}  // namespace mompda
