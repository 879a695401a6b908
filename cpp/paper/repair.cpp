// The decoder's repair of deadlocks. The paper calls for one and does not describe it.

#include <algorithm>

#include "paper/decoder.h"

namespace mompda {
namespace {
constexpr int kMostPasses = 32;
}

// Redirected robots leave in the past, so a pass that edited anything is only an estimate. The
// result is that of the first pass that needs no edit.
double Decoder::repair(const Matrix& matrix) {
  for (int pass = 0; pass < kMostPasses; ++pass) {
    if (decode(matrix) < kNever) return makespan_;
    if (!unblock()) return kNever;
    int edits = 0;
    do run();
    while (open_ > 0 && ++edits < matrix.columns && unblock());
  }
  // Robots that share one order cannot deadlock.
  for (int row = 1; row < matrix.rows; ++row)
    std::copy_n(matrix.row(0), matrix.columns, matrix.row(row));
  return decode(matrix);
}

// Moves the stalled task that lacks the least ability forward in the rows of enough waiting robots.
bool Decoder::unblock() {
  int chosen = -1;
  double least = kNever;
  for (const Robot& robot : robots_) {
    if (robot.target < 0) continue;
    const double lack = problem_.task(robot.target).growth_rate - sites_[robot.target].ability;
    if (lack < least) {
      least = lack;
      chosen = robot.target;
    }
  }
  if (chosen < 0) return false;

  const double growth_rate = problem_.task(chosen).growth_rate;
  if (outpaces(sites_[chosen].ability, growth_rate)) return false;  // an overflow, not a deadlock
  for (int index = 0; index < matrix_.rows; ++index) {
    Robot& robot = robots_[index];
    if (robot.target < 0 || robot.target == chosen) continue;
    if (problem_.travel(robot.kind, robot.origin, chosen) == kNever) continue;
    std::int32_t* const waiting = matrix_.row(index) + robot.column - 1;
    std::int32_t* const end = matrix_.row(index) + matrix_.columns;
    std::int32_t* const found = std::find(waiting, end, chosen);
    if (found == end) continue;

    int* link = &sites_[robot.target].first;
    while (*link >= 0 && *link != index) link = &robots_[*link].next;
    if (*link >= 0) *link = robot.next;
    ++sites_[robot.target].room;
    recount(robot.target);
    std::rotate(waiting, found, found + 1);
    --robot.column;
    --robot.visits;
    send(index, robot.origin, robot.departure);
    if (outpaces(sites_[chosen].ability, growth_rate)) return true;
  }
  for (int task : changed_) sites_[task].changed = false;
  changed_.clear();
  return false;
}

}  // namespace mompda
