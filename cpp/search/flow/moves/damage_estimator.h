#pragma once

#include <vector>

#include "search/flow/network.h"

namespace mompda {

// Scores moves where the objective is the damage. That is far from linear in the times, so the
// tasks that a move touches are timed in full, and only the delay to the others goes by the prices.
// It only reads the network, so each thread can have one.
class DamageEstimator {
 public:
  explicit DamageEstimator(const Network& network)
      : network_(network), problem_(network.problem()), touches_(network.sink() + 1) {}

  // The change in cost, or kNever if the move is plainly infeasible or sends robots in vain.
  double operator()(const Move& move);

 private:
  enum class State : char { kUntouched, kTouched, kInHand, kTimed };
  struct Touch {
    State state = State::kUntouched;
    int last_edit = -1;  // of those into the task
    double time = 0;     // once it is timed
  };
  struct Arrival {
    int origin, kind, count;
    bool is_new;
    double travel;
    double ability = 0, time = 0;
  };

  void touch(int place);
  double departure_from(int place);
  void list_arrivals(int task);
  void retime(int task);
  double end_of_work(int task, std::size_t first_arrival);

  const Network& network_;
  const Problem& problem_;
  std::vector<Touch> touches_;  // by place
  std::vector<int> touched_;

  // The move in hand.
  const Move* move_ = nullptr;
  std::vector<int> earlier_edits_;  // by edit: the one before it into the same task
  std::vector<Arrival> arrivals_;   // a stack, with those of each task in hand
  double change_ = 0;
};

}  // namespace mompda
