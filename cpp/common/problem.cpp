#include "common/problem.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace mompda {
namespace {

constexpr std::size_t kNeighbours = 40;
constexpr long kMostOfAnything = 20'000;
// Past this, a table of lengths falls out of the cache and a square root is cheaper.
constexpr std::size_t kLargestTable = 250'000;

bool is_amount(double value) { return std::isfinite(value) && value >= 0; }

}  // namespace

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

Problem::Problem(std::vector<Task> tasks, std::vector<Kind> kinds, std::vector<Depot> depots,
                 std::vector<Point> points, std::vector<double> lengths, Limits limits)
    : tasks_(std::move(tasks)),
      kinds_(std::move(kinds)),
      depots_(std::move(depots)),
      points_(std::move(points)),
      lengths_(std::move(lengths)),
      limits_(std::move(limits)),
      num_tasks_(static_cast<int>(tasks_.size())),
      num_places_(static_cast<int>(tasks_.size() + depots_.size())),
      num_points_(static_cast<int>(points_.size())),
      num_goals_(limited() ? num_points_ : num_tasks_),
      neighbours_(std::make_unique<Neighbours[]>(tasks_.size())) {
  check();
  for (const Depot& depot : depots_) num_robots_ += depot.robots;
  for (int task = 0; !lengths_.empty() && symmetric_ && task < num_tasks_; ++task) {
    for (int other = 0; other < task; ++other) {
      const double there = length(other, task), back = length(task, other);
      symmetric_ =
          symmetric_ && (there == back || std::abs(there - back) <= 1e-13 * std::min(there, back));
    }
  }
  if (lengths_.empty() && num_goals_ * points_.size() <= kLargestTable) {
    for (int goal = 0; goal < num_goals_; ++goal) {
      for (int origin = 0; origin < num_points_; ++origin)
        lengths_.push_back(straight(origin, goal));
    }
  }
  if (lengths_.empty()) {
    const auto extent = [&](int axis) {
      const auto [low, high] =
          std::minmax_element(points_.begin(), points_.begin() + num_tasks_,
                              [&](auto& a, auto& b) { return a[axis] < b[axis]; });
      return (*high)[axis] - (*low)[axis];
    };
    axis_ = extent(1) > extent(0);
    by_axis_.resize(num_tasks_);
    std::iota(by_axis_.begin(), by_axis_.end(), 0);
    std::stable_sort(by_axis_.begin(), by_axis_.end(),
                     [&](int a, int b) { return points_[a][axis_] < points_[b][axis_]; });
  }
  if (limited()) check_limits(), measure_limits();
}

void Problem::check_limits() const {
  require(limits_.deadlines.size() == tasks_.size() && limits_.supplies.size() == depots_.size(),
          "limits need a deadline a task and a supply a depot");
  for (double deadline : limits_.deadlines) require(deadline >= 0, "a deadline is negative");
  for (const Supply& supply : limits_.supplies) {
    require(supply.capacity > 0 && supply.payload >= 0 && supply.payload <= supply.capacity &&
                supply.endurance > 0 && supply.energy >= 0 && supply.energy <= supply.endurance,
            "a supply is out of range");
    require(supply.home >= num_tasks_ && supply.home < num_points_, "a home is out of range");
  }
  for (const Station& station : stations()) {
    require(station.place < num_points_ && is_amount(station.service_time) && station.bays > 0,
            "a station is out of range");
  }
}

void Problem::measure_limits() {
  to_charger_.assign(num_tasks_, kNever);
  double demand = 0, smallest = kNever;
  for (int task = 0; task < num_tasks_; ++task) {
    demand += tasks_[task].demand;
    for (const Station& station : stations()) {
      if (station.energy)
        to_charger_[task] = std::min(to_charger_[task], length(task, station.place));
    }
  }
  for (int depot = 0; depot < num_depots(); ++depot) {
    const double charge = supply(depot).endurance * kinds_[depots_[depot].kind].ability;
    smallest = std::min({smallest, supply(depot).capacity, charge});
  }
  const double loads = demand / smallest;
  most_refills_ = static_cast<int>(std::fmin(200'000, 5'000 + 20 * num_tasks_ + 4 * loads));
}

void Problem::check() const {
  require(num_tasks_ > 0 && num_tasks_ <= kMostOfAnything, "the number of tasks is out of range");
  for (const Task& task : tasks_) {
    require(is_amount(task.demand) && is_amount(task.growth_rate),
            "a task is negative or not finite");
  }
  for (const Kind& kind : kinds_) {
    require(std::isnormal(kind.ability) && kind.ability > 0, "an ability is not positive");
    require(std::isnormal(kind.pace) && kind.pace > 0, "a pace is not positive");
    require(kind.barred.empty() || kind.barred.size() == tasks_.size(),
            "barred has the wrong size");
  }
  long robots = 0;
  for (const Depot& depot : depots_) {
    require(depot.kind >= 0 && depot.kind < num_kinds(), "a depot's kind is out of range");
    require(depot.robots > 0, "a depot has no robots");
    require(is_amount(depot.ready_time), "a ready time is negative or not finite");
    robots += depot.robots;
  }
  require(robots > 0 && robots <= kMostOfAnything, "the number of robots is out of range");
  require(limited() ? num_points_ >= num_places_ : num_points_ == num_places_,
          "there must be one point a place");
  for (const Point& point : points_) {
    for (double value : point) require(std::isfinite(value), "a coordinate is not finite");
  }
  require(lengths_.empty() || lengths_.size() == num_goals_ * points_.size(),
          "lengths must be goals by points");
  for (double length : lengths_) require(length >= 0, "a length is negative or not a number");
}

std::vector<int> Problem::find_neighbours(int task) const {
  if (num_tasks_ == 1) return {task};
  std::vector<std::pair<double, int>> nearest;
  nearest.reserve(2 * kNeighbours);
  double reach = kNever;  // nothing further can be among them
  const auto prune = [&] {
    if (nearest.size() <= kNeighbours) return;
    std::nth_element(nearest.begin(), nearest.begin() + kNeighbours - 1, nearest.end());
    nearest.resize(kNeighbours);
    reach = nearest.back().first;
  };
  const auto consider = [&](int other) {
    const double away = length(other, task);
    if (other == task || away > reach) return;
    nearest.emplace_back(away, other);
    if (nearest.size() == 2 * kNeighbours) prune();
  };
  if (by_axis_.empty()) {
    for (int other = 0; other < num_tasks_; ++other) consider(other);
  } else {
    const auto gap = [&](int other) { return points_[other][axis_] - points_[task][axis_]; };
    auto high = std::partition_point(by_axis_.begin(), by_axis_.end(),
                                     [&](int other) { return gap(other) < 0; });
    auto low = std::make_reverse_iterator(high);
    for (bool open = true; std::exchange(open, false);) {
      if (high != by_axis_.end() && gap(*high) <= reach) consider(*high++), open = true;
      if (low != by_axis_.rend() && -gap(*low) <= reach) consider(*low++), open = true;
    }
  }
  prune();
  std::sort(nearest.begin(), nearest.end());
  std::vector<int> tasks;
  tasks.reserve(nearest.size());
  for (const auto& [away, other] : nearest) tasks.push_back(other);
  return tasks;
}

const std::vector<int>& Problem::neighbours(int task) const {
  Neighbours& entry = neighbours_[task];
  if (entry.known.load(std::memory_order_acquire)) return entry.tasks;
  std::call_once(entry.once, [&] {
    entry.tasks = find_neighbours(task);
    entry.known.store(true, std::memory_order_release);
  });
  return entry.tasks;
}

}  // namespace mompda
