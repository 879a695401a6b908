#pragma once

#include <vector>

#include "common/halt.h"
#include "common/score.h"
#include "traffic/errands.h"
#include "traffic/mission.h"

namespace mompda {

// The latest of some ends, and a share of those that come near it.
double cost_of(const std::vector<double>& ends);

// The tracks that come of taking some jobs in order. Each finds its way among those before it.
class TrafficPlan {
 public:
  // How good it is. Faults come before the score's lateness.
  struct Rating {
    Score score;
    int lost = 0;         // robots that cannot get home
    double shortage = 0;  // see Outcome
    int robots_used = 0;
    double likely_end = kNever;  // the makespan, with the outcomes' risks
    double cost = kNever;  // that, and some of the other ends that come near it; or the damage

    bool is_sound() const { return score.tasks_left == 0 && lost == 0 && shortage == 0; }
  };

  TrafficPlan(const Mission& mission, WaySearch& search, double caution);

  // Takes other jobs, from the first that differs on. It gives up, and returns false, once the halt
  // is due or a task ends after the `limit`.
  bool take(std::vector<Job> jobs, double limit, const Halt* halt);

  // Sends the robots that have no more to do to their places of standby, and home. They come after
  // all others, and change no rating. No jobs can be taken afterwards.
  void stand_by();

  const std::vector<Job>& jobs() const { return jobs_; }
  // Of the robots that had to charge before any job.
  const Outcome& charging() const { return charging_; }
  // By job, and then one more for the robots that are sent home last.
  const std::vector<Outcome>& outcomes() const { return outcomes_; }
  const Outcome& standby() const { return standby_; }
  const Fleet& fleet() const { return fleet_; }
  const Rating& rating() const { return rating_; }
  const std::vector<int>& lost() const { return lost_; }
  // When a robot is home, if that counts towards the makespan, and otherwise zero.
  double return_of(int robot) const;

 private:
  bool has_standby(int robot) const;
  bool is_away(int robot) const;
  bool must_park(int robot) const;
  Outcome park_all(Errands& errands);
  void rate();

  const Mission* mission_;
  double caution_;
  Fleet fleet_;
  Outcome charging_, standby_;
  std::vector<Job> jobs_;
  std::vector<Outcome> outcomes_;
  std::vector<std::size_t> marks_;  // of the fleet, before each outcome
  std::vector<int> lost_;
  Rating rating_;
};

}  // namespace mompda
