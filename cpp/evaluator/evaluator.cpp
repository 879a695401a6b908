#include "evaluator/evaluator.h"

#include <algorithm>
#include <map>
#include <utility>

#include "evaluator/crew_timer.h"

namespace mompda {
namespace {

// One pass over some visits.
class Evaluation {
 public:
  Evaluation(const Problem& problem, bool keeps_stops)
      : problem_(problem), timer_(problem), keeps_stops_(keeps_stops) {}

  // Returns false if unnamed robots come to differ, so that they need names after all.
  bool run(const Visits& visits) {
    plan_.completions.assign(problem_.num_tasks(), kNever);
    for (int task = 0; task < problem_.num_tasks(); ++task)
      plan_.damages.push_back(problem_.damage_if_left(task));
    plan_.score.makespan = 0;
    for (auto first = visits.begin(); first != visits.end() && plan_.score.exists();) {
      const auto end = std::find_if(first, visits.end(),
                                    [&](const Visit& visit) { return visit.task != first->task; });
      if (!serve(first, end)) return false;
      first = end;
    }
    for (auto& [key, group] : groups_) send_home(group);
    add_up();
    return true;
  }

  Plan plan() { return plan_.score.exists() ? std::move(plan_) : Plan(); }

  Schedule schedule() const {
    Schedule schedule{{}, plan_.completions};
    for (const Route& route : routes_of(problem_, plan_.visits)) {
      std::vector<Stop> stops;
      for (int visit : route.visits)
        stops.insert(stops.end(), stops_[visit].begin(), stops_[visit].end());
      const Visit& last = plan_.visits[route.visits.back()];
      const std::vector<Stop>& way_home = groups_.at(key_of(last, last.task)).way_home;
      stops.insert(stops.end(), way_home.begin(), way_home.end());
      schedule.robots.push_back({route.depot, std::move(stops)});
    }
    return schedule;
  }

 private:
  // Robots in one state.
  struct Group {
    int kind, count;
    RobotState state;
    std::vector<Stop> way_home;
  };
  // The place and kind of unnamed robots, or a robot's name alone.
  using Key = std::pair<int, int>;

  static Key key_of(const Visit& visit, int place) {
    return visit.robot == kUnnamed ? Key(place, visit.kind) : Key(visit.robot, -1);
  }

  RobotState take_robots(const Visit& visit) {
    const auto group = groups_.find(key_of(visit, visit.origin));
    if (group == groups_.end()) return state_at_start(problem_, problem_.depot_at(visit.origin));
    const RobotState state = group->second.state;
    group->second.count -= visit.count;
    if (group->second.count == 0 && visit.robot == kUnnamed) groups_.erase(group);
    return state;
  }

  bool serve(Visits::const_iterator first, Visits::const_iterator end) {
    const int task = first->task;
    crew_.members.clear();
    for (auto visit = first; visit != end; ++visit) {
      if (visit->robot == kUnnamed && problem_.kind(visit->kind).has_supplies()) return false;
      crew_.members.push_back(
          {visit->robot, visit->kind, visit->count, visit->instructions, take_robots(*visit)});
    }
    std::vector<std::vector<Stop>> stops(keeps_stops_ ? crew_.members.size() : 0);
    timer_.stops = keeps_stops_ ? stops.data() : nullptr;
    timer_.serve(task, crew_, problem_.most_refills() - plan_.refills);
    if (timer_.overflowed()) {
      plan_.score = {};
      return true;
    }

    for (std::size_t index = 0; index < crew_.members.size(); ++index) {
      const Member& member = crew_.members[index];
      const bool stayed = member.trips == 1 && member.after.time == crew_.end;
      if (member.robot == kUnnamed && !stayed) return false;
      Group& group = groups_[key_of(first[index], task)];
      group.kind = member.kind;
      group.count += member.count;
      group.state = member.after;
      if (member.trips == 0) continue;
      plan_.visits.push_back(member.visit_to(task));
      plan_.score.makespan = std::max(plan_.score.makespan, std::min(member.after.time, crew_.end));
      if (!problem_.is_task(member.before.place)) plan_.robots_used += member.count;
      if (keeps_stops_) stops_.push_back(std::move(stops[index]));
    }
    plan_.completions[task] = crew_.completion;
    plan_.damages[task] = crew_.damage;
    plan_.refills += crew_.refills;
    return true;
  }

  void add_up() {
    for (int task = 0; task < problem_.num_tasks(); ++task) {
      plan_.score.add(problem_.task(task), plan_.completions[task]);
      if (problem_.objective().damage) plan_.score.damage += plan_.damages[task];
    }
    if (!(plan_.score.damage < kNever)) plan_.score = {};
  }

  void send_home(Group& group) {
    if (!problem_.kind(group.kind).returns) return;
    crew_.members.assign(1, {kUnnamed, group.kind, group.count, {}, group.state});
    timer_.stops = keeps_stops_ ? &group.way_home : nullptr;
    timer_.send_home(crew_);
    plan_.score.makespan = std::max(plan_.score.makespan, crew_.completion);
  }

  const Problem& problem_;
  CrewTimer timer_;
  const bool keeps_stops_;
  std::map<Key, Group> groups_;
  Crew crew_;
  Plan plan_;
  std::vector<std::vector<Stop>> stops_;  // by visit of the plan
};

}  // namespace

Plan evaluate(const Problem& problem, const Visits& visits) {
  Evaluation evaluation(problem, false);
  return evaluation.run(visits) ? evaluation.plan()
                                : evaluate(problem, with_names(problem, visits));
}

Schedule schedule_of(const Problem& problem, const Visits& visits) {
  Evaluation evaluation(problem, true);
  return evaluation.run(visits) ? evaluation.schedule()
                                : schedule_of(problem, with_names(problem, visits));
}

}  // namespace mompda
