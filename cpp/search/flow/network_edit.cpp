// The network's changes: making a move, timing what it affects, and taking it back.

#include <algorithm>
#include <utility>

#include "common/self_check.h"
#include "search/flow/network.h"

namespace mompda {
namespace {

using Links = std::vector<Network::Link>;

// Returns false, and changes nothing, if there are too few robots to take away.
bool adjust(Links& links, const Network::Link& change, double each) {
  for (Network::Link& link : links) {
    if (link.place != change.place || link.kind != change.kind) continue;
    if (link.count + change.count < 0) return false;
    link.count += change.count;
    link.ability = link.count * each;
    if (link.count == 0) {
      link = links.back();
      links.pop_back();
    }
    return true;
  }
  if (change.count < 0) return false;
  links.push_back(change);
  return true;
}

}  // namespace

bool Network::edit(const Leg& leg) {
  const double each = problem_->kind(leg.kind).ability;
  Link link{leg.task, leg.kind, leg.count, leg.count * each,
            travel(leg.kind, leg.origin, leg.task)};
  if (!adjust(nodes_[leg.origin].out, link, each)) return false;
  if (leg.task == sink_) {
    nodes_[leg.origin].finishers += leg.count;
  } else {
    link.place = leg.origin;
    adjust(nodes_[leg.task].in, link, each);
    nodes_[leg.task].room -= leg.count;
    if (!is_task(leg.origin)) robots_used_ += leg.count;
  }
  return true;
}

bool Network::logged_edit(const Leg& leg) {
  if (!edit(leg)) return false;
  edit_log_.push_back(leg);
  return true;
}

bool Network::stage(const Move& move) {
  const std::size_t edits = edit_log_.size(), shifts = shift_log_.size();
  if (rearrange(move) && robots_used_ <= robot_limit_) return true;
  undo_to(edits, shifts);
  return false;
}

bool Network::commit(double allowed) {
  const double before = cost_;
  const bool made = propagate() && cost_ - before <= allowed && cost_ < kNever;
  if (made) {
    for (auto old = time_log_.rbegin(); old != time_log_.rend(); ++old) reprice(old->task);
  } else {
    undo_timing();
    undo_to(0, 0);
    cost_ = before;
  }
  retimed_ = time_log_.size();
  edit_log_.clear();
  time_log_.clear();
  shift_log_.clear();
  if (kSelfChecks) check();
  return made;
}

void Network::undo_timing() {
  for (auto old = time_log_.rbegin(); old != time_log_.rend(); ++old) {
    Node& node = nodes_[old->task];
    node.time = old->time;
    node.surplus = old->surplus;
    node.cost = old->cost;
    node.damage = old->damage;
  }
  std::fill(stale_.begin(), stale_.end(), 0);
}

void Network::undo_to(std::size_t edits, std::size_t shifts) {
  for (; edit_log_.size() > edits; edit_log_.pop_back()) {
    const Leg& leg = edit_log_.back();
    edit({leg.origin, leg.task, leg.kind, -leg.count});
  }
  for (; shift_log_.size() > shifts; shift_log_.pop_back())
    shift(shift_log_.back().to, shift_log_.back().from);
}

bool Network::rearrange(const Move& move) {
  for (const Leg& leg : move.edits) {
    if (!may_edit(leg)) return false;
  }
  for (const auto& [task, after] : move.moved) {
    const int from = ranks_[task], anchor = ranks_[after];
    shift_log_.push_back({from, anchor < from ? anchor + 1 : anchor});
    shift(from, shift_log_.back().to);
  }
  for (const Leg& leg : move.edits) {
    if (leg.count > 0) logged_edit(leg);
  }
  for (const Leg& leg : move.edits) {
    if (leg.count < 0 && !logged_edit(leg)) return false;
  }
  for (const Leg& leg : move.edits) {
    if (leg.count > 0 && (is_crowded(leg.task) || !put_in_order(leg.origin, leg.task)))
      return false;
  }
  for (const auto& [task, after] : move.moved) {  // another move may have come between
    if (!in_order(task)) return false;
  }
  return true;
}

bool Network::in_order(int task) const {
  const Node& node = nodes_[task];
  const auto earlier = [&](const Link& link) { return ranks_[link.place] < ranks_[task]; };
  return std::all_of(node.in.begin(), node.in.end(), earlier) &&
         std::none_of(node.out.begin(), node.out.end(), earlier);
}

// Makes a new leg run forwards by moving one of its ends, where that turns no other leg backwards.
bool Network::put_in_order(int origin, int task) {
  const int high = ranks_[origin], low = ranks_[task];
  if (high < low) return true;
  if (origin == task) return false;
  const Links &before = nodes_[origin].in, &after = nodes_[task].out;
  if (std::all_of(after.begin(), after.end(),
                  [&](auto& link) { return ranks_[link.place] > high; })) {
    shift_log_.push_back({low, high});
  } else if (std::all_of(before.begin(), before.end(),
                         [&](auto& link) { return ranks_[link.place] < low; })) {
    shift_log_.push_back({high, low});
  } else {
    return false;
  }
  shift(shift_log_.back().from, shift_log_.back().to);
  return true;
}

void Network::shift(int from, int to) {
  const int task = order_[from];
  const auto first = order_.begin();
  if (from < to)
    std::copy(first + from + 1, first + to + 1, first + from);
  else
    std::copy_backward(first + to, first + from, first + from + 1);
  order_[to] = task;
  rank_between(std::min(from, to), std::max(from, to));
}

bool Network::propagate() {
  for (const Leg& leg : edit_log_) {
    if (ranks_[leg.origin] >= 0) mark(leg.origin);
    if (leg.task != sink_) mark(leg.task);
  }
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
  const double growth_rate = problem_->task(task).growth_rate;
  const double cutoff = problem_->task(task).cutoff;
  double ability, time;
  while (true) {
    double work = problem_->task(task).demand;
    double latest = 0;
    ability = 0;
    for (const Link& link : node.in) {
      const double arrival = nodes_[link.place].time + link.travel;
      work += link.ability * arrival;
      ability += link.ability;
      latest = std::max(latest, arrival);
    }
    time =
        outpaces(ability, growth_rate) ? std::min(work / (ability - growth_rate), cutoff) : cutoff;
    if (!(time < kNever)) return false;
    if (latest <= time * kLate && latest < cutoff) {
      time = std::max(time, latest);
      break;
    }
    const auto late = std::find_if(node.in.begin(), node.in.end(), [&](auto& link) {
      const double arrival = nodes_[link.place].time + link.travel;
      return arrival > time || arrival >= cutoff;
    });
    if (late == node.in.end() || !bypass(task, *late)) return false;
  }
  log_timing(task);
  if (time != node.time) {
    for (const Link& link : node.out) {
      if (link.place != sink_) mark(link.place);
    }
  }
  node.time = time;
  node.surplus = ability - growth_rate;
  if (by_damage_) node.damage = damage_of(task);
  set_cost(task);
  return true;
}

void Network::log_timing(int task) {
  const Node& node = nodes_[task];
  time_log_.push_back({task, node.time, node.surplus, node.cost, node.damage});
}

void Network::set_cost(int task) {
  Node& node = nodes_[task];
  const double cost = cost_at(task, node.time) + node.damage;
  cost_ += cost - node.cost;
  node.cost = cost;
}

// Sends the robots of a late leg straight to where they would have gone next.
bool Network::bypass(int task, Link late) {
  while (late.count > 0) {
    const Links& out = nodes_[task].out;
    const auto next =
        std::find_if(out.begin(), out.end(), [&](auto& link) { return link.kind == late.kind; });
    if (next == out.end()) return false;
    const int onward = next->place, count = std::min(late.count, next->count);
    for (const Leg& leg :
         {Leg{late.place, task, late.kind, -count}, Leg{task, onward, late.kind, -count},
          Leg{late.place, onward, late.kind, count}}) {
      if (!may_edit(leg)) return false;
      logged_edit(leg);
    }
    late.count -= count;
    if (onward != sink_) {
      mark(onward);
    } else if (is_task(late.place)) {  // they now finish at a task that is timed already
      log_timing(late.place);
      set_cost(late.place);
    }
  }
  return true;
}

}  // namespace mompda
