#include "moves.h"

#include <algorithm>
#include <utility>

namespace mompda {

const Move* Moves::draw() {
  using Draw = bool (Moves::*)(int);
  static const std::vector<Draw> kMix = [] {
    const std::pair<Draw, int> shares[] = {
        {&Moves::escort, 50},         {&Moves::exchange_tails, 15}, {&Moves::relocate_task, 12},
        {&Moves::replace_robots, 10}, {&Moves::swap_tasks, 6},      {&Moves::remove_robots, 4}};
    std::vector<Draw> mix;
    for (const auto& [draw, share] : shares) mix.insert(mix.end(), share, draw);
    return mix;
  }();
  move_.clear();
  const Draw chosen = random_.pick(kMix);
  return (this->*chosen)(random_.below(problem_.num_tasks())) ? &move_ : nullptr;
}

int Moves::partner(int task) {
  if (random_.below(4) > 0) {
    const std::vector<int>& near = problem_.neighbours(task);
    return near[random_.mostly_small(static_cast<int>(near.size()))];
  }
  const int step = 1 + random_.mostly_small(12);
  const int rank = network_.node(task).rank + (random_.coin() ? step : -step);
  return network_.task_at(std::clamp(rank, 0, problem_.num_tasks() - 1));
}

Leg Moves::leg_into(int task) {
  const Network::Link& link = random_.pick(network_.node(task).in);
  return {link.place, task, link.kind, link.count};
}

Leg Moves::leg_from(int place) {
  const Network::Link& link = random_.pick(network_.node(place).out);
  return {place, link.place, link.kind, link.count};
}

// Legs from depots include those of idle robots, which is how the search chooses its fleet.
Leg Moves::leg_near(int task) {
  if (random_.below(16) == 0)
    return leg_from(problem_.place_of(random_.below(problem_.num_depots())));
  const int other = partner(task);
  const bool earlier = network_.node(other).rank < network_.node(task).rank;
  return earlier != (random_.below(4) == 0) ? leg_from(other) : leg_into(other);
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

bool Moves::in_time(int origin, int task, int kind) const {
  if (task == network_.sink()) return true;
  return origin != task && network_.node(origin).time + problem_.travel(kind, origin, task) <=
                               network_.node(task).time;
}

bool Moves::may_precede(int task, int place) const {
  return network_.node(task).rank < network_.node(place).rank;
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
  const int length = 1 + random_.mostly_small(8);
  move_.add(own.origin, task, own.kind, 1);
  for (int step = 1; step < length; ++step) {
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

// Two tasks trade their whole crews and their places in the routes.
bool Moves::swap_tasks(int task) {
  const int other = partner(task);
  if (other == task) return false;
  const auto image = [&](int place) {
    return place == task ? other : place == other ? task : place;
  };
  const auto mirror = [&](int origin, int to, const Network::Link& link) {
    move_.add(origin, to, link.kind, -link.count);
    move_.add(image(origin), image(to), link.kind, link.count);
  };
  for (int place : {task, other}) {
    for (const Network::Link& link : network_.node(place).in) mirror(link.place, place, link);
    for (const Network::Link& link : network_.node(place).out) {
      if (image(link.place) == link.place) mirror(place, link.place, link);
    }
  }
  move_.swapped[0] = task;
  move_.swapped[1] = other;
  return true;
}

// A task loses its whole crew, and gets one from the robots that enter or leave a task nearby.
bool Moves::relocate_task(int task) {
  const int other = partner(task);
  if (other == task) return false;
  const bool after = random_.coin(), whole = random_.coin();
  const Network::Node& node = network_.node(task);
  const double growth_rate = problem_.task(task).growth_rate;
  const double wanted = whole ? kNever : growth_rate + node.surplus * (0.5 + random_.unit());
  const std::vector<Network::Link>& links =
      after ? network_.node(other).out : network_.node(other).in;
  double ability = 0;
  const std::size_t offset = random_.below(links.size());
  for (std::size_t index = 0; index < links.size() && ability < wanted; ++index) {
    const Network::Link& link = links[(offset + index) % links.size()];
    if (link.place == task) return false;
    const double each = problem_.kind(link.kind).ability;
    const int count = wanted - ability >= link.ability
                          ? link.count
                          : std::min(link.count, static_cast<int>((wanted - ability) / each) + 1);
    move_.join(task, {after ? other : link.place, after ? link.place : other, link.kind, 0}, count);
    ability += count * each;
  }
  if (!outpaces(ability, growth_rate)) return false;

  exits_ = node.out;
  std::swap(exits_.front(), exits_[random_.below(exits_.size())]);
  for (const Network::Link& entry : node.in) {
    int left = entry.count;
    for (Network::Link& exit : exits_) {
      const int count = exit.kind == entry.kind ? std::min(left, exit.count) : 0;
      if (count == 0) continue;
      leave({entry.place, task, exit.place, entry.kind, count}, count);
      exit.count -= count;
      if ((left -= count) == 0) break;
    }
  }
  return true;
}

}  // namespace mompda
