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
constexpr double kRounding = 1e-13;
// The limit on a plan's refills: plenty for a plan worth sending, and few enough to write out.
constexpr double kSpareRefills = 5'000, kRefillsPerTask = 20, kRefillsPerLoad = 4;
constexpr double kMostRefills = 200'000;

bool is_amount(double value) { return std::isfinite(value) && value >= 0; }

}  // namespace

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

Problem::Problem(std::vector<Task> tasks, std::vector<Kind> kinds, std::vector<Depot> depots,
                 std::vector<Station> stations, std::vector<Point> points,
                 std::vector<double> lengths, Objective objective)
    : tasks_(std::move(tasks)),
      kinds_(std::move(kinds)),
      depots_(std::move(depots)),
      stations_(std::move(stations)),
      points_(std::move(points)),
      lengths_(std::move(lengths)),
      objective_(objective),
      num_tasks_(static_cast<int>(tasks_.size())),
      num_places_(static_cast<int>(tasks_.size() + depots_.size())),
      num_points_(static_cast<int>(points_.size())),
      neighbours_(std::make_unique<Neighbours[]>(tasks_.size())) {
  for (Task& task : tasks_) {
    if (objective_.damage && task.deadline == kNever) task.cutoff = objective_.horizon;
    rules_.unlike_weights |= task.weight != tasks_.front().weight;
    rules_.deadlines |= task.deadline < kNever;
    rules_.max_crew |= task.max_crew < kAnyCrew;
  }
  for (const Kind& kind : kinds_) {
    rules_.barred |= !kind.barred.empty();
    rules_.returns |= kind.returns;
    rules_.supplies |= kind.has_supplies();
  }
  check();
  for (const Depot& depot : depots_) num_robots_ += depot.robots;
  prepare_lengths();
  prepare_supplies();
}

void Problem::check() const {
  require(num_tasks_ > 0 && num_tasks_ <= kMostOfAnything, "the number of tasks is out of range");
  for (const Task& task : tasks_) {
    require(is_amount(task.demand) && is_amount(task.growth_rate) && task.deadline >= 0,
            "a task is negative or not finite");
    require(task.max_crew > 0, "a task's max_crew is not positive");
    require(std::isnormal(task.weight) && task.weight > 0, "a task's weight is not positive");
  }
  require(objective_.horizon > 0, "the horizon is not positive");
  for (const Kind& kind : kinds_) {
    require(std::isnormal(kind.ability) && kind.ability > 0, "an ability is not positive");
    require(std::isnormal(kind.pace) && kind.pace > 0, "a pace is not positive");
    require(kind.capacity > 0 && kind.endurance > 0, "a supply is not positive");
    require(kind.home >= num_tasks_ && kind.home < num_points_, "a home is out of range");
  }
  long robots = 0;
  for (const Depot& depot : depots_) {
    require(depot.kind >= 0 && depot.kind < num_kinds(), "a depot's kind is out of range");
    require(depot.robots > 0, "a depot has no robots");
    require(is_amount(depot.ready_time), "a ready time is negative or not finite");
    require(depot.payload >= 0 && depot.payload <= kinds_[depot.kind].capacity &&
                depot.energy >= 0 && depot.energy <= kinds_[depot.kind].endurance,
            "a depot's supplies are out of range");
    robots += depot.robots;
  }
  require(robots > 0 && robots <= kMostOfAnything, "the number of robots is out of range");
  for (const Station& station : stations_)
    require(is_amount(station.service_time) && station.bays > 0, "a station is out of range");
  require(num_points_ >= num_places_ + num_stations(), "a place has no point");
  for (const Point& point : points_) {
    for (double value : point) require(std::isfinite(value), "a coordinate is not finite");
  }
  const int goals = rules_.returns || rules_.supplies ? num_points_ : num_tasks_;
  require(lengths_.empty() || lengths_.size() == goals * points_.size(),
          "lengths must be goals by points");
  for (double length : lengths_) require(length >= 0, "a length is negative or not a number");
}

void Problem::prepare_lengths() {
  for (int task = 0; !lengths_.empty() && symmetric_ && task < num_tasks_; ++task) {
    for (int other = 0; other < task; ++other) {
      const double there = length(other, task);
      const double back = length(task, other);
      symmetric_ &= there == back || std::abs(there - back) <= kRounding * std::min(there, back);
    }
  }
  if (!lengths_.empty()) return;
  if (points_.size() * points_.size() <= kLargestTable) {
    for (int goal = 0; goal < num_points_; ++goal) {
      for (int origin = 0; origin < num_points_; ++origin)
        lengths_.push_back(straight(origin, goal));
    }
    return;
  }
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

void Problem::prepare_supplies() {
  double smallest_load = kNever;
  for (const Kind& kind : kinds_) {
    smallest_load = std::min({smallest_load, kind.capacity, kind.endurance * kind.ability});
    std::vector<double>& seconds = to_charger_.emplace_back();
    if (kind.endurance == kNever) continue;
    seconds.assign(num_tasks_, kNever);
    for (int charger : safe_chargers(kind)) {
      for (int task = 0; task < num_tasks_; ++task)
        seconds[task] = std::min(seconds[task], length(task, charger) * kind.pace);
    }
  }
  double refills = kSpareRefills;
  for (const Task& task : tasks_)
    refills += kRefillsPerTask + kRefillsPerLoad * task.demand / smallest_load;
  if (objective_.damage && objective_.horizon < kNever) {  // a crew may hold a task until then
    for (const Depot& depot : depots_)
      refills += depot.robots * objective_.horizon * kinds_[depot.kind].ability / smallest_load;
  }
  most_refills_ = static_cast<int>(std::fmin(kMostRefills, refills));
}

// Returns the places of all chargers or, if the robot returns, of those from which it can.
std::vector<int> Problem::safe_chargers(const Kind& kind) const {
  std::vector<int> safe = {kind.home};
  std::vector<char> found(stations_.size());
  for (std::size_t next = 0; next < safe.size(); ++next) {
    for (int index = 0; index < num_stations(); ++index) {
      if (found[index] || !stations_[index].energy) continue;
      const int place = place_of_station(index);
      found[index] = !kind.returns || length(place, safe[next]) * kind.pace <= kind.endurance;
      if (found[index]) safe.push_back(place);
    }
  }
  return {safe.begin() + 1, safe.end()};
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
    while (true) {
      const bool above = high != by_axis_.end() && gap(*high) <= reach;
      const bool below = low != by_axis_.rend() && -gap(*low) <= reach;
      if (!above && !below) break;
      if (above) consider(*high++);
      if (below) consider(*low++);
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
