#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/problem.h"

namespace mompda {

// The score is too flat to guide a search: most moves change neither the last finishing time nor
// the lateness. So the searches anneal a smooth stand-in for it, made of these two parts.

// A norm of the robots' finishing times, which nears the makespan as its exponent grows.
class Norm {
 public:
  // The exponent is a power of two. `scale` is about the makespan, so that no term overflows.
  explicit Norm(int exponent = 1, double scale = 1)
      : exponent_(exponent), inverse_scale_(1 / std::max(scale, kSmallestScale)) {}

  int exponent() const { return exponent_; }
  double scaled(double time) const { return time * inverse_scale_; }

  double term(double time) const {
    double value = scaled(time);
    for (int power = 1; power < exponent_; power *= 2) value *= value;
    return value;
  }

  // What a term gains each second.
  double slope(double time) const { return time > 0 ? term(time) * exponent_ / time : 0; }

  // The scaled time whose term this is.
  double root(double term) const {
    for (int power = 1; power < exponent_; power *= 2) term = std::sqrt(term);
    return term;
  }

 private:
  static constexpr double kSmallestScale = 1e-300;
  int exponent_;
  double inverse_scale_;
};

// A norm's exponent, which is doubled so often at the start of a run, and so much more by its end.
inline int exponent_at(double progress, double first_doublings, double more_doublings,
                       double curve = 2) {
  return 1 << static_cast<int>(first_doublings + more_doublings * std::pow(progress, curve));
}

// What a second past each task's deadline costs, in seconds of makespan. A weight grows while its
// task is late, so that a search may cross late plans at first, and ends on time.
class LatenessWeights {
 public:
  static constexpr double kLongestPause = 0.002;  // of a run, between calls of adapt()

  explicit LatenessWeights(const Problem& problem) : problem_(&problem) {
    double last = 0;
    for (int task = 0; task < problem.num_tasks(); ++task) {
      if (problem.task(task).deadline < kNever) last = std::max(last, problem.task(task).deadline);
    }
    for (int task = 0; task < problem.num_tasks(); ++task) {
      // An early task has less slack to give, so each of its seconds counts for more.
      const double deadline = problem.task(task).deadline;
      const double earliness = deadline < last ? std::min(last / deadline, kMostEarliness) : 1;
      const double least = kLeastWeight * std::sqrt(earliness) / problem.num_tasks();
      terms_.push_back({deadline * (1 - kMargin), least, least});
    }
  }

  double penalty(int task, double completion) const {
    return terms_[task].weight * std::max(0.0, completion - terms_[task].aim);
  }
  double slope(int task, double completion) const {
    return completion > terms_[task].aim ? terms_[task].weight : 0;
  }

  // `elapsed` is the share of the run since the last call.
  void adapt(int task, double completion, double elapsed) {
    Term& term = terms_[task];
    if (term.aim == kNever) return;
    const double rate = completion > problem_->task(task).deadline ? kRise : -kFall;
    term.weight = std::clamp(term.weight * std::exp(rate * elapsed), term.least, kMostWeight);
  }

 private:
  struct Term {
    double aim, weight, least;
  };
  // Annealing keeps each task hovering about its aim, so that lies a little before the deadline.
  static constexpr double kMargin = 0.02;
  // Higher weights at the start would freeze the plan's shape. The least is for all tasks together.
  static constexpr double kLeastWeight = 4, kMostWeight = 1e4, kMostEarliness = 1e4;
  static constexpr double kRise = 40, kFall = 5;  // e-folds over a whole run

  const Problem* problem_;
  std::vector<Term> terms_;
};

}  // namespace mompda
