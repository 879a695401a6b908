#pragma once

#include <cstdint>

#include "search/annealing.h"
#include "search/flow/moves/damage_estimator.h"
#include "search/flow/moves/estimator.h"
#include "search/flow/moves/moves.h"

namespace mompda {

// Draws moves, and picks out those that the prices say are worth timing in full.
class Proposer {
 public:
  Proposer(const Network& network, std::uint64_t seed)
      : network_(network),
        random_(seed),
        moves_(network, random_),
        estimate_(network),
        estimate_damage_(network) {}
  Proposer(const Proposer&) = delete;

  // Draws one move, and returns it if it is promising.
  const Move* draw(const Annealing& annealing) {
    const Move* move = moves_.draw(task());
    edits_ = move ? move->edits.size() : 0;
    if (!move) return nullptr;
    tolerance_ = annealing.tolerance(random_);
    const double change = network_.by_damage() ? estimate_damage_(*move) : estimate_(*move);
    return change <= network_.allowance(tolerance_) ? move : nullptr;
  }

  // Of the last draw.
  double tolerance() const { return tolerance_; }
  std::size_t edits() const { return edits_; }

 private:
  static constexpr int kLots = 4;  // of every open task, to which the pressing ones add

  int task() {
    const int even = kLots * static_cast<int>(network_.open().size());
    const int lot = random_.below(even + static_cast<int>(network_.pressing().size()));
    return lot < even ? network_.open()[lot / kLots] : network_.pressing()[lot - even];
  }

  const Network& network_;
  Random random_;
  Moves moves_;
  Estimator estimate_;
  DamageEstimator estimate_damage_;
  double tolerance_ = 0;
  std::size_t edits_ = 0;
};

}  // namespace mompda
