#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "common/problem.h"
#include "evaluator/evaluator.h"
#include "paper/matrix.h"

namespace mompda {

// The paper's event-driven decoder (section 3.1.2), and the repair of deadlocks. Of the limits it
// knows only that a robot passes over a task which it may not serve, or whose crew is full.
class Decoder {
 public:
  // Row r of a matrix belongs to a robot of depot `fleet[r]`.
  Decoder(const Problem& problem, const std::vector<int>& fleet);

  // Returns the makespan, which is kNever on a deadlock or an overflow.
  double decode(const Matrix& matrix);

  // Like decode(), but edits the matrix until it does not deadlock, if its robots can finish.
  double repair(const Matrix& matrix);

  Schedule schedule(const Matrix& matrix);

  // Whether the last decoding sent more than `max_crew` to a task, as the first were too weak.
  bool crowded() const;

  // How many tasks a robot visited in the last decoding.
  int visits(int robot) const { return robots_[robot].visits; }

 private:
  struct Robot {
    double ability, departure, arrival;
    int kind, origin, target;
    int column;  // the next one to read
    int next;    // the next member of its crew, or -1
    int visits;
  };
  struct Site {
    double ability, work, latest, completion;
    int first;  // member of the crew, or -1
    int room;   // for more robots to set out for it
    bool changed;
  };
  // An event's subject is a task that completes, or num_tasks + a robot that arrives too late.
  // Times are never negative, so their bits sort as they do, and one comparison orders events.
  __extension__ using Event = unsigned __int128;  // the time's bits, then the subject

  void start(const Matrix& matrix);
  void run();
  void send(int robot, int origin, double now);
  void push(double time, int subject);
  std::pair<double, int> pop();
  void update(int task);
  void recount(int task);
  bool unblock();

  const Problem& problem_;
  const std::vector<int>& fleet_;
  Matrix matrix_{};
  std::vector<Robot> robots_;
  std::vector<Site> sites_;
  std::vector<std::uint8_t> done_;
  std::vector<Event> events_;
  std::vector<int> changed_;
  Schedule* schedule_ = nullptr;
  int open_ = 0;
  double makespan_ = 0;
};

}  // namespace mompda
