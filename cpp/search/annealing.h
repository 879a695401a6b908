#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "common/halt.h"
#include "common/problem.h"
#include "common/random.h"

namespace mompda {

// In a smaller mission the forest search finds the routes, and the flow mostly shares out the
// robots.
inline constexpr int kLargestForest = 400;  // tasks; each of a forest's moves looks at them all
inline bool is_large(const Problem& problem) { return problem.num_tasks() > kLargestForest; }

// How long a run may be: it ends at whichever limit comes first.
struct Effort {
  std::int64_t steps;
  double seconds;
};

// A run of simulated annealing: it counts the steps, cools, and says how much worse a move may be.
class Annealing {
 public:
  // Temperatures are shares of the objective.
  Annealing(Effort effort, double hot, double cold, const Halt& halt)
      : effort_(effort), hot_(hot), cold_(cold), start_(halt.elapsed()), halt_(halt) {}

  // Starts the next steps, or returns false if the run is over.
  bool step(int count = 1) {
    if (taken_ + count > effort_.steps) return false;
    if ((until_look_ -= count) < 0) {
      const double now = halt_.elapsed();
      if (halt_.due(now) || now - start_ >= effort_.seconds) return false;
      progress_ = std::max(static_cast<double>(taken_) / static_cast<double>(effort_.steps),
                           (now - start_) / effort_.seconds);
      temperature_ = hot_ * std::pow(cold_ / hot_, progress_);
      until_look_ = kStepsPerLook;
    }
    taken_ += count;
    return true;
  }

  // Adds steps that were taken on a copy.
  void count(std::int64_t steps) { taken_ += steps; }

  // Says that this step costs as much as many, so that the clock is looked at sooner.
  void charge(std::size_t steps) {
    until_look_ -= static_cast<int>(std::min<std::size_t>(steps, kStepsPerLook));
  }

  // The share by which this step may worsen the objective: the Metropolis rule, drawn in advance.
  double tolerance(Random& random) const {
    return temperature_ * kExponential[random.below(kQuantiles)];
  }

  double progress() const { return progress_; }
  std::int64_t taken() const { return taken_; }
  std::int64_t left() const { return effort_.steps - taken_; }

 private:
  static constexpr int kStepsPerLook = 128, kQuantiles = 512;
  static inline const std::array<double, kQuantiles> kExponential = [] {
    std::array<double, kQuantiles> values{};
    for (int i = 0; i < kQuantiles; ++i) values[i] = -std::log((i + 0.5) / kQuantiles);
    return values;
  }();

  const Effort effort_;
  const double hot_, cold_, start_;
  std::int64_t taken_ = 0;
  int until_look_ = 0;
  double progress_ = 0, temperature_ = 0;
  const Halt& halt_;
};

}  // namespace mompda
