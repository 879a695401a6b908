#include "search/general/staffing.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "evaluator/evaluator.h"
#include "search/general/timetable.h"

namespace mompda {
namespace {

constexpr std::size_t kCandidates = 300;  // of the most urgent open tasks, for each choice

class Staffing {
 public:
  Staffing(const Problem& problem, const std::vector<int>& depots, double boldness)
      : problem_(problem),
        depots_(depots),
        boldness_(boldness),
        trips_(problem),
        relay_(problem, depots, trips_) {
    for (int depot : depots) states_.push_back(trips_.start(depot));
    for (int task = 0; task < problem.num_tasks(); ++task)
      mean_growth_ += problem.task(task).growth_rate / problem.num_tasks();
  }

  // Without travel, ascending demand over growth is the best order.
  double patience(int task) const {
    return 1 / (problem_.task(task).growth_rate + 0.2 * mean_growth_ + 1e-3 * kind_of(0).ability);
  }

  // Takes the next task from `open`, whose most urgent is at the back.
  int choose(std::vector<int>& open) const {
    const auto sooner = [](auto& a, auto& b) { return a.time < b.time; };
    const int leader = static_cast<int>(std::min_element(states_.begin(), states_.end(), sooner) -
                                        states_.begin());
    const double loss = kind_of(leader).ability * kind_of(leader).pace;
    auto best = open.end() - 1;
    double least = kNever;
    for (auto it = open.end() - std::min(open.size(), kCandidates);
         it != open.end() && problem_.deadline(open.back()) == kNever; ++it) {
      const double backlog = problem_.task(*it).growth_rate > 0 ? problem_.task(*it).demand : 0;
      const double score =
          (backlog + loss * problem_.length(states_[leader].place, *it)) * patience(*it);
      if (score < least) least = score, best = it;
    }
    const int task = *best;
    open.erase(best);
    return task;
  }

  // Serves a task with its crew if that will do, or else with ever more robots.
  void serve(int task, Crew& crew, int tasks_left) {
    if (!crew.members.empty() && attempt(task, crew)) return;
    rank_robots(task);
    for (std::size_t size = enough(task, tasks_left); size > 0;
         size = std::min(2 * size, offers_.size())) {
      crew.members.clear();
      for (std::size_t index = 0; index < size; ++index)
        crew.members.push_back({offers_[index].second});
      if (attempt(task, crew) || size == offers_.size()) return;
    }
  }

 private:
  const Kind& kind_of(int robot) const {
    return problem_.kind(problem_.depot(depots_[robot]).kind);
  }

  bool attempt(int task, Crew& crew) {
    for (Member& member : crew.members) member.before = states_[member.robot];
    relay_.serve(task, crew, kNever, problem_.most_refills() - refills_);
    trips_.bays.commit();
    for (const Member& member : crew.members) states_[member.robot] = member.after;
    refills_ += crew.refills;
    return crew.completion < kNever;
  }

  void rank_robots(int task) {
    offers_.clear();
    for (int robot = 0; robot < static_cast<int>(depots_.size()); ++robot) {
      const Trip trip = trips_.to_task(depots_[robot], states_[robot], task, Refill::kIfShort,
                                       problem_.task(task).demand);
      if (trip) offers_.emplace_back(trip.end.time, robot);
    }
    std::sort(offers_.begin(), offers_.end());
  }

  // What a robot removes each second, over many trips to the nearest station.
  double sustained(int robot, int task) const {
    const Kind& kind = kind_of(robot);
    const double capacity = problem_.supply(depots_[robot]).capacity;
    if (capacity == kNever) return kind.ability;
    double away = kNever;
    for (const Station& station : problem_.stations()) {
      if (station.payload)
        away = std::min(
            away, 2 * problem_.length(task, station.place) * kind.pace + station.service_time);
    }
    return capacity / (capacity / kind.ability + away);
  }

  // How many of the first robots can finish in one wave, or in a relay that spends few
  // robot-seconds.
  std::size_t enough(int task, int tasks_left) const {
    const auto [demand, growth_rate] = problem_.task(task);
    double ability = 0, lasting = 0, loads = 0;
    for (std::size_t size = 1; size <= offers_.size(); ++size) {
      const auto [arrival, robot] = offers_[size - 1];
      ability += kind_of(robot).ability, lasting += sustained(robot, task);
      loads += problem_.supply(depots_[robot]).capacity;
      const double backlog = demand + growth_rate * arrival;
      const double hop = std::max(arrival - states_[robot].time, 1e-9);
      const double wanted = growth_rate + boldness_ * std::sqrt(growth_rate * backlog / hop);
      if (!outpaces(ability, wanted) || size * tasks_left < offers_.size()) continue;
      const double work = backlog / (ability - growth_rate);
      if (problem_.deadline(task) < arrival + work) continue;
      if (loads >= ability * work || outpaces(lasting, wanted)) return size;
    }
    return offers_.size();
  }

  const Problem& problem_;
  const std::vector<int>& depots_;
  const double boldness_;
  TripPlanner trips_;
  Relay relay_;
  std::vector<RobotState> states_;
  std::vector<std::pair<double, int>> offers_;  // arrival and robot, ascending
  double mean_growth_ = 0;
  int refills_ = 0;
};

}  // namespace

Solution staff(const Problem& problem, Assignment draft, double boldness, const Halt* halt) {
  const int tasks = problem.num_tasks();
  Staffing staffing(problem, draft.depots, boldness);
  std::vector<int> open;
  if (draft.order.empty()) {
    open.resize(tasks);
    std::iota(open.begin(), open.end(), 0);
    const auto key = [&](int task) {
      return std::pair(problem.deadline(task), problem.task(task).demand * staffing.patience(task));
    };
    std::stable_sort(open.begin(), open.end(), [&](int a, int b) { return key(a) > key(b); });
  }
  std::vector<Crew> crews(tasks);
  for (const auto& part : std::exchange(draft.parts, {}))
    crews[part.task].members.push_back({part.robot, part.refill, part.most_visits});
  for (int rank = 0; rank < tasks; ++rank) {
    if (halt && halt->due()) return {};
    if (!open.empty()) draft.order.push_back(staffing.choose(open));
    const int task = draft.order[rank];
    Crew crew = std::move(crews[task]);
    staffing.serve(task, crew, tasks - rank);
    for (const Member& member : crew.members)
      draft.parts.push_back({task, member.robot, member.refill, member.most_visits});
  }
  return Timetable(problem, draft).solution();
}

Assignment draft_of(const Problem& problem, const std::vector<Route>& routes,
                    std::vector<int> order) {
  Assignment draft{{}, std::move(order), {}, {}, 0};
  std::vector<int> last_robot(problem.num_tasks(), -1);
  for (const Route& route : routes) {
    const int robot = static_cast<int>(draft.depots.size());
    draft.depots.push_back(route.depot);
    Refill refill = Refill::kIfShort;
    for (int place : route.tasks) {
      if (place >= problem.num_tasks()) {
        const bool charger = problem.stations()[problem.station_at(place)].energy &&
                             problem.supply(route.depot).endurance < kNever;
        refill = charger || refill == Refill::kEnergy ? Refill::kEnergy : Refill::kPayload;
        continue;
      }
      if (std::exchange(last_robot[place], robot) != robot)
        draft.parts.push_back({place, robot, refill, 0});
      refill = Refill::kIfShort;
    }
  }
  return draft;
}

void resize_fleet(Assignment& draft, int robots, const std::vector<int>& preference,
                  Random& random) {
  std::vector<int> visits(draft.depots.size()), kept;
  for (const auto& part : draft.parts) ++visits[part.robot];
  for (int robot = 0; robot < static_cast<int>(visits.size()); ++robot) {
    if (visits[robot] > 0) kept.push_back(robot);
  }
  // Those go that the preference would not have taken, and then any.
  std::vector<int> wanted(*std::max_element(preference.begin(), preference.end()) + 1),
      surplus(visits.size());
  for (int robot = 0; robot < robots; ++robot) ++wanted[preference[robot]];
  for (int depot : draft.depots) wanted.resize(std::max<std::size_t>(wanted.size(), depot + 1));
  random.shuffle(kept);
  for (int robot : kept) surplus[robot] = --wanted[draft.depots[robot]] < 0;
  std::stable_partition(kept.begin(), kept.end(), [&](int robot) { return !surplus[robot]; });
  kept.resize(std::min<std::size_t>(kept.size(), robots));

  std::vector<int> name(visits.size(), -1), depots, busy(wanted.size());
  for (int robot : kept)
    name[robot] = static_cast<int>(depots.size()), depots.push_back(draft.depots[robot]),
    ++busy[depots.back()];
  for (int depot : preference) {
    if (static_cast<int>(depots.size()) < robots && busy[depot]-- <= 0) depots.push_back(depot);
  }
  std::vector<Assignment::Part> parts;
  for (auto part : draft.parts) {
    if ((part.robot = name[part.robot]) >= 0) parts.push_back(part);
  }
  draft.depots = std::move(depots), draft.parts = std::move(parts);
}

}  // namespace mompda
