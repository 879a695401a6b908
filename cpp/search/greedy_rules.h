#pragma once

#include <vector>

#include "common/problem.h"

namespace mompda {

// What a greedy plan knows when it chooses the next task.
struct Leader {
  int kind, place;  // of the robot that is free first
  double time;
  double crew;  // the ability that went to the task before
};

// The two rules below say which task comes next, and with what ability. The task of least `cost`
// goes first.

// For the least makespan.
class MakespanRule {
 public:
  MakespanRule(const Problem& problem, double robot_ability, double crew_size_factor);

  // Without travel, ascending demand over growth is the best order. Travel counts as more demand.
  double cost(int task) const { return problem_.task(task).demand * slowness_[task]; }
  double cost(int task, const Leader& leader) const {
    const double loss = leader.crew * problem_.kind(leader.kind).pace;
    const double work = problem_.task(task).demand + loss * problem_.length(leader.place, task);
    return work * slowness_[task];
  }

  double crew_for(int task, double arrival, double travel);

 private:
  const Problem& problem_;
  const double crew_size_factor_;
  std::vector<double> slowness_;  // by task: the inverse of its growth rate
};

// For the least damage.
class DamageRule {
 public:
  // `fleet` has each robot's depot.
  DamageRule(const Problem& problem, const std::vector<int>& fleet, double crew_size_factor);

  // The fleet's time that a task takes, over the rate at which it does damage.
  double cost(int task) const { return cost(task, 0, 0); }
  double cost(int task, const Leader& leader) const {
    const double travel = problem_.travel(leader.kind, leader.place, task);
    return cost(task, leader.time + travel, travel);
  }

  // The task no longer counts among those that wait.
  double crew_for(int task, double arrival, double travel);

 private:
  double cost(int task, double arrival, double travel) const;
  double surplus_for(int task, double arrival, double travel) const;

  const Problem& problem_;
  const double crew_size_factor_;
  std::vector<double> abilities_;  // by task: what the whole fleet can keep up there
  double weighted_demand_ = 0, weighted_growth_ = 0;  // of the tasks that wait
  double end_;                                        // the horizon, or about when the mission ends
};

}  // namespace mompda
