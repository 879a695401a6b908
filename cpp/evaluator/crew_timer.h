#pragma once

#include <vector>

#include "common/problem.h"
#include "evaluator/bays.h"
#include "evaluator/plan.h"
#include "evaluator/trips.h"

namespace mompda {

// The part in one task of a robot, or of alike ones that have no supplies.
struct Member {
  int robot, kind, count;
  Instructions instructions = {};
  RobotState before = {};
  // What came of that.
  RobotState after = {};
  int trips = 0;
  Refill refilled = Refill::kNothing;  // before the first trip

  Visit visit_to(int task) const {
    return {{before.place, task, kind, count}, robot, instructions};
  }
};

// The robots of one task, or a robot on its way home.
struct Crew {
  std::vector<Member> members;
  // What came of them.
  double completion = kNever;
  double end = kNever;  // of the work: the completion, or else the task's cutoff
  double damage = 0;
  int refills = 0;
  std::vector<Booking> bookings;
  bool met_queue = false;  // whether the bookings of others had a say
};

// The step of the evaluator, and the one place that knows how robots work, refill and go home.
//
// Tasks are timed one after another. A crew works, leaves to refill and comes back until its task
// is done. Nobody sets out who would come too late, or after the first `max_crew` to come. A robot
// keeps its place in the crew while it refills. An optional task may be held instead: its crew
// works until the cutoff, without finishing it.
class CrewTimer {
 public:
  explicit CrewTimer(const Problem& problem)
      : bays(problem), trips(problem, bays), problem_(problem) {}
  CrewTimer(const CrewTimer&) = delete;

  // Starts from each member's `before`, and books its bays. If the task is not done within so many
  // refills and by `limit`, its completion is kNever. No robot then goes there, unless the task is
  // optional and there is no limit.
  void serve(int task, Crew& crew, int most_refills, double limit = kNever);

  // Likewise for a crew of one that has no more work. Its completion is when it finishes.
  void send_home(Crew& crew);

  // Whether the last task would have been done, but at a time that a double cannot hold.
  bool overflowed() const { return overflowed_; }

  Bays bays;
  TripPlanner trips;
  std::vector<Stop>* stops = nullptr;  // if it is set, it gets a list of stops for each member

 private:
  struct Event {
    double time;
    int member;
    bool leaves;

    bool operator<(const Event& other) const {  // a heap has the greatest first
      if (time != other.time) return time > other.time;
      return leaves != other.leaves ? leaves : member > other.member;
    }
  };
  struct UnderWay {
    Trip trip;
    std::size_t first_booking, end_booking;
  };

  void begin(Crew& crew);
  void serve_with_present(int task, Crew& crew, int most_refills, double limit);
  double work_until_done(int task, Crew& crew, int most_refills, double limit);
  void set_out(int task, Crew& crew, int member, Refill refill, double demand, double now);
  void book(Crew& crew, int member, const Trip& trip);
  void arrive(Crew& crew, int member);
  void leave(Crew& crew, int member, double departure);
  void call_off_trip(Crew& crew, int member);
  void cancel(Crew& crew, std::size_t first_booking, std::size_t end_booking);
  void push(const Event& event);

  const Problem& problem_;
  std::vector<UnderWay> under_way_;  // by member
  std::vector<int> present_;         // the members that set out
  std::vector<Event> events_;
  bool overflowed_ = false;
};

}  // namespace mompda
