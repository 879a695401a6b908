#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "common/problem.h"
#include "evaluator/crew_timer.h"
#include "evaluator/plan.h"
#include "search/cost.h"

namespace mompda {

// A plan under edit, with every robot named: one order of the tasks, and a crew for each.
//
// Its times are the evaluator's. After an edit, only those crews are timed again whose robots now
// come in another state, or whose bays are taken. Each robot's way home counts as a crew that comes
// after all the tasks.
class Timetable {
 public:
  // `fleet` has each robot's depot, first for the plan's routes.
  Timetable(const Problem& problem, const Plan& plan, const std::vector<int>& fleet);

  const Problem& problem() const { return problem_; }
  int robots() const { return static_cast<int>(depots_.size()); }
  int depot_of(int robot) const { return depots_[robot]; }
  int task_at(int rank) const { return order_[rank]; }
  int rank(int task) const { return ranks_[task]; }
  const Crew& crew(int task) const { return crews_[task]; }
  const Member* find(int task, int robot) const;
  // A robot's nearest task from a rank on, in the direction `step`, or -1.
  int task_of(int robot, int rank, int step) const;

  // The state in which a robot could set out for the task at a rank.
  RobotState state_before(int robot, int rank) const;
  double finish(int robot) const { return crews_[way_home(robot)].completion; }

  Score score() const;
  Visits visits() const;

  // An edit is any number of these calls, and then attempt().
  std::vector<Member>& edit(int task);
  // The caller also edits each task that changes its place among those of one of its robots.
  void reorder(int first, const std::vector<int>& tasks);
  void change_depot(int robot, int depot);
  // Keeps the edit if it leaves less, or the cost grows by no more than a share `tolerance`.
  bool attempt(double tolerance);
  // The trips that the last attempt timed, about.
  std::size_t effort() const { return effort_; }

  // Sets the norm afresh, and lets the weights of late tasks grow over a share of the run.
  void refresh(int norm_exponent, double elapsed);

 private:
  struct Totals {
    double terms = 0, penalty = 0, damage = 0, weight_left = 0;
    int tasks_left = 0, late_tasks = 0, refills = 0;
  };

  static std::uint64_t bit(int robot) { return 1ULL << (robot & 63); }
  int way_home(int robot) const { return problem_.num_tasks() + robot; }
  void reprice();
  double cost_of(const Totals& totals) const;
  void count(int task, int sign);
  void set_mask(int task);
  void save(int task);
  void book_up_to(int rank);
  void track(int robot, const RobotState& state);
  bool retime(double tolerance);
  bool holds(int task);
  void time_again(int task, double limit);
  double expected_loss(int rank) const;
  void conclude(bool keep);
  void check() const;

  const Problem& problem_;
  std::vector<int> depots_, order_, ranks_;
  std::vector<Crew> crews_;
  std::vector<std::uint64_t> masks_;  // by task: a bit for each robot, shared with every 64th
  CrewTimer timer_;
  int booked_ranks_ = 0;  // the bays hold the bookings of the crews before this rank
  bool has_scarce_bays_ = false;
  Totals totals_;
  double load_seconds_ = 0;  // what a full tank is worth
  Norm norm_;
  double damage_scale_ = 1;     // the damage at the last refresh
  std::vector<double> prices_;  // by task: the damage that a second's delay of one robot adds
  LatenessWeights weights_;

  // The edit in hand.
  std::vector<Crew> saved_crews_;
  std::vector<char> saved_, edited_;
  std::vector<int> saved_tasks_, saved_order_, tracked_robots_;
  std::vector<std::optional<RobotState>> tracked_;  // by robot, if the edit may affect it
  std::pair<int, int> saved_depot_{-1, -1};
  Totals saved_totals_;
  std::uint64_t tracked_mask_ = 0;
  int reordered_from_ = 0, first_rank_ = 0;
  bool bays_changed_ = false;
  std::size_t effort_ = 0;
};

}  // namespace mompda
