#pragma once

#include <vector>

#include "common/problem.h"
#include "common/schedule.h"
#include "evaluator/trips.h"
#include "paper/matrix.h"

namespace mompda {

// The paper's decoder for a mission with limits. A robot keeps to the next open task of its row,
// and goes to a station whenever it is short of supplies for it.
class RefillingDecoder {
 public:
  // Row r of a matrix belongs to a robot of depot `fleet[r]`.
  RefillingDecoder(const Problem& problem, const std::vector<int>& fleet)
      : problem_(problem), fleet_(fleet), trips_(problem) {}

  // Returns the makespan, which is kNever if some task is never finished or a robot cannot get
  // home.
  double decode(const Matrix& matrix);
  // Like decode(), but edits the matrix until its robots finish, if they can.
  double repair(const Matrix& matrix);
  Schedule schedule(const Matrix& matrix);

  // Of the last decoding.
  int visits(int robot) const { return robots_[robot].visits; }
  double lateness() const { return lateness_; }

 private:
  struct Robot {
    RobotState state;
    Trip trip;
    int column = 0, target = -1, visits = 0, version = 0;
    bool working = false;
  };
  struct Site {
    double level, as_of = 0, ability = 0, completion = kNever, last_look = kNever;
    int crew = 0, version = 0;
  };
  // The subject is a task that completes, or num_tasks + a robot that arrives or leaves.
  struct Event {
    double time;
    int subject, version;

    bool operator<(const Event& other) const {  // a heap has the greatest first
      return time != other.time ? time > other.time : subject > other.subject;
    }
  };

  void push(const Event& event);
  void send(int robot);
  void arrive(int robot);
  void leave(int robot, double now);
  void change_crew(int task, double now, int robot, int sign);
  void complete(int task, double now);
  bool gaining(double now);
  void record(int robot, int place, double arrival, double departure);

  const Problem& problem_;
  const std::vector<int>& fleet_;
  TripPlanner trips_;
  Matrix matrix_{};
  std::vector<Robot> robots_;
  std::vector<Site> sites_;
  std::vector<Event> events_;
  std::vector<Route>* routes_ = nullptr;
  int open_ = 0, refills_ = 0;
  double makespan_ = 0, lateness_ = 0;
};

}  // namespace mompda
