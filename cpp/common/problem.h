#pragma once

#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <mutex>
#include <vector>

namespace mompda {

inline constexpr double kNever = std::numeric_limits<double>::infinity();

// The one rule for whether a crew can finish: a surplus within rounding error is no surplus.
inline constexpr double kSurplus = 1e-9;
inline bool outpaces(double ability, double growth_rate) {
  return ability > growth_rate * (1 + kSurplus);
}

struct Task {
  double demand;
  double growth_rate;
};

// Robots of one kind are interchangeable once they stand in the same place.
struct Kind {
  double ability;
  double pace;               // seconds per unit of length
  std::vector<char> barred;  // by task; empty if it may go anywhere
};

struct Depot {
  int kind;
  int robots;
  double ready_time;
};

using Point = std::array<double, 3>;

// A scenario as the inner loops see it. Places are numbered tasks first, then depots.
class Problem {
 public:
  // `lengths` is [task][origin place], or empty for straight lines between `points`.
  Problem(std::vector<Task> tasks, std::vector<Kind> kinds, std::vector<Depot> depots,
          std::vector<Point> points, std::vector<double> lengths);

  int num_tasks() const { return num_tasks_; }
  int num_depots() const { return num_places_ - num_tasks_; }
  int num_places() const { return num_places_; }
  int num_kinds() const { return static_cast<int>(kinds_.size()); }
  const Task& task(int index) const { return tasks_[index]; }
  const Kind& kind(int index) const { return kinds_[index]; }
  const Depot& depot(int index) const { return depots_[index]; }
  int place_of(int depot) const { return num_tasks_ + depot; }

  double length(int origin, int task) const {
    if (lengths_.empty()) return straight(origin, task);
    return lengths_[static_cast<std::size_t>(task) * num_places_ + origin];
  }

  // Seconds from a place to a task, or kNever.
  double travel(int kind, int origin, int task) const {
    const Kind& robot = kinds_[kind];
    if (!robot.barred.empty() && robot.barred[task]) return kNever;
    return length(origin, task) * robot.pace;
  }

  // The nearest other tasks, nearest first. A lone task is its own neighbour.
  const std::vector<int>& neighbours(int task) const;

 private:
  double straight(int origin, int task) const {
    const Point &a = points_[origin], &b = points_[task];
    const double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
    return std::sqrt(x * x + y * y + z * z);
  }
  void check() const;

  std::vector<Task> tasks_;
  std::vector<Kind> kinds_;
  std::vector<Depot> depots_;
  std::vector<Point> points_;
  std::vector<double> lengths_;
  int num_tasks_, num_places_;

  // Found on first use, so that a large mission gets its first plan without waiting for them all.
  struct Neighbours {
    std::atomic<bool> known{false};
    std::once_flag once;
    std::vector<int> tasks;
  };
  std::unique_ptr<Neighbours[]> neighbours_;
};

// Throws std::invalid_argument, which Python sees as ValueError.
void require(bool condition, const char* message);

}  // namespace mompda
