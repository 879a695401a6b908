#include "traffic/traffic_plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "traffic/crew_planner.h"

namespace mompda {
namespace {

constexpr int kMostParkingRounds = 5;  // robots that come home may push others out again
// The other ends count by this norm and weight, so that a change can gain before the last one does.
constexpr double kNormExponent = 6, kNormWeight = 1;

// Notes each robot's last job, and returns which robots have any.
std::vector<char> mark_last_jobs(std::vector<Job>& jobs, int robots) {
  std::vector<char> has_job(robots);
  for (auto job = jobs.rbegin(); job != jobs.rend(); ++job) {
    for (Job::Member& member : job->crew) member.is_last = !std::exchange(has_job[member.robot], 1);
  }
  return has_job;
}

}  // namespace

TrafficPlan::TrafficPlan(const Mission& mission, WaySearch& search, double caution)
    : mission_(&mission),
      caution_(caution),
      fleet_(mission.site, mission.problem, mission.vehicles, search) {
  std::vector<int> short_of_energy;
  for (int robot = 0; robot < fleet_.size(); ++robot) {
    if (mission.vehicles[robot].last_energy < kNever) short_of_energy.push_back(robot);
  }
  std::stable_sort(short_of_energy.begin(), short_of_energy.end(),
                   [&](int a, int b) { return fleet_[a].state.flat < fleet_[b].state.flat; });
  Errands errands(mission, fleet_, caution);
  for (int robot : short_of_energy) errands.send_to_charge(robot, charging_);
}

bool TrafficPlan::take(std::vector<Job> jobs, double limit, const Halt* halt) {
  const std::vector<char> has_job = mark_last_jobs(jobs, fleet_.size());
  const std::size_t same =
      std::mismatch(jobs.begin(), jobs.end(), jobs_.begin(), jobs_.end()).first - jobs.begin();
  if (same < marks_.size()) fleet_.undo_to(marks_[same]);
  jobs_ = std::move(jobs);
  marks_.resize(same);
  outcomes_.resize(same);
  Errands errands(*mission_, fleet_, caution_);
  errands.book(charging_.stops);
  for (const Outcome& outcome : outcomes_) errands.book(outcome.stops);

  for (std::size_t index = same; index < jobs_.size(); ++index) {
    if (halt && halt->due()) return false;
    marks_.push_back(fleet_.mark());
    Outcome outcome = serve(*mission_, fleet_, errands, jobs_[index], has_job);
    if (outcome.completion > limit) return false;
    for (const Job::Member& member : jobs_[index].crew) {
      // A way home that does not count in the makespan comes after all the work, if it can.
      const bool is_urgent = mission_->problem.kind(mission_->kind_of(member.robot)).returns ||
                             caution_ > kUsualCaution;
      if (member.is_last && is_urgent && must_park(member.robot))
        errands.send_home(member.robot, outcome);
    }
    outcomes_.push_back(std::move(outcome));
  }
  marks_.push_back(fleet_.mark());
  outcomes_.push_back(park_all(errands));
  rate();
  return true;
}

bool TrafficPlan::has_standby(int robot) const {
  const Vehicle& vehicle = mission_->vehicles[robot];
  return vehicle.standby.place >= 0 && vehicle.last_energy == kNever && !fleet_[robot].has_worked;
}

bool TrafficPlan::is_away(int robot) const {
  const int home = mission_->vehicles[robot].home;
  return home >= 0 && !mission_->site.home(home).contains(fleet_.track(robot).back().node);
}

void TrafficPlan::stand_by() {
  std::vector<int> robots;
  for (int robot = 0; robot < fleet_.size(); ++robot) {
    if (has_standby(robot)) robots.push_back(robot);
  }
  // Those that are in their bays keep them.
  std::stable_partition(robots.begin(), robots.end(), [&](int robot) {
    const int station = mission_->problem.station_at(mission_->vehicles[robot].standby.place);
    return station >= 0 &&
           mission_->site.station(station).area.contains(mission_->site.origin(robot));
  });
  Errands errands(*mission_, fleet_, caution_);
  for (int robot : robots) {
    if (errands.stand_by(robot, true, standby_)) continue;
    if (mission_->needs_home(robot) && is_away(robot) && !errands.send_home(robot, standby_))
      lost_.push_back(robot);
  }
  for (int robot = 0; robot < fleet_.size(); ++robot) {
    if (is_away(robot) && !mission_->needs_home(robot) && !fleet_[robot].is_parked)
      errands.stand_by(robot, false, standby_);
  }
}

bool TrafficPlan::must_park(int robot) const {
  if (!mission_->needs_home(robot) || has_standby(robot)) return false;
  const int home = mission_->vehicles[robot].home;
  const Fleet::Robot& now = fleet_[robot];
  if (now.is_parked)
    return is_away(robot) && mission_->problem.kind(mission_->kind_of(robot)).returns;
  return now.has_worked || !mission_->site.home(home).contains(fleet_.where_free(robot).node);
}

Outcome TrafficPlan::park_all(Errands& errands) {
  Outcome outcome{0, {}, 0, {}};
  bool any_sent = true;
  for (int round = 0; any_sent && round < kMostParkingRounds; ++round) {
    any_sent = false;
    for (int robot = 0; robot < fleet_.size(); ++robot) {
      if (must_park(robot)) any_sent |= errands.send_home(robot, outcome);
    }
  }
  lost_.clear();
  for (int robot = 0; robot < fleet_.size(); ++robot) {
    if (must_park(robot)) lost_.push_back(robot);
  }
  return outcome;
}

double TrafficPlan::return_of(int robot) const {
  const bool has_stops = fleet_[robot].has_worked || fleet_[robot].is_parked;
  const bool counts = has_stops && mission_->problem.kind(mission_->kind_of(robot)).returns;
  return counts ? fleet_.track(robot).back().time : 0;
}

void TrafficPlan::rate() {
  const Problem& problem = mission_->problem;
  rating_ = {{0, 0, 0}, static_cast<int>(lost_.size()), charging_.shortage};
  for (int robot = 0; robot < fleet_.size(); ++robot)
    rating_.robots_used += fleet_[robot].has_worked;
  double all_risks = 0;
  for (const Outcome& outcome : outcomes_) {
    rating_.shortage += outcome.shortage;
    all_risks += outcome.risk;
  }
  std::vector<double> likely_ends;
  // A further trip delays its own task, and the fleet shares the delay of the others.
  const auto add_end = [&](double end, double risk) {
    rating_.score.makespan = std::max(rating_.score.makespan, end);
    likely_ends.push_back(end + risk + (all_risks - risk) / std::max(1, rating_.robots_used));
  };
  for (std::size_t index = 0; index < jobs_.size(); ++index) {
    const Outcome& outcome = outcomes_[index];
    const int task = jobs_[index].task;
    if (!mission_->given_up[task]) rating_.score.add(problem.task(task), outcome.completion);
    if (problem.objective().damage) rating_.score.damage += outcome.damage;
    if (outcome.completion < kNever) add_end(outcome.completion, outcome.risk);
    for (const auto& [robot, stop] : outcome.stops) {
      if (outcome.completion == kNever && stop.place == task) add_end(stop.departure, 0);
    }
  }
  for (int robot = 0; robot < fleet_.size(); ++robot) {
    if (return_of(robot) > 0) add_end(return_of(robot), 0);
  }
  rating_.likely_end = 0;
  for (double end : likely_ends) rating_.likely_end = std::max(rating_.likely_end, end);
  rating_.cost = problem.objective().damage ? rating_.score.damage : cost_of(likely_ends);
}

double cost_of(const std::vector<double>& ends) {
  const double last = ends.empty() ? 0 : *std::max_element(ends.begin(), ends.end());
  if (last == 0 || last == kNever) return last;
  double sum = 0;
  for (double end : ends) {
    double power = 1;
    for (int factor = 0; factor < kNormExponent; ++factor) power *= end / last;
    sum += power;
  }
  return last * (1 + kNormWeight * std::pow(sum / ends.size(), 1 / kNormExponent));
}

}  // namespace mompda
