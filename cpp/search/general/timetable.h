#pragma once

#include <cstdint>
#include <vector>

#include "common/problem.h"
#include "evaluator/evaluator.h"
#include "evaluator/plan.h"
#include "evaluator/trips.h"

namespace mompda {

// A plan with limits under edit: one order of the tasks, and a crew of named robots for each.
//
// Its cost is a p-norm of the robots' finishing times, plus penalties. After an edit, only the
// tasks whose robots now come in another state are timed again.
class Timetable {
 public:
  Timetable(const Problem& problem, const Assignment& start);
  Timetable(const Timetable&) = delete;

  const Problem& problem() const { return problem_; }
  int robots() const { return static_cast<int>(depots_.size()); }
  int depot_of(int robot) const { return depots_[robot]; }
  const std::vector<int>& order() const { return order_; }
  int rank(int task) const { return rank_[task]; }
  const Crew& crew(int task) const { return crews_[task]; }
  const Member* find(int task, int robot) const;
  // A robot's nearest task from a rank on, in the direction `step`, or -1.
  int task_of(int robot, int rank, int step) const;

  double cost() const { return cost_of(totals_); }
  bool complete() const { return totals_.unfinished == 0; }
  // Its measures alone, which is cheap.
  Solution summary() const;
  Solution solution() const;

  // An edit is any number of these calls, and then attempt().
  Crew& edit(int task);
  void reorder(int first, const std::vector<int>& tasks);
  void change_depot(int robot, int depot);
  // Keeps the edit if the cost then grows by no more than the share `tolerance`.
  bool attempt(double tolerance);
  // The stops that the last attempt timed.
  std::size_t effort() const { return effort_; }

  // Sorts the tasks by time, drops robots that never come, and sets the norm to p = 2 ^ squarings.
  void refresh(int squarings);

 private:
  struct Totals {
    double norm = 0, lateness = 0;
    int unfinished = 0, refills = 0;
  };
  // How a robot ends.
  struct Ending {
    double time = 0;
    bool stranded = false;
    std::vector<StationStop> stops;  // on its way home
  };
  // A robot that the edit may affect.
  struct Tracked {
    RobotState state;
    double lag = 0;  // behind the plan before the edit, priced
    bool known = false, changed = false, comparable = false;
  };

  static std::uint64_t bit(int robot) { return 1ULL << (robot & 63); }
  double power(double time) const;
  double cost_of(const Totals& totals) const;
  void count(int task, int sign);
  void save(int task);
  void track(int robot, const RobotState& state);
  void track_from_start_of_edit(int robot);
  bool retime(double tolerance);
  bool retime_task(int task, double horizon);
  void end_route(int robot);
  bool gives_way(const Bays::Booking& booking);
  void conclude(bool keep);

  const Problem& problem_;
  std::vector<int> depots_, order_, rank_;
  std::vector<Crew> crews_;
  std::vector<std::uint64_t> masks_;  // by task: a bit for each robot, shared with every 64th
  std::vector<Ending> endings_;
  TripPlanner trips_;
  Relay relay_;
  Totals totals_;
  int squarings_ = 0;
  double scale_ = 1;

  // The edit in hand.
  std::vector<Crew> saved_crews_;
  std::vector<char> saved_, edited_;
  std::vector<int> saved_tasks_, saved_order_, tracked_robots_;
  std::vector<std::pair<int, Ending>> saved_endings_;
  std::vector<Tracked> tracked_;
  std::pair<int, int> saved_depot_{-1, -1};
  Totals saved_totals_;
  std::uint64_t suspects_ = 0;
  int reordered_from_ = 0, first_rank_ = 0, current_rank_ = 0, incomparable_ = 0;
  double lag_ = 0;
  std::size_t effort_ = 0;
};

}  // namespace mompda
