#include "traffic/job_moves.h"

#include <algorithm>
#include <utility>

namespace mompda {
namespace {

constexpr int kMostEstimatesPerJob = 12;  // for one proposal
constexpr int kMostChanges = 6;           // likewise, as each adds to the error of the estimate
constexpr int kRivals = 12;               // of which the job that ends last is taken, at most
constexpr double kLatenessWeight = 10;

bool has(const Job& job, int robot) {
  return std::any_of(job.crew.begin(), job.crew.end(),
                     [&](const Job::Member& member) { return member.robot == robot; });
}

void move_job(std::vector<Job>& jobs, int from, int to) {
  if (from < to) std::rotate(jobs.begin() + from, jobs.begin() + from + 1, jobs.begin() + to + 1);
  if (to < from) std::rotate(jobs.begin() + to, jobs.begin() + from, jobs.begin() + from + 1);
}

}  // namespace

JobMoves::JobMoves(const Mission& mission, const TrafficPlan& plan, const std::vector<int>& team,
                   Random& random)
    : mission_(mission), problem_(mission.problem), plan_(plan), team_(team), random_(random) {
  measure();
}

void JobMoves::measure() {
  measured_.resize(problem_.num_tasks());
  std::vector<RobotState> states(mission_.vehicles.size());
  for (std::size_t robot = 0; robot < states.size(); ++robot) {
    const int depot = mission_.vehicles[robot].depot;
    if (depot >= 0) states[robot] = state_at_start(problem_, depot);
  }
  double taken = 0, ideal = 0;
  for (const Outcome& outcome : plan_.outcomes()) {
    for (const auto& [robot, stop] : outcome.stops) {
      if (!problem_.is_task(stop.place)) continue;
      RobotState& state = states[robot];
      if (state.place != stop.place) {
        measured_[stop.place].emplace_back(state.place, stop.arrival - state.time);
        taken += stop.arrival - state.time;
        ideal += problem_.travel(mission_.kind_of(robot), state.place, stop.place);
      }
      state.place = stop.place;
      state.time = stop.departure;
    }
  }
  if (ideal > 0 && ideal < kNever) slowness_ = taken / ideal;
}

double JobMoves::seconds(int robot, int from, int to) const {
  for (const auto& [origin, taken] : measured_[to]) {
    if (origin == from) return taken;
  }
  const double ideal = problem_.travel(mission_.kind_of(robot), from, to);
  return slowness_ * ideal + mission_.headway;
}

double JobMoves::estimate(const std::vector<Job>& jobs) {
  estimated_jobs_ += jobs.size();
  struct Free {
    double time;
    int place, job;
  };
  std::vector<Free> robots(mission_.vehicles.size(), {0, -1, -1});
  Arrivals arrivals;
  ends_.assign(jobs.size(), 0);
  double lateness = 0, damage = 0;
  for (std::size_t index = 0; index < jobs.size(); ++index) {
    const Job& job = jobs[index];
    if (job.crew.empty()) continue;
    arrivals.clear();
    for (const Job::Member& member : job.crew) {
      Free& robot = robots[member.robot];
      if (robot.place < 0) {
        const RobotState start = state_at_start(problem_, mission_.vehicles[member.robot].depot);
        robot = {start.time, start.place, -1};
      }
      arrivals.emplace_back(robot.time + seconds(member.robot, robot.place, job.task),
                            member.robot);
    }
    std::sort(arrivals.begin(), arrivals.end());
    const Task& task = problem_.task(job.task);
    double ability = 0, head_start = task.demand, completion = task.cutoff;
    for (const auto& [arrival, robot] : arrivals) {
      if (arrival >= completion) break;
      const double brought = problem_.kind(mission_.kind_of(robot)).ability;
      ability += brought;
      head_start += brought * arrival;
      if (outpaces(ability, task.growth_rate))
        completion = std::min(task.cutoff, head_start / (ability - task.growth_rate));
    }
    if (problem_.objective().damage) damage += damage_of(task, arrivals, completion);
    for (const auto& [arrival, robot] : arrivals) {
      if (arrival <= completion) robots[robot] = {completion, job.task, static_cast<int>(index)};
    }
    ends_[index] = completion;
    lateness += completion < kNever ? task.lateness(completion) : 0;
  }
  for (std::size_t robot = 0; robot < robots.size(); ++robot) {
    const auto [time, place, job] = robots[robot];
    if (job < 0) continue;
    const double way = problem_.way_home(mission_.kind_of(static_cast<int>(robot)), place);
    ends_[job] = std::max(ends_[job], time + slowness_ * way);
  }
  const double end = cost_of(ends_);
  if (!problem_.objective().damage) return end + kLatenessWeight * lateness;
  return end > 0 && end < kNever ? damage * (1 + kLatenessWeight * lateness / end) : end;
}

double JobMoves::damage_of(const Task& task, const Arrivals& arrivals, double end) const {
  end = std::min(end, problem_.objective().horizon);
  double removed = 0;
  for (const auto& [arrival, robot] : arrivals) {
    const double seconds = std::max(0.0, end - arrival);
    removed += problem_.kind(mission_.kind_of(robot)).ability * seconds * seconds / 2;
  }
  return task.unchecked_damage(end) - task.weight * removed;
}

// Returns a job that ends late or has a fault, or an earlier job of one of its robots.
int JobMoves::late_job(const std::vector<Job>& jobs) {
  const auto urgency = [&](int index) {
    const bool is_late = ends_[index] > problem_.task(jobs[index].task).deadline;
    return std::pair(is_late, ends_[index]);
  };
  int index = random_.below(jobs.size());
  // Every job adds to the damage, and the early ones most.
  const TrafficPlan::Rating& rating = plan_.rating();
  if (problem_.objective().damage && rating.is_sound() && rating.score.lateness == 0) return index;
  const int rivals = random_.coin() ? random_.below(kRivals) : static_cast<int>(2 * jobs.size());
  for (int rival = 0; rival < rivals; ++rival) {
    const int other = random_.below(jobs.size());
    if (urgency(other) > urgency(index)) index = other;
  }
  while (random_.coin() && !jobs[index].crew.empty()) {
    const int robot = random_.pick(jobs[index].crew).robot;
    int earlier = index - 1;
    while (earlier >= 0 && !has(jobs[earlier], robot)) --earlier;
    if (earlier < 0) break;
    index = earlier;
  }
  return index;
}

int JobMoves::job_near(const std::vector<Job>& jobs, int index) {
  const std::vector<int>& neighbours = problem_.neighbours(jobs[index].task);
  const int task = neighbours[random_.mostly_small(static_cast<int>(neighbours.size()))];
  const auto is_it = [&](const Job& job) { return job.task == task; };
  return static_cast<int>(std::find_if(jobs.begin(), jobs.end(), is_it) - jobs.begin());
}

// These change who goes first, or how, which the estimate cannot judge.
void JobMoves::change_priority(std::vector<Job>& jobs) {
  const int index = late_job(jobs), last = static_cast<int>(jobs.size()) - 1;
  Job& job = jobs[index];
  const auto shares_robot = [&](const Job& other) {
    return std::any_of(job.crew.begin(), job.crew.end(),
                       [&](const Job::Member& member) { return has(other, member.robot); });
  };
  const int choice = random_.below(8);
  if (choice == 0) {
    job.goes_round = !job.goes_round;
  } else if (choice == 1 && problem_.rules().supplies) {
    bool& choice_to_flip = random_.coin() ? job.takes_help : job.keeps_spare;
    choice_to_flip = !choice_to_flip;
  } else if (choice < 4 && problem_.rules().supplies && !job.crew.empty()) {
    constexpr Refill kRefills[] = {Refill::kIfShort, Refill::kNothing, Refill::kPayload,
                                   Refill::kEnergy};
    Instructions& told = job.crew[random_.below(job.crew.size())].instructions;
    told.refill = kRefills[random_.below(std::size(kRefills))];
    told.most_trips = random_.below(2);
  } else if (choice < 7) {
    int first = index;
    while (first > 0 && !shares_robot(jobs[first - 1])) --first;
    move_job(jobs, index, first + random_.mostly_small(index - first + 1));
  } else {
    move_job(jobs, index, random_.below(last + 1));
  }
}

void JobMoves::swap_robots(std::vector<Job>& jobs, int one, int other, int first) const {
  for (auto job = jobs.begin() + first; job != jobs.end(); ++job) {
    for (Job::Member& member : job->crew) {
      if (member.robot == one || member.robot == other) member.robot = one + other - member.robot;
    }
  }
}

void JobMoves::change_robots(std::vector<Job>& jobs) {
  const int index = late_job(jobs), near = job_near(jobs, index);
  std::vector<Job::Member>& crew = jobs[index].crew;
  std::vector<Job::Member>& near_crew = jobs[near].crew;
  if (crew.empty()) return;
  const bool from_near = !near_crew.empty() && !random_.one_in(3);
  const int robot = from_near ? random_.pick(near_crew).robot : random_.pick(team_);
  const int position = random_.below(crew.size()), old = crew[position].robot;
  const int choice = random_.below(8);
  if (choice == 0 && crew.size() > 1) {
    crew.erase(crew.begin() + position);
  } else if (has(jobs[index], robot)) {
    move_job(jobs, index, near);
  } else if (choice == 1) {
    crew.push_back({robot});
  } else if (choice == 2) {
    swap_robots(jobs, old, robot, random_.coin() ? 0 : std::min(index, near) + random_.below(2));
  } else if (choice == 3 && from_near && !has(jobs[near], old)) {
    crew[position] = {robot};
    for (Job::Member& member : near_crew) {
      if (member.robot == robot) member = {old};
    }
  } else {
    crew[position] = {robot};
    const int last = static_cast<int>(jobs.size()) - 1;
    const int beside = std::min(last, near + random_.below(2) - (index < near));
    if (random_.coin()) move_job(jobs, index, from_near ? std::max(0, beside) : last);
  }
}

std::vector<Job> JobMoves::propose() {
  std::vector<Job> jobs = plan_.jobs();
  double cost = estimate(jobs);
  for (std::size_t index = 0; index < jobs.size(); ++index) {
    if (plan_.outcomes()[index].shortage > 0) ends_[index] = kNever;
    if (plan_.outcomes()[index].completion == kNever && mission_.must_finish(jobs[index].task))
      ends_[index] = kNever;
  }
  const int choice = random_.below(10);
  if (choice < 3) {
    change_priority(jobs);
    return jobs;
  }
  if (choice < 4 || !plan_.rating().is_sound() || cost == kNever) {
    change_robots(jobs);
    return jobs;
  }
  // The first change may make the estimate worse, if no other is found that makes it better.
  const int wanted = 1 + random_.mostly_small(kMostChanges);
  std::vector<double> ends = ends_;
  std::vector<Job> runner_up = jobs, changed;
  double runner_up_cost = kNever;
  int changes = 0;
  const int tries = 1 + random_.below(kMostEstimatesPerJob * jobs.size());
  for (int tried = 0; tried < tries && changes < wanted; ++tried) {
    changed = jobs;
    ends_ = ends;
    change_robots(changed);
    const double new_cost = estimate(changed);
    if (new_cost < cost) {
      cost = new_cost;
      ends = ends_;
      jobs.swap(changed);
      ++changes;
    } else if (new_cost > cost && new_cost < runner_up_cost) {
      runner_up_cost = new_cost;
      runner_up = changed;
    }
  }
  return changes > 0 ? jobs : runner_up;
}

}  // namespace mompda
