// The network's changes: making a move, timing what it affects, and taking it back.

#include <algorithm>
#include <utility>

#include "network.h"

namespace mompda {
namespace {

// An arrival counts as late only beyond rounding error.
constexpr double kLate = 1 + 1e-12;

using Links = std::vector<Network::Link>;

// Returns false, and changes nothing, if there are too few robots to take away.
bool adjust(Links& links, const Network::Link& change, double each) {
  for (Network::Link& link : links) {
    if (link.place != change.place || link.kind != change.kind) continue;
    if (link.count + change.count < 0) return false;
    link.count += change.count;
    link.ability = link.count * each;
    if (link.count == 0) link = links.back(), links.pop_back();
    return true;
  }
  if (change.count < 0) return false;
  links.push_back(change);
  return true;
}

}  // namespace

bool Network::edit(const Leg& leg) {
  const double each = problem_.kind(leg.kind).ability;
  const double travel = leg.task == sink_ ? 0 : problem_.travel(leg.kind, leg.origin, leg.task);
  Link link{leg.task, leg.kind, leg.count, leg.count * each, travel};
  if (!adjust(nodes_[leg.origin].out, link, each)) return false;
  if (leg.task == sink_) {
    nodes_[leg.origin].finishers += leg.count;
  } else {
    link.place = leg.origin;
    adjust(nodes_[leg.task].in, link, each);
    if (!is_task(leg.origin)) robots_used_ += leg.count;
  }
  return true;
}

bool Network::logged_edit(const Leg& leg) {
  if (!edit(leg)) return false;
  edit_log_.push_back(leg);
  return true;
}

bool Network::attempt(const Move& move, double allowed) {
  edit_log_.clear();
  time_log_.clear();
  shift_log_.clear();
  const double before = cost_;
  if (rearrange(move) && propagate() && cost_ - before <= allowed && robots_used_ <= robot_limit_) {
    for (auto saved = time_log_.rbegin(); saved != time_log_.rend(); ++saved) reprice(saved->task);
    return true;
  }
  undo(move);
  cost_ = before;
  return false;
}

bool Network::rearrange(const Move& move) {
  swap_ranks(move);
  for (const Leg& leg : move.edits) {
    if (leg.count > 0) logged_edit(leg);
  }
  for (const Leg& leg : move.edits) {
    if (leg.count < 0 && !logged_edit(leg)) return false;
  }
  for (const Leg& leg : move.edits) {
    if (leg.count > 0 && !put_in_order(leg.origin, leg.task)) return false;
  }
  for (const Leg& leg : move.edits) {
    if (is_task(leg.origin)) mark(leg.origin);
    if (leg.task != sink_) mark(leg.task);
  }
  return true;
}

// Makes a new leg run forwards by moving one of its ends, where that turns no other leg backwards.
bool Network::put_in_order(int origin, int task) {
  const int high = nodes_[origin].rank, low = nodes_[task].rank;
  if (high < low) return true;
  if (origin == task) return false;
  const Links &before = nodes_[origin].in, &after = nodes_[task].out;
  if (std::all_of(after.begin(), after.end(),
                  [&](auto& link) { return nodes_[link.place].rank > high; })) {
    shift_log_.push_back({low, high});
  } else if (std::all_of(before.begin(), before.end(),
                         [&](auto& link) { return nodes_[link.place].rank < low; })) {
    shift_log_.push_back({high, low});
  } else {
    return false;
  }
  shift(shift_log_.back().from, shift_log_.back().to);
  return true;
}

void Network::shift(int from, int to) {
  const int task = order_[from], step = to > from ? 1 : -1;
  for (int rank = from; rank != to; rank += step) {
    order_[rank] = order_[rank + step];
    nodes_[order_[rank]].rank = rank;
  }
  order_[to] = task;
  nodes_[task].rank = to;
}

void Network::swap_ranks(const Move& move) {
  if (move.swapped[0] < 0) return;
  int &a = nodes_[move.swapped[0]].rank, &b = nodes_[move.swapped[1]].rank;
  std::swap(order_[a], order_[b]);
  std::swap(a, b);
}

bool Network::propagate() {
  for (std::size_t word = 0; word < stale_.size(); ++word) {
    while (stale_[word] != 0) {
      const int bit = __builtin_ctzll(stale_[word]);
      stale_[word] &= stale_[word] - 1;
      if (!retime(order_[word * 64 + bit])) return false;
    }
  }
  return true;
}

bool Network::retime(int task) {
  Node& node = nodes_[task];
  const auto [demand, growth_rate] = problem_.task(task);
  double ability, time;
  while (true) {
    double work = demand, latest = 0;
    ability = 0;
    for (const Link& link : node.in) {
      const double arrival = nodes_[link.place].time + link.travel;
      work += link.ability * arrival;
      ability += link.ability;
      latest = std::max(latest, arrival);
    }
    time = work / (ability - growth_rate);
    if (!outpaces(ability, growth_rate) || !(time < kNever)) return false;
    if (latest <= time * kLate) {
      time = std::max(time, latest);
      break;
    }
    const auto late = std::find_if(node.in.begin(), node.in.end(), [&](auto& link) {
      return nodes_[link.place].time + link.travel > time;
    });
    if (late == node.in.end() || !bypass(task, *late)) return false;
  }
  time_log_.push_back({task, node.time, node.surplus, node.cost});
  if (time != node.time) {
    for (const Link& link : node.out) {
      if (link.place != sink_) mark(link.place);
    }
  }
  node.time = time;
  node.surplus = ability - growth_rate;
  const double cost = node.finishers > 0 ? node.finishers * cost_at(time) : 0;
  cost_ += cost - std::exchange(node.cost, cost);
  return true;
}

// Sends the robots of a late leg straight to where they would have gone next.
bool Network::bypass(int task, Link late) {
  while (late.count > 0) {
    const Links& out = nodes_[task].out;
    const auto next =
        std::find_if(out.begin(), out.end(), [&](auto& link) { return link.kind == late.kind; });
    if (next == out.end()) return false;
    const int onward = next->place, count = std::min(late.count, next->count);
    logged_edit({late.place, task, late.kind, -count});
    logged_edit({task, onward, late.kind, -count});
    logged_edit({late.place, onward, late.kind, count});
    late.count -= count;
    if (onward != sink_) {
      mark(onward);
    } else if (is_task(late.place)) {  // they now finish at a task that is timed already
      Node& origin = nodes_[late.place];
      time_log_.push_back({late.place, origin.time, origin.surplus, origin.cost});
      const double cost = origin.finishers * cost_at(origin.time);
      cost_ += cost - std::exchange(origin.cost, cost);
    }
  }
  return true;
}

void Network::undo(const Move& move) {
  std::fill(stale_.begin(), stale_.end(), 0);
  for (auto saved = time_log_.rbegin(); saved != time_log_.rend(); ++saved) {
    Node& node = nodes_[saved->task];
    node.time = saved->time, node.surplus = saved->surplus, node.cost = saved->cost;
  }
  for (auto leg = edit_log_.rbegin(); leg != edit_log_.rend(); ++leg) {
    edit({leg->origin, leg->task, leg->kind, -leg->count});
  }
  for (auto moved = shift_log_.rbegin(); moved != shift_log_.rend(); ++moved)
    shift(moved->to, moved->from);
  swap_ranks(move);
}

}  // namespace mompda
