#pragma once

#include <utility>
#include <vector>

#include "common/random.h"
#include "search/general/timetable.h"

namespace mompda {

// Makes random edits to a timetable. Each starts from a task and another that is near in space or
// time.
class CrewMoves {
 public:
  CrewMoves(Timetable& timetable, Random& random)
      : timetable_(timetable), problem_(timetable.problem()), random_(random) {}

  // Returns false, with nothing edited, if the draw came to nothing.
  bool draw();
  // Sorts the tasks by time, and drops the robots that never come. Returns false if nothing
  // changes.
  bool tidy_up();

 private:
  Refill draw_refill();
  Member newcomer(int robot);
  int pressing_task();
  double arrival(int robot, int task, int rank) const;
  int near_in_time(int task);
  int partner(int task);
  int member_of(int task);
  int recruit(int task);
  void copy_order(int first, int last);
  void move_rank(int from, int to);
  void collect(std::vector<int>& string, int robot, int task, int length);
  void take_over(const std::vector<int>& string, const std::vector<Member>& crew,
                 bool keep_refills);
  void refill_before(int task, int robot, Refill refill);

  bool exchange_strings(int task);
  bool reverse(int task);
  bool shift(int task);
  bool exchange_robots(int task);
  bool add_robot(int task);
  bool remove_robot(int task);
  bool replace_robot(int task);
  bool move_robot(int task);
  bool new_crew(int task);
  bool change_refill(int task);
  bool change_trips(int task);
  bool change_depot(int task);
  bool take_up(int task);
  bool give_up(int task);

  Timetable& timetable_;
  const Problem& problem_;
  Random& random_;
  std::vector<std::pair<double, int>> offers_;  // arrivals, and whose
  std::vector<int> ours_, theirs_, order_;
  std::vector<Member> our_crew_, their_crew_;
};

}  // namespace mompda
