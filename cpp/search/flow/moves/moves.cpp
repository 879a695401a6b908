// The mix of moves, and those that change which robots serve a task.

#include "search/flow/moves/moves.h"

#include <algorithm>
#include <utility>

#include "search/annealing.h"

namespace mompda {
namespace {

constexpr int kTriesForOpen = 4;  // where the network is confined to a part
constexpr int kTriesForCrew = 4;  // where tasks are left
// These, and the shares of the moves, are the best of those tried. None is critical.
constexpr int kNearRanks = 12, kMostRivalPartners = 4, kLongestEscort = 8;
constexpr int kInTimeOneIn = 16, kDepotOneIn = 16, kOtherSideOneIn = 4, kSeveralOneIn = 5;

}  // namespace

const std::vector<Moves::Draw>& Moves::mix_for(const Problem& problem) {
  struct Share {
    Draw draw;
    int small, large;  // by the mission's size
    int damage;        // at any size, if that is the objective
  };
  static constexpr Share kShares[] = {
      {&Moves::escort, 88, 50, 50},        {&Moves::exchange_tails, 12, 15, 15},
      {&Moves::relocate_task, 6, 12, 20},  {&Moves::replace_robots, 12, 10, 30},
      {&Moves::swap_tasks, 5, 6, 10},      {&Moves::remove_robots, 3, 4, 6},
      {&Moves::relocate_string, 9, 10, 4}, {&Moves::reverse_string, 4, 4, 2},
      {&Moves::drop_task, 0, 0, 1}};
  const auto mix = [](int Share::* size) {
    std::vector<Draw> draws;
    for (const Share& share : kShares) draws.insert(draws.end(), share.*size, share.draw);
    return draws;
  };
  static const std::vector<Draw> kSmall = mix(&Share::small), kLarge = mix(&Share::large);
  static const std::vector<Draw> kDamage = mix(&Share::damage);
  if (problem.objective().damage) return kDamage;
  return is_large(problem) ? kLarge : kSmall;
}

const Move* Moves::draw(int task) {
  move_.clear();
  static const std::vector<Draw> kForTaskLeft = {&Moves::relocate_task, &Moves::relocate_task,
                                                 &Moves::swap_tasks, &Moves::escort};
  const Draw draw = random_.pick(network_.has_crew(task) ? mix_ : kForTaskLeft);
  return (this->*draw)(task) ? &move_ : nullptr;
}

int Moves::partner(int task) {
  for (int tries = 1;; ++tries) {
    const int other = any_partner(task);
    if (network_.is_open(other) || tries == kTriesForOpen) return other;
  }
}

// Returns the task itself if it finds no other.
int Moves::partner_with_crew(int task) {
  for (int tries = 0; tries < kTriesForCrew; ++tries) {
    if (const int other = partner(task); network_.has_crew(other)) return other;
  }
  return task;
}

// Mostly a near task, and of several such the one that is nearest in time.
int Moves::any_partner(int task) {
  if (!random_.one_in(kInTimeOneIn)) {
    const std::vector<int>& near = problem_.neighbours(task);
    const int size = static_cast<int>(near.size()), rank = network_.rank(task);
    int best = near[random_.mostly_small(size)];
    if (!network_.has_crew(task)) return best;  // it has no time yet
    for (int tries = random_.below(kMostRivalPartners); tries > 0; --tries) {
      const int other = near[random_.mostly_small(size)];
      if (std::abs(network_.rank(other) - rank) < std::abs(network_.rank(best) - rank))
        best = other;
    }
    return best;
  }
  const int step = 1 + random_.mostly_small(kNearRanks);
  const int rank = network_.rank(task) + (random_.coin() ? step : -step);
  return network_.task_at(std::clamp(rank, 0, network_.num_ranks() - 1));
}

Leg Moves::leg_into(int task) {
  const Network::Link& link = random_.pick(network_.node(task).in);
  return {link.place, task, link.kind, link.count};
}

Leg Moves::leg_from(int place) {
  const Network::Link& link = random_.pick(network_.node(place).out);
  return {place, link.place, link.kind, link.count};
}

Leg Moves::leg_near(int task) {
  for (int tries = 1;; ++tries) {
    const Leg leg = any_leg_near(task);
    if (network_.may_edit(leg) || tries == kTriesForOpen) return leg;
  }
}

// Legs from depots include those of idle robots, which is how the search chooses its fleet.
Leg Moves::any_leg_near(int task) {
  const auto from_depot = [&] {
    return leg_from(problem_.place_of(random_.below(problem_.num_depots())));
  };
  if (random_.one_in(kDepotOneIn)) return from_depot();
  int other = any_partner(task);
  if (!network_.has_crew(other)) other = partner_with_crew(task);
  if (!network_.has_crew(other)) return from_depot();
  const bool earlier = network_.rank(other) < network_.rank(task);
  return earlier != random_.one_in(kOtherSideOneIn) ? leg_from(other) : leg_into(other);
}

// Where some robots of a kind go after a task. Lowers `count` to as many as go there.
int Moves::onward(int task, int kind, int& count) {
  const std::vector<Network::Link>& out = network_.node(task).out;
  std::size_t index = random_.below(out.size());
  while (out[index].kind != kind) index = index + 1 < out.size() ? index + 1 : 0;
  count = std::min(count, out[index].count);
  return out[index].place;
}

Moves::Visit Moves::visit(int task) {
  Leg leg = leg_into(task);
  const int next = onward(task, leg.kind, leg.count);
  return {leg.origin, task, next, leg.kind, leg.count};
}

// Mostly one of so many robots.
int Moves::some(int count) {
  if (count == 1 || !random_.one_in(kSeveralOneIn)) return 1;
  return random_.coin() ? count : 1 + random_.below(count);
}

bool Moves::in_time(int origin, int task, int kind) const {
  if (task == network_.sink()) return true;
  return origin != task && network_.node(origin).time + problem_.travel(kind, origin, task) <=
                               network_.node(task).time;
}

bool Moves::may_precede(int task, int place) const {
  return network_.rank(task) < network_.rank(place);
}

// The place that comes last in the order, of those that a task's crew comes from.
int Moves::last_origin(int task) const {
  const std::vector<Network::Link>& in = network_.node(task).in;
  return std::max_element(in.begin(), in.end(),
                          [&](auto& a, auto& b) { return may_precede(a.place, b.place); })
      ->place;
}

void Moves::leave(const Visit& visit, int count) {
  move_.add(visit.origin, visit.task, visit.kind, -count);
  move_.add(visit.task, visit.next, visit.kind, -count);
  move_.add(visit.origin, visit.next, visit.kind, count);
}

// Two legs trade destinations. Unlike robots go on to trade their routes until these meet.
bool Moves::exchange_tails(int task) {
  const Leg a = leg_into(task), b = leg_near(task);
  if (a.kind == b.kind && (a.origin == b.origin || a.task == b.task)) return false;
  if (!may_precede(b.origin, a.task) || !may_precede(a.origin, b.task)) return false;
  const int count = a.kind == b.kind ? some(std::min(a.count, b.count)) : 1;
  move_.add(a.origin, a.task, a.kind, -count);
  move_.add(b.origin, b.task, b.kind, -count);
  move_.add(a.origin, b.task, a.kind, count);
  move_.add(b.origin, a.task, b.kind, count);
  if (a.kind == b.kind) return true;
  Leg behind = a, ahead = b;
  do {
    if (may_precede(ahead.task, behind.task)) std::swap(behind, ahead);
    int one = 1;
    const int next = onward(behind.task, behind.kind, one);
    move_.add(behind.task, next, behind.kind, -1);
    move_.add(behind.task, next, ahead.kind, 1);
    behind.task = next;
  } while (behind.task != ahead.task);
  return true;
}

bool Moves::remove_robots(int task) {
  const Visit old = visit(task);
  leave(old, some(old.count));
  return true;
}

// Other robots take over some of a task's work.
bool Moves::replace_robots(int task) {
  const Leg leg = leg_near(task);
  if (!may_precede(leg.origin, task) || !may_precede(task, leg.task)) return false;
  const Visit old = visit(task);
  const int count = some(std::min(old.count, leg.count));
  leave(old, count);
  move_.join(task, leg, count);
  return true;
}

// Robots go along with another crew for some tasks, and skip their own until they can rejoin them.
bool Moves::escort(int task) {
  const Leg own = leg_near(task);
  if (own.task == task || !in_time(own.origin, task, own.kind)) return false;
  int count = some(own.count);
  int behind = own.origin, next = own.task, at = task;
  const int length = 1 + random_.mostly_small(kLongestEscort);
  move_.add(own.origin, task, own.kind, 1);
  for (int step = 1; step < length && network_.has_crew(at); ++step) {
    const int to = random_.pick(network_.node(at).out).place;
    if (to == network_.sink()) break;
    move_.add(at, to, own.kind, 1);
    at = to;
  }
  move_.add(behind, next, own.kind, -1);
  while (next != at && !may_precede(at, next)) {
    behind = next;
    next = onward(behind, own.kind, count);
    move_.add(behind, next, own.kind, -1);
  }
  if (next != at) move_.add(at, next, own.kind, 1);
  for (Leg& leg : move_.edits) leg.count *= count;
  return true;
}

}  // namespace mompda
