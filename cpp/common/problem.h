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

// When a crew that arrives together finishes a task, if it outpaces the task's growth.
inline double completion_of(const Task& task, double ability, double arrival) {
  return (task.demand + ability * arrival) / (ability - task.growth_rate);
}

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

// What limits a depot's robots. Whatever is not limited is kNever.
struct Supply {
  double capacity = kNever, endurance = kNever;
  double payload = kNever, energy = kNever;  // at the ready time
  int home = 0;                              // the place that they belong to
  bool returns = false;
};

struct Station {
  int place;
  double service_time;
  int bays;
  bool payload, energy;  // what it gives
};

// All empty for a mission without limits.
struct Limits {
  std::vector<double> deadlines;  // by task
  std::vector<Supply> supplies;   // by depot
  std::vector<Station> stations;
};

using Point = std::array<double, 3>;

// A scenario as the inner loops see it. Places are numbered tasks first, then depots. A mission
// with limits has further points: its stations, and homes that are not where a robot starts.
class Problem {
 public:
  // `lengths` is [goal][origin], or empty for straight lines between `points`. The goals are the
  // tasks, or with limits all points.
  Problem(std::vector<Task> tasks, std::vector<Kind> kinds, std::vector<Depot> depots,
          std::vector<Point> points, std::vector<double> lengths, Limits limits);

  int num_tasks() const { return num_tasks_; }
  int num_depots() const { return num_places_ - num_tasks_; }
  int num_places() const { return num_places_; }
  int num_robots() const { return num_robots_; }
  int num_kinds() const { return static_cast<int>(kinds_.size()); }
  const Task& task(int index) const { return tasks_[index]; }
  const Kind& kind(int index) const { return kinds_[index]; }
  const Depot& depot(int index) const { return depots_[index]; }
  int place_of(int depot) const { return num_tasks_ + depot; }

  bool limited() const { return !limits_.supplies.empty(); }
  double deadline(int task) const { return limits_.deadlines[task]; }
  const Supply& supply(int depot) const { return limits_.supplies[depot]; }
  const std::vector<Station>& stations() const { return limits_.stations; }
  // The index of the station at a place that is one.
  int station_at(int place) const { return place - num_places_; }
  // The length from a task to the nearest station that gives energy.
  double to_charger(int task) const { return to_charger_[task]; }
  // A fleet that is barely enough would refill without end. No plan has more refills than this.
  int most_refills() const { return most_refills_; }

  double length(int origin, int task) const {
    if (lengths_.empty()) return straight(origin, task);
    return lengths_[static_cast<std::size_t>(task) * num_points_ + origin];
  }

  // Whether the way between two tasks is as long in both directions.
  bool symmetric() const { return symmetric_; }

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
  std::vector<int> find_neighbours(int task) const;
  void check() const;
  void check_limits() const;
  void measure_limits();

  std::vector<Task> tasks_;
  std::vector<Kind> kinds_;
  std::vector<Depot> depots_;
  std::vector<Point> points_;
  std::vector<double> lengths_;
  Limits limits_;
  int num_tasks_, num_places_, num_points_, num_goals_;
  std::vector<double> to_charger_;
  std::vector<int> by_axis_;  // the tasks along `axis_`, if there is no table of lengths
  int axis_ = 0;
  bool symmetric_ = true;
  int num_robots_ = 0, most_refills_ = 0;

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
