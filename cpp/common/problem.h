#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <mutex>
#include <vector>

namespace mompda {

// A time that never comes, and the value of a limit that a mission does not have.
inline constexpr double kNever = std::numeric_limits<double>::infinity();

// The one rule for whether a crew can finish: a surplus within rounding error is no surplus.
inline constexpr double kSurplus = 1e-9;
inline bool outpaces(double ability, double growth_rate) {
  return ability > growth_rate * (1 + kSurplus);
}

// The `max_crew` of a task that takes any number of robots.
inline constexpr int kAnyCrew = std::numeric_limits<int>::max();

struct Task {
  double demand;
  double growth_rate;
  double deadline;
  int max_crew = kAnyCrew;  // the most robots that may work on it at one time
  double weight = 1;
  // A task need not be finished if only its damage up to the horizon counts. Work on it then ends
  // at the horizon. The problem sets this.
  double cutoff = kNever;

  bool is_optional() const { return cutoff < kNever; }

  // The damage that it does by a time if nobody comes.
  double unchecked_damage(double until) const {
    return weight * until * (demand + growth_rate * until / 2);
  }

  // When a crew that arrives together finishes it, if the crew outpaces its growth.
  double completion(double ability, double arrival) const {
    return (demand + ability * arrival) / (ability - growth_rate);
  }
  double lateness(double completion) const { return std::max(0.0, completion - deadline); }
};

// What alike robots have in common.
struct Kind {
  double ability;
  double pace;  // seconds per unit of length
  double capacity, endurance;
  int home;  // a place; it matters only to robots that return or have a battery
  bool returns;
  std::vector<char> barred;  // by task; empty if it may go anywhere

  bool has_supplies() const { return capacity < kNever || endurance < kNever; }
  bool may_serve(int task) const { return barred.empty() || !barred[task]; }
};

struct Depot {
  int kind;
  int robots;
  double ready_time;
  double payload, energy;  // at the ready time
};

struct Station {
  double service_time;
  int bays;
  bool payload, energy;  // what it gives
};

// What a plan is judged by, after the tasks that it leaves and its lateness.
struct Objective {
  bool damage = false;      // or else the makespan
  double horizon = kNever;  // damage is counted up to here
};

using Point = std::array<double, 3>;

// A scenario as the inner loops see it. Places are numbered tasks first, then depots. Further
// points follow them: the stations, and then homes that are not where a robot starts.
class Problem {
 public:
  // `lengths` is [goal][origin], or empty for straight lines between `points`. The goals are all
  // points, or only the tasks if no robot returns or has supplies.
  Problem(std::vector<Task> tasks, std::vector<Kind> kinds, std::vector<Depot> depots,
          std::vector<Station> stations, std::vector<Point> points, std::vector<double> lengths,
          Objective objective);

  int num_tasks() const { return num_tasks_; }
  int num_depots() const { return num_places_ - num_tasks_; }
  int num_places() const { return num_places_; }
  int num_robots() const { return num_robots_; }
  int num_kinds() const { return static_cast<int>(kinds_.size()); }
  int num_stations() const { return static_cast<int>(stations_.size()); }
  const Task& task(int index) const { return tasks_[index]; }
  const Kind& kind(int index) const { return kinds_[index]; }
  const Depot& depot(int index) const { return depots_[index]; }
  const Station& station(int index) const { return stations_[index]; }
  bool is_task(int place) const { return place < num_tasks_; }
  int place_of(int depot) const { return num_tasks_ + depot; }
  int depot_at(int place) const { return place - num_tasks_; }
  int place_of_station(int station) const { return num_places_ + station; }
  int station_at(int place) const { return place - num_places_; }

  // The rules that this mission has beyond the paper's.
  struct Rules {
    bool barred = false, returns = false, deadlines = false, supplies = false, max_crew = false;
    bool unlike_weights = false;
  };
  const Rules& rules() const { return rules_; }

  const Objective& objective() const { return objective_; }
  // What a task that nobody goes to adds to the damage. With no horizon, it cannot be counted.
  double damage_if_left(int task) const {
    return objective_.horizon < kNever ? tasks_[task].unchecked_damage(objective_.horizon) : 0;
  }

  // Seconds from a task to the nearest charger from which the robot can also get home if it must.
  double to_charger(int kind, int task) const { return to_charger_[kind][task]; }
  // A fleet that is barely enough would refill without end. No plan has more refills than this.
  int most_refills() const { return most_refills_; }

  double length(int origin, int goal) const {
    if (lengths_.empty()) return straight(origin, goal);
    return lengths_[static_cast<std::size_t>(goal) * num_points_ + origin];
  }

  // Whether the way between two tasks is as long in both directions.
  bool symmetric() const { return symmetric_; }

  // Seconds from a place to a task, or kNever.
  double travel(int kind, int origin, int task) const {
    const Kind& robot = kinds_[kind];
    return robot.may_serve(task) ? length(origin, task) * robot.pace : kNever;
  }

  // The seconds that a robot still travels if it does no work after this place.
  double way_home(int kind, int place) const {
    const Kind& robot = kinds_[kind];
    return robot.returns && is_task(place) ? length(place, robot.home) * robot.pace : 0;
  }

  // The nearest other tasks, nearest first. A lone task is its own neighbour.
  const std::vector<int>& neighbours(int task) const;

 private:
  double straight(int origin, int goal) const {
    const double x = points_[origin][0] - points_[goal][0];
    const double y = points_[origin][1] - points_[goal][1];
    const double z = points_[origin][2] - points_[goal][2];
    return std::sqrt(x * x + y * y + z * z);
  }
  void check() const;
  void prepare_lengths();
  void prepare_supplies();
  std::vector<int> safe_chargers(const Kind& kind) const;
  std::vector<int> find_neighbours(int task) const;

  std::vector<Task> tasks_;
  std::vector<Kind> kinds_;
  std::vector<Depot> depots_;
  std::vector<Station> stations_;
  std::vector<Point> points_;
  std::vector<double> lengths_;
  Objective objective_;
  int num_tasks_, num_places_, num_points_;
  int num_robots_ = 0, most_refills_ = 0;
  Rules rules_;
  std::vector<std::vector<double>> to_charger_;  // by kind, if it has a battery, and then by task
  std::vector<int> by_axis_;  // the tasks along `axis_`, if there is no table of lengths
  int axis_ = 0;
  bool symmetric_ = true;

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
