#pragma once

#include <cstdint>
#include <vector>

#include "common/random.h"
#include "search/flow/network.h"

namespace mompda {

// Moves robots from parts of a mission that finish early to parts that finish late.
//
// Annealing alone would not. It sees the whole cost of handing out a robot's tasks at once, and the
// gain only after many more moves have shared out the work around the robot's new route.
class Balancer {
 public:
  Balancer(const Network& network, std::uint64_t seed);

  // Returns a move that is to be made whatever it costs now, or nullptr if none would help.
  const Move* draw();

  // The steps that the search should take before the next draw.
  std::int64_t pause() const {
    return 1 + static_cast<std::int64_t>(pause_ * problem_.num_tasks());
  }

 private:
  // What lies ahead of the robots at a task.
  struct Outlook {
    double finish;   // their mean finishing time
    double stretch;  // how much later that is for each second that the task ends later
    int last;        // the task at which one of them finishes
  };
  struct Route {
    double finish;  // of the robots that work along it
    Leg start;
  };

  void look_ahead();
  void rank_routes();
  void trace(const Leg& start);
  bool release(const Leg& start, double latest);
  bool leave_to_crew(const Leg& leg, double latest);
  bool hand_over(int task, double latest);
  void enlist(int depot, const Leg& relieved);

  const Network& network_;
  const Problem& problem_;
  Random random_;
  double pause_;                   // steps a task
  std::vector<Outlook> outlooks_;  // by task
  std::vector<Route> routes_;      // the earliest first
  std::vector<Leg> legs_;          // of the route last traced
  std::vector<double> delays_;     // by last task: what the move adds to the finishing time
  Move move_;
};

}  // namespace mompda
