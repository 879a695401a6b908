#include "search/flow/walk.h"

#include <algorithm>
#include <cmath>

namespace mompda {
namespace {

// A batch grows while it succeeds, until timing it costs about as much as drawing it.
constexpr double kBatchGrowth = 0.5, kBatchCut = 0.6, kRetimedPerMove = 32;
constexpr int kLongestBlunt = 700;  // steps a task at the first sharpness; more gain nothing

// The cost starts as a blunt measure of all finishing times and ends as nearly the makespan. A
// plain sum would be too blunt: it leaves robots idle.
int squarings_at(const Problem& problem, const Annealing& annealing) {
  const double progress = annealing.progress();
  if (!is_large(problem)) return static_cast<int>(1.8 + 7 * std::pow(progress, 1.6));
  const int least = annealing.taken() / problem.num_tasks() < kLongestBlunt ? 1 : 2;
  return std::max(least, static_cast<int>(1 + 7 * std::pow(progress, 2.5)));
}

}  // namespace

bool Walk::run(Annealing& annealing, std::int64_t steps, const std::atomic<bool>* stop) {
  bool running = true;
  for (std::int64_t step = 1; step <= steps && (running = annealing.step()); ++step) {
    if (const Move* move = proposer_.draw(annealing))
      submit(*move, proposer_.tolerance(), annealing);
    annealing.charge(proposer_.edits() / 16);
    if (annealing.taken() % 256 == 0 &&
        network_.sharpness() != 1 << squarings_at(network_.problem(), annealing))
      take_stock(annealing);
    if (stop && stop->load(std::memory_order_relaxed)) break;
  }
  make_waiting(annealing);
  return running;
}

void Walk::take_stock(const Annealing& annealing) {
  made_ = 0;
  network_.refresh(squarings_at(network_.problem(), annealing));
  if (!network_.confined() && network_.makespan() < best_.makespan) best_ = network_.solution();
}

// Where a move retimes much of the mission, several wait to be timed together.
void Walk::submit(const Move& move, double tolerance, Annealing& annealing) {
  if (batch_ < 2 && waiting_ == 0) {
    if (network_.stage(move)) commit(1, tolerance, annealing);
    return;
  }
  if (waiting_ == queue_.size()) queue_.emplace_back();
  queue_[waiting_].move = move, queue_[waiting_].tolerance = tolerance;
  if (++waiting_ >= static_cast<std::size_t>(batch_)) make_waiting(annealing);
}

void Walk::make_waiting(Annealing& annealing) {
  int staged = 0;
  double tolerance = 0;
  for (std::size_t index = 0; index < waiting_; ++index) {
    if (network_.stage(queue_[index].move)) ++staged, tolerance += queue_[index].tolerance;
  }
  waiting_ = 0;
  if (staged > 0) commit(staged, tolerance, annealing);
}

void Walk::commit(int moves, double tolerance, Annealing& annealing) {
  const bool made = network_.commit(network_.allowance(tolerance));
  annealing.charge(network_.retimed() / 16);
  if (made) {
    made_ += moves;
    retimed_ += (static_cast<double>(network_.retimed()) - retimed_) / 16;
  }
  batch_ = made ? batch_ + kBatchGrowth : batch_ * kBatchCut;
  batch_ = std::max(1.0, std::min(batch_, retimed_ / kRetimedPerMove));
  if (made_ > network_.num_ranks() / 8) take_stock(annealing);
}

}  // namespace mompda
