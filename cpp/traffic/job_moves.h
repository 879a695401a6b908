#pragma once

#include <vector>

#include "common/random.h"
#include "traffic/traffic_plan.h"

namespace mompda {

// Proposes other jobs for a plan: another order, another robot, or a smaller or larger crew.
//
// Tracks take long to find, so changes of robots are first tried on an estimate. In that, a way
// takes what it took in the plan, and a new one is as much slower than its length as the average.
class JobMoves {
 public:
  // `team` has the robots that may be given work.
  JobMoves(const Mission& mission, const TrafficPlan& plan, const std::vector<int>& team,
           Random& random);

  std::vector<Job> propose();
  // The work that the proposals have taken, in about the steps of a WaySearch.
  std::int64_t steps() const { return estimated_jobs_ / 8; }

 private:
  using Arrivals = std::vector<std::pair<double, int>>;  // times, and whose

  void measure();
  double seconds(int robot, int from, int to) const;
  double estimate(const std::vector<Job>& jobs);
  double damage_of(const Task& task, const Arrivals& arrivals, double end) const;
  int late_job(const std::vector<Job>& jobs);
  int job_near(const std::vector<Job>& jobs, int index);
  void change_priority(std::vector<Job>& jobs);
  void change_robots(std::vector<Job>& jobs);
  void swap_robots(std::vector<Job>& jobs, int one, int other, int first) const;

  const Mission& mission_;
  const Problem& problem_;
  const TrafficPlan& plan_;
  const std::vector<int>& team_;
  Random& random_;
  std::vector<std::vector<std::pair<int, double>>> measured_;  // by task: origins, and the seconds
  double slowness_ = 1;
  std::vector<double> ends_;  // by job, in the last estimate, with the ways home after it
  std::int64_t estimated_jobs_ = 0;
};

}  // namespace mompda
