#include "search/flow/walk.h"

#include <algorithm>
#include <cmath>

namespace mompda {
namespace {

// A batch grows while it succeeds, until timing it costs about as much as drawing it.
constexpr double kBatchGrowth = 0.5, kBatchCut = 0.6, kRetimedPerMove = 32;
constexpr int kLongestBlunt = 700;       // steps a task at the first exponent; more gain nothing
constexpr int kStepsPerLook = 256;       // at whether a refresh is due
constexpr int kTasksPerRefreshMove = 8;  // prices are stale after a move for every so many tasks
constexpr int kEditsPerStep = 16;        // or retimed tasks; so many take as long as a whole step
constexpr double kRunningMeanWeight = 1.0 / 16;

// The cost starts as a blunt measure of all finishing times and ends as nearly the makespan. A
// plain sum would be too blunt: it leaves robots idle. The curves are the best of those tried.
constexpr double kFirstDoublings = 1.8, kCurve = 1.6, kMoreDoublings = 7;
constexpr double kLargeFirstDoublings = 1, kLargeCurve = 2.5;

int norm_exponent_at(const Problem& problem, const Annealing& annealing) {
  const double progress = annealing.progress();
  if (!is_large(problem)) return exponent_at(progress, kFirstDoublings, kMoreDoublings, kCurve);
  const int least = annealing.taken() / problem.num_tasks() < kLongestBlunt ? 2 : 4;
  return std::max(least, exponent_at(progress, kLargeFirstDoublings, kMoreDoublings, kLargeCurve));
}

}  // namespace

bool Walk::run(Annealing& annealing, std::int64_t steps, const std::atomic<bool>* stop) {
  bool running = true;
  for (std::int64_t step = 1; step <= steps && (running = annealing.step()); ++step) {
    if (const Move* move = proposer_.draw(annealing))
      submit(*move, proposer_.tolerance(), annealing);
    annealing.charge(proposer_.edits() / kEditsPerStep);
    if (annealing.taken() % kStepsPerLook == 0 && refresh_is_due(annealing)) take_stock(annealing);
    if (stop && stop->load(std::memory_order_relaxed)) break;
  }
  make_waiting(annealing);
  return running;
}

bool Walk::refresh_is_due(const Annealing& annealing) const {
  const Problem& problem = network_.problem();
  return network_.norm().exponent() != norm_exponent_at(problem, annealing) ||
         (problem.rules().deadlines &&
          annealing.progress() > adapted_at_ + LatenessWeights::kLongestPause);
}

void Walk::take_stock(const Annealing& annealing) {
  made_ = 0;
  if (annealing.progress() > adapted_at_ + LatenessWeights::kLongestPause) {
    network_.adapt_weights(annealing.progress() - adapted_at_);
    adapted_at_ = annealing.progress();
  }
  network_.refresh(norm_exponent_at(network_.problem(), annealing));
  if (network_.confined()) return;
  if (const Score score = network_.score(); score.beats(best_score_)) {
    best_ = network_.visits();
    best_score_ = score;
  }
}

// Where a move retimes much of the mission, several wait to be timed together.
void Walk::submit(const Move& move, double tolerance, Annealing& annealing) {
  if (batch_ < 2 && waiting_ == 0) {
    if (network_.stage(move)) commit(1, tolerance, annealing);
    return;
  }
  if (waiting_ == queue_.size()) queue_.emplace_back();
  queue_[waiting_].move = move;
  queue_[waiting_].tolerance = tolerance;
  if (++waiting_ >= static_cast<std::size_t>(batch_)) make_waiting(annealing);
}

void Walk::make_waiting(Annealing& annealing) {
  int staged = 0;
  double tolerance = 0;
  for (std::size_t index = 0; index < waiting_; ++index) {
    if (!network_.stage(queue_[index].move)) continue;
    ++staged;
    tolerance += queue_[index].tolerance;
  }
  waiting_ = 0;
  if (staged > 0) commit(staged, tolerance, annealing);
}

void Walk::commit(int moves, double tolerance, Annealing& annealing) {
  const bool made = network_.commit(network_.allowance(tolerance));
  annealing.charge(network_.retimed() / kEditsPerStep);
  if (made) {
    made_ += moves;
    retimed_ += (static_cast<double>(network_.retimed()) - retimed_) * kRunningMeanWeight;
  }
  batch_ = made ? batch_ + kBatchGrowth : batch_ * kBatchCut;
  batch_ = std::max(1.0, std::min(batch_, retimed_ / kRetimedPerMove));
  if (made_ > network_.num_ranks() / kTasksPerRefreshMove) take_stock(annealing);
}

}  // namespace mompda
