#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "evaluator/plan.h"
#include "search/annealing.h"
#include "search/flow/moves/proposer.h"
#include "search/flow/network.h"

namespace mompda {

// One thread's annealing of a network.
class Walk {
 public:
  Walk(Network& network, std::uint64_t seed)
      : network_(network),
        proposer_(network, seed),
        best_(network.visits()),
        best_score_(network.score()) {}

  // Takes so many steps, or fewer once `stop` is set. Returns false if the run is over.
  bool run(Annealing& annealing, std::int64_t steps, const std::atomic<bool>* stop = nullptr);

  // Refreshes the network, and keeps its plan if that is whole and the best yet.
  void take_stock(const Annealing& annealing);

  const Visits& best() const { return best_; }

 private:
  struct Waiting {
    Move move;
    double tolerance;
  };

  bool refresh_is_due(const Annealing& annealing) const;
  void submit(const Move& move, double tolerance, Annealing& annealing);
  void make_waiting(Annealing& annealing);
  void commit(int moves, double tolerance, Annealing& annealing);

  Network& network_;
  Proposer proposer_;
  Visits best_;
  Score best_score_;
  double adapted_at_ = 0;       // the progress at which the weights were last adapted
  int made_ = 0;                // moves since the last refresh
  double batch_ = 1;            // moves
  double retimed_ = 0;          // tasks a commit, as a running mean
  std::vector<Waiting> queue_;  // never shrinks, so that its moves keep their memory
  std::size_t waiting_ = 0;     // at the front of the queue
};

}  // namespace mompda
