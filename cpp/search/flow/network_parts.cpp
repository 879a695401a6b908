// The network's parts: keeping the moves on a copy to one part, and putting the copies together.

#include <algorithm>
#include <numeric>
#include <utility>

#include "search/flow/network.h"

namespace mompda {

void Network::confine(const std::vector<int>& parts, int part) {
  closed_.assign(sink_, part != 0);
  open_.clear();
  for (int task = 0; task < problem_->num_tasks(); ++task) {
    closed_[task] = parts[task] != part;
    if (is_open(task)) open_.push_back(task);
  }
  const auto closed = [&](int task) { return !is_open(task); };
  pressing_.erase(std::remove_if(pressing_.begin(), pressing_.end(), closed), pressing_.end());

  const auto may_shift = [&](const Link& link) { return ranks_[link.place] >= 0; };
  int kept = 0;
  for (int task : order_) {
    const Node& node = nodes_[task];
    if (is_open(task) || std::any_of(node.in.begin(), node.in.end(), may_shift)) {
      ranks_[task] = kept;
      order_[kept++] = task;
    } else {
      ranks_[task] = -1;
      if (node.finishers > 0) fixed_ends_.push_back(task);
    }
  }
  order_.resize(kept);
}

void Network::open_all() {
  closed_.clear();
  fixed_ends_.clear();
  open_.resize(problem_->num_tasks());
  std::iota(open_.begin(), open_.end(), 0);
}

// Each leg belongs to one part, so no two copies can have taken away the same robots.
void Network::merge(const Network& copy) {
  const auto same = [](const Link& a, const Link& b) {
    return a.place == b.place && a.kind == b.kind && a.count == b.count;
  };
  std::vector<Leg> edits;
  const auto collect = [&](int task, const Node& node, int sign) {
    for (const Link& link : node.in)
      edits.push_back({link.place, task, link.kind, sign * link.count});
    for (const Link& link : node.out) {
      if (link.place == sink_) edits.push_back({task, sink_, link.kind, sign * link.count});
    }
  };
  for (int task : copy.open_) {
    Node& ours = nodes_[task];
    const Node& theirs = copy.nodes_[task];
    ours.time = theirs.time;
    if (ours.finishers + theirs.finishers > 0 ||
        !std::equal(ours.in.begin(), ours.in.end(), theirs.in.begin(), theirs.in.end(), same)) {
      collect(task, ours, -1);
      collect(task, theirs, 1);
    }
  }
  for (const Leg& leg : edits) edit(leg);
}

bool Network::settle() {
  open_all();
  sort_roughly();
  return sort_by_legs() && time_all();
}

// A counting sort by time, which leaves the next refresh little to do.
void Network::sort_roughly() {
  const int tasks = problem_->num_tasks();
  double last = 0;
  for (int task = 0; task < tasks; ++task) last = std::max(last, latest_finish(task));
  const Norm by_makespan(1, last);
  const auto bucket = [&](int task) {
    return static_cast<int>(by_makespan.scaled(nodes_[task].time) * tasks);
  };
  std::vector<int> starts(tasks + 2);
  for (int task = 0; task < tasks; ++task) ++starts[bucket(task) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  order_.resize(tasks);
  for (int task = 0; task < tasks; ++task) order_[starts[bucket(task)]++] = task;
}

// Holds each task back until all that its crew comes from have had their turn. Returns false if the
// legs go round in a circle.
bool Network::sort_by_legs() {
  std::vector<int> awaited(order_.size(), 1);  // its own turn, and each leg from another task
  for (int task : order_) {
    for (const Link& link : nodes_[task].in) awaited[task] += is_task(link.place);
  }
  std::vector<int> order;
  order.reserve(order_.size());
  for (int task : order_) {
    std::size_t next = order.size();
    if (--awaited[task] == 0) order.push_back(task);
    for (; next < order.size(); ++next) {
      for (const Link& link : nodes_[order[next]].out) {
        if (link.place != sink_ && --awaited[link.place] == 0) order.push_back(link.place);
      }
    }
  }
  if (order.size() < order_.size()) return false;
  order_ = std::move(order);
  rank_between(0, problem_->num_tasks() - 1);
  return true;
}

}  // namespace mompda
