#include "search/forest/forest_moves.h"

#include <algorithm>
#include <utility>

namespace mompda {
namespace {

constexpr int kNearest = 15;  // tasks, among which a move finds its partner
constexpr int kMostStrings = 5;
constexpr int kShortString = 3, kLongestString = 4, kLongestSplit = 8;  // tasks
constexpr double kRuinRate = 0.7;  // of the transfers, after which tasks are inserted anew
constexpr double kFastestFirstRate = 0.25, kByTimeRate = 0.4;  // of the orders for insertion
constexpr int kAnyTeamOneIn = 4, kStopOneIn = 8, kMostStepsBack = 3;
constexpr double kSkipRate = 0.3;  // of the neighbours from which a string could be taken

// Alike robots that start on the same task are one team.
void merge_teams(std::vector<Team>& teams) {
  for (auto team = teams.begin(); team != teams.end(); ++team) {
    const auto same = std::find_if(teams.begin(), team, [&](const Team& other) {
      return other.next == team->next && other.depot == team->depot;
    });
    if (same != team) same->robots += std::exchange(team->robots, 0);
  }
}

}  // namespace

bool ForestMoves::draw(Layout& layout) {
  out_.clear();
  merge_teams(layout.teams);
  const int task = random_.below(problem_.num_tasks());
  using Draw = bool (ForestMoves::*)(int, Layout&);
  static const std::vector<Draw> kMix = repeated<Draw>({{&ForestMoves::transfer_robots, 36},
                                                        {&ForestMoves::split_team, 6},
                                                        {&ForestMoves::join_crews, 18},
                                                        {&ForestMoves::exchange_tails, 11},
                                                        {&ForestMoves::reverse_stretch, 5},
                                                        {&ForestMoves::only_ruin, 24}});
  const bool drawn = (this->*random_.pick(kMix))(task, layout);
  for (int taken : out_) taken_[taken] = false;
  const auto empty = [](const Team& team) { return team.robots == 0; };
  layout.teams.erase(std::remove_if(layout.teams.begin(), layout.teams.end(), empty),
                     layout.teams.end());
  return drawn;
}

void ForestMoves::sort_out() {
  const auto by = [&](auto key) {
    std::sort(out_.begin(), out_.end(),
              [&](int a, int b) { return std::pair(key(a), a) < std::pair(key(b), b); });
  };
  if (random_.chance(kFastestFirstRate)) {
    by([&](int task) { return -problem_.task(task).growth_rate; });
  } else if (random_.chance(kByTimeRate)) {
    by([&, sign = random_.coin() ? 1 : -1](int task) { return sign * time(task); });
  } else {
    random_.shuffle(out_);
  }
}

// Robots of another team set out with one that comes to the task.
bool ForestMoves::transfer_robots(int task, Layout& layout) {
  std::vector<Team>& teams = layout.teams;
  const int other = random_.coin() ? near(task) : random_.below(problem_.num_tasks());
  Team& from =
      teams[!random_.one_in(kAnyTeamOneIn) ? some_team(other) : random_.below(teams.size())];
  Team& to = teams[some_team(task)];
  if (from.next == to.next || from.robots == 0) return false;
  const int count = random_.coin() ? 1 : 1 + random_.below(from.robots);
  from.robots -= count;
  if (from.depot == to.depot)
    to.robots += count;
  else
    teams.push_back({from.depot, count, to.next});
  if (random_.chance(kRuinRate)) {
    take_string(task, kShortString);
    take_string(other, kLongestString);
  }
  return true;
}

// Two parts of a team share out its first tasks, and meet after them.
bool ForestMoves::split_team(int task, Layout& layout) {
  Team& team = layout.teams[some_team(task)];
  if (team.robots < 2) return false;
  const int lots = random_.below(team.robots - 1), more = random_.below(team.robots - 1);
  const int count = 1 + (lots + more + random_.coin()) / 2, first = team.next;
  int meeting = first;
  for (int length = 1 + random_.below(kLongestSplit); length > 0 && meeting != kEnd; --length)
    take(std::exchange(meeting, next(meeting)));
  team.robots -= count;
  layout.teams.push_back({team.depot, count, meeting});
  if (random_.coin()) take_string(near(first), kLongestString);
  return true;
}

// Near the end of its own stretch, a crew goes on to another crew's task, or stops.
bool ForestMoves::join_crews(int task, Layout& layout) {
  int last = !random_.one_in(kAnyTeamOneIn) ? task : problem_.num_tasks() + some_team(task);
  while (forest_.is_task(last) && next(last) != kEnd &&
         forest_.node(next(last)).ability == forest_.node(last).ability)
    last = next(last);
  int from = last;
  for (int back = random_.below(kMostStepsBack); back > 0 && forest_.is_task(from); --back)
    from = some_child(from);
  int host = random_.one_in(kStopOneIn) ? kEnd
             : forest_.is_task(from)    ? near(from)
                                        : random_.pick(layout.teams).next;
  while (host != kEnd && time(host) < time(from)) host = next(host);
  if (host == next(from) || leads_to(host, from)) return false;
  layout.next(from) = host;
  if (host != kEnd && random_.coin()) take_string(host, kShortString);
  if (forest_.is_task(last) && next(last) != kEnd && random_.coin())
    take_string(next(last), kShortString);
  return true;
}

bool ForestMoves::exchange_tails(int task, Layout& layout) {
  const int tail = near(task), other = some_child(tail), own_tail = next(task);
  if (own_tail == tail || leads_to(tail, task) || leads_to(own_tail, other)) return false;
  layout.next(task) = tail;
  layout.next(other) = own_tail;
  if (random_.coin()) take_strings_near(own_tail == kEnd || random_.coin() ? task : own_tail);
  return true;
}

// Reverses the tasks after `before`, up to `last`.
bool ForestMoves::reverse_stretch(int task, Layout& layout) {
  int before = task, last = near(task);
  if (time(before) > time(last)) std::swap(before, last);
  if (before == last || !leads_to(before, last)) return false;
  if (random_.coin()) {
    last = some_child(last);
    if (!leads_to(before, last)) return false;
    before = some_child(before);
  }
  int previous = next(last);
  for (int at = next(before); at != next(last); at = next(at))
    layout.next(at) = std::exchange(previous, at);
  layout.next(before) = previous;
  if (random_.coin()) take_string(task, kLongestString);
  return true;
}

bool ForestMoves::only_ruin(int task, Layout&) {
  take_strings_near(task);
  return true;
}

void ForestMoves::take(int task) {
  if (taken_[task]) return;
  taken_[task] = true;
  out_.push_back(task);
}

// Takes tasks that follow each other, this one among them.
void ForestMoves::take_string(int task, int longest) {
  int length = 1 + random_.below(longest), at = task;
  for (int back = random_.below(length); back > 0 && forest_.is_task(at); --back)
    at = some_child(at);
  if (!forest_.is_task(at)) at = next(at);
  for (; length > 0 && at != kEnd; --length, at = next(at)) take(at);
}

void ForestMoves::take_strings_near(int task) {
  take_string(task, kLongestString);
  int left = random_.below(kMostStrings);
  for (int neighbour : problem_.neighbours(task)) {
    if (left == 0) break;
    if (taken_[neighbour] || random_.chance(kSkipRate)) continue;
    take_string(neighbour, kLongestString);
    --left;
  }
}

int ForestMoves::near(int task) {
  const std::vector<int>& neighbours = problem_.neighbours(task);
  return neighbours[random_.mostly_small(std::min<int>(neighbours.size(), kNearest))];
}

int ForestMoves::some_child(int task) {
  int child = forest_.node(task).child;
  for (int seen = 2, at = forest_.node(child).sibling; at != kEnd; at = forest_.node(at).sibling)
    if (random_.below(seen++) == 0) child = at;
  return child;
}

// The index in the layout of a team that comes to a node.
int ForestMoves::some_team(int node) {
  while (forest_.is_task(node)) node = some_child(node);
  return node - problem_.num_tasks();
}

bool ForestMoves::leads_to(int from, int to) const {
  while (from != kEnd && from != to) from = next(from);
  return from != kEnd;
}

}  // namespace mompda
