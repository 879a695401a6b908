#include "traffic/work.h"

#include <algorithm>

#include "evaluator/trips.h"

namespace mompda {

void Work::insert(std::vector<Change>& changes, const Shift& shift) {
  const auto earlier = [](const Change& a, const Change& b) {
    return a.time != b.time ? a.time < b.time : a.ability > b.ability;
  };
  for (const Change change : {Change{shift.arrival, shift.ability}, {shift.until, -shift.ability}})
    changes.insert(std::upper_bound(changes.begin(), changes.end(), change, earlier), change);
}

// Returns the state at the completion, or else at the last change that ever comes.
Work::Progress Work::progress(const std::vector<Change>& changes) const {
  Progress now{0, task_.demand, 0, false};
  int working = 0;
  for (const Change& change : changes) {
    if (outpaces(now.ability, task_.growth_rate)) {
      const double end = now.time + now.demand / (now.ability - task_.growth_rate);
      if (end < kNever && end <= change.time * kJustDone)
        return {std::min(end, change.time), 0, now.ability, true};
    }
    if (change.time == kNever) break;
    const double growth = (task_.growth_rate - now.ability) * (change.time - now.time);
    working += change.ability > 0 ? 1 : -1;
    now.demand = std::max(0.0, now.demand + growth);
    now.time = change.time;
    now.ability = working > 0 ? now.ability + change.ability : 0;
  }
  return now;
}

void Work::add(const Shift& shift) {
  completion_ = completion_with(shift);
  insert(changes_, shift);
}

double Work::completion_with(const Shift& shift) const {
  std::vector<Change> changes = changes_;
  insert(changes, shift);
  const Progress end = progress(changes);
  return end.done ? end.time : kNever;
}

double Work::damage(double horizon) const {
  const double end = std::min(completion_, horizon);
  double removed = 0;
  for (const Change& change : changes_) {
    if (change.time < end)
      removed += change.ability * (end - change.time) * (end - change.time) / 2;
  }
  return task_.unchecked_damage(end) - task_.weight * removed;
}

double Work::left_over(double time) const {
  const Progress end = progress(changes_);
  if (end.done) return 0;
  return end.demand + std::max(0.0, time - end.time) * task_.growth_rate;
}

}  // namespace mompda
