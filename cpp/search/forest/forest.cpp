#include "search/forest/forest.h"

#include <algorithm>
#include <iterator>

namespace mompda {

void Forest::lay_out(const Layout& layout, std::vector<int>& out) {
  order_.clear();
  junctions_.clear();
  link(layout, out);
  for (int team = problem_->num_tasks(); team < static_cast<int>(nodes_.size()); ++team)
    time_from(team);
  reprice();
}

void Forest::link(const Layout& layout, std::vector<int>& out) {
  const int tasks = problem_->num_tasks(), size = tasks + static_cast<int>(layout.teams.size());
  nodes_.resize(size);
  for (int task = 0; task < tasks; ++task)
    nodes_[task] = {0, 0, 0, 0, 0, task, layout.successors[task]};
  for (int index = tasks; index < size; ++index) {
    const Team& team = layout.teams[index - tasks];
    const Depot& depot = problem_->depot(team.depot);
    const Kind& kind = problem_->kind(depot.kind);
    const double ability = team.robots * kind.ability;
    nodes_[index] = {depot.ready_time, ability,   kind.pace, 0, 0, problem_->place_of(team.depot),
                     team.next,        depot.kind};
    nodes_[index].robots = team.robots;
    for (int at = team.next; at != kEnd; at = nodes_[at].next) {
      nodes_[at].ability += ability;
      nodes_[at].robots += team.robots;
    }
  }
  for (int task : out) nodes_[task].out = true;
  for (int task = 0; task < tasks; ++task) {
    Node& node = nodes_[task];
    if (!node.out && !suits(node, problem_->task(task))) {
      node.out = true;
      out.push_back(task);
    }
  }
  for (int index = 0; index < size; ++index) {
    Node& node = nodes_[index];
    if (node.out) continue;
    while (node.next != kEnd && nodes_[node.next].out) node.next = nodes_[node.next].next;
    if (node.next == kEnd) continue;
    Node& next = nodes_[node.next];
    node.sibling = next.child;
    next.child = index;
    if (++next.untimed == 2) junctions_.push_back(node.next);
  }
}

// Follows a team until it meets robots that are not timed yet.
void Forest::time_from(int team) {
  for (int at = team;;) {
    order_.push_back(at);
    Node& node = nodes_[at];
    node.arrival = node.time;
    at = node.next;
    if (at == kEnd) {
      node.arrival += problem_->way_home(node.kind, node.place);
      return;
    }
    Node& next = nodes_[at];
    node.arrival += problem_->length(node.place, at) * node.pace;
    const double slowness = 1 / (next.ability - problem_->task(at).growth_rate);
    node.price = node.ability * slowness;
    next.time += node.price * node.arrival;
    next.pace += node.ability == next.ability ? node.pace : node.pace * node.ability / next.ability;
    if (--next.untimed > 0) return;
    next.time += problem_->task(at).demand * slowness;
    next.kind = node.kind;
  }
}

// So far, a price is only the delay that is passed on to the next task.
void Forest::reprice() {
  cost_ = 0;
  for (auto index = order_.rbegin(); index != order_.rend(); ++index) {
    Node& node = nodes_[*index];
    if (node.next == kEnd) {
      node.price = node.ability;
      cost_ += node.ability * node.arrival;
    } else {
      node.price *= nodes_[node.next].price;
    }
  }
}

bool Forest::insert(int task) {
  const Task goal = problem_->task(task);
  double least = kNever;
  int after = kEnd, before = kEnd;
  for (int index : order_) {
    const Node& node = nodes_[index];
    if (!suits(node, goal)) continue;
    const double arrival = node.time + problem_->length(node.place, task) * node.pace;
    const double done = goal.completion(node.ability, arrival);
    const double cost = node.price * (done + onward(node, task) - node.arrival);
    if (cost < least) {
      least = cost;
      after = index;
    }
  }
  for (int index : junctions_) {  // the crews may meet one task sooner
    const Node& node = nodes_[index];
    if (!suits(node, goal)) continue;
    double work = goal.demand, old = 0;
    for (int at = node.child; at != kEnd; at = nodes_[at].sibling) {
      const Node& child = nodes_[at];
      work += child.ability * (child.time + problem_->length(child.place, task) * child.pace);
      old += child.ability * child.arrival;
    }
    const double arrival =
        work / (node.ability - goal.growth_rate) + problem_->length(task, index) * node.pace;
    const double surplus = node.ability - problem_->task(index).growth_rate;
    const double cost = node.price * (node.ability * arrival - old) / surplus;
    if (cost < least) {
      least = cost;
      before = index;
    }
  }
  if (least == kNever) return false;
  if (before == kEnd)
    put_after(after, task);
  else
    put_before(before, task);
  retime_around(task, least);
  cost_ += least;
  order_.push_back(task);
  return true;
}

void Forest::put_after(int index, int task) {
  Node &node = nodes_[task], &last = nodes_[index];
  node = last;
  node.place = task;
  node.child = index;
  last.sibling = kEnd;
  if (last.next == kEnd) return;
  int* link = &nodes_[last.next].child;
  while (*link != index) link = &nodes_[*link].sibling;
  *link = task;
}

void Forest::put_before(int junction, int task) {
  Node &node = nodes_[task], &next = nodes_[junction];
  *std::find(junctions_.begin(), junctions_.end(), junction) = task;
  node = next;
  node.place = task;
  node.next = junction;
  node.sibling = kEnd;
  next.child = task;
  node.price *= next.ability / (next.ability - problem_->task(junction).growth_rate);
}

// Brings the times after a new task, and the prices before it, up to date.
void Forest::retime_around(int task, double cost) {
  const double demand = problem_->task(task).demand;
  const double growth_rate = problem_->task(task).growth_rate;
  Node& node = nodes_[task];
  double work = demand;
  for (int at = node.child; at != kEnd; at = nodes_[at].sibling) {
    Node& child = nodes_[at];
    child.next = task;
    child.arrival = child.time + problem_->length(child.place, task) * child.pace;
    work += child.ability * child.arrival;
  }
  node.time = work / (node.ability - growth_rate);
  node.arrival = node.time + onward(node, task);
  scale_upstream(task, node.ability / (node.ability - growth_rate));
  for (int at = node.next; at != kEnd; at = nodes_[at].next) {
    const double delay = cost / nodes_[at].price;
    nodes_[at].time += delay;
    nodes_[at].arrival += delay;
  }
}

void Forest::scale_upstream(int index, double factor) {
  for (int at = nodes_[index].child; at != kEnd; at = nodes_[at].child) {
    nodes_[at].price *= factor;
    for (int other = nodes_[at].sibling; other != kEnd; other = nodes_[other].sibling) {
      nodes_[other].price *= factor;
      scale_upstream(other, factor);
    }
  }
}

std::vector<int> Forest::roots() const {
  std::vector<int> found;
  std::copy_if(order_.begin(), order_.end(), std::back_inserter(found),
               [&](int index) { return nodes_[index].next == kEnd; });
  return found;
}

std::vector<int> Forest::task_order() const {
  std::vector<int> tasks;
  std::copy_if(order_.begin(), order_.end(), std::back_inserter(tasks),
               [&](int index) { return is_task(index); });
  return tasks;
}

void Forest::update(Layout& layout) const {
  for (int index = 0; index < static_cast<int>(nodes_.size()); ++index)
    layout.next(index) = nodes_[index].out ? kEnd : nodes_[index].next;
}

}  // namespace mompda
