#include "maps/shortest_paths.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <memory>
#include <queue>
#include <utility>

namespace mompda {
namespace {

constexpr double kNoWay = std::numeric_limits<double>::infinity();
constexpr float kRounding = 1e-6f;
constexpr float kSectorsPerFace = 32;  // scans are rounded up to these, so that few are needed

// How a direction passes a corner: past its level face (0) or its upright one (1), at an angle that
// runs from 0 along that face to 1 at right angles to it. The face is -1 if it is no tangent.
struct Tangent {
  int face;
  float angle;
};

Tangent tangent(const Corner& corner, Position from, Position to) {
  const double across = (to.x - from.x) * corner.across, up = (to.y - from.y) * corner.up;
  if (across >= 0 && up <= 0 && across > up) return {0, static_cast<float>(up / (up - across))};
  if (across <= 0 && up >= 0 && across < up) return {1, static_cast<float>(across / (across - up))};
  return {-1, 0};
}

// The rays from a corner between two angles to one of its faces.
Cone cone_of(const Corner& corner, int face, double from, double to) {
  const auto run = [&](double angle) {
    const double across = face == 0 ? 1 - angle : -angle, up = face == 0 ? angle : 1 - angle;
    return corner.across * (up > 0 ? across / up : across * kNoWay);
  };
  const double a = run(from), b = run(to);
  return {face == 0 ? -corner.up : corner.up, std::min(a, b), std::max(a, b)};
}

std::vector<int> corners_in_sight(const FreeSpace& space, Position from) {
  std::vector<int> seen;
  for (const int up : {-1, 1}) space.scan(from, {up, -kNoWay, kNoWay}, seen);
  return seen;
}

template <class Iterator>
void sort_by_angle(Iterator begin, Iterator end) {
  std::sort(begin, end, [](const auto& a, const auto& b) {
    return std::pair(a.angle, a.to) < std::pair(b.angle, b.to);
  });
}

}  // namespace

// Dijkstra's search from one start after another to the same goals, or A* if there is one goal.
class ShortestPaths::Search {
 public:
  Search(const ShortestPaths& paths, const std::vector<Position>& goals)
      : paths_(paths),
        corners_(paths.space_.corners()),
        goals_(goals),
        first_(2 * corners_.size() + 1) {
    const auto for_last_edges = [&](const auto& visit) {
      for (int goal = 0; goal < static_cast<int>(goals.size()); ++goal) {
        for (const int corner : corners_in_sight(paths.space_, goals[goal])) {
          const auto [face, angle] =
              tangent(corners_[corner], corners_[corner].position(), goals[goal]);
          if (face >= 0) visit(2 * corner + face, Edge{goal, angle});
        }
      }
    };
    for_last_edges([&](int face, Edge) { ++first_[face]; });
    for (std::size_t face = 1; face < first_.size(); ++face) first_[face] += first_[face - 1];
    last_edges_.resize(first_.back());
    for_last_edges([&](int face, Edge edge) { last_edges_[--first_[face]] = edge; });
    for (std::size_t face = 0; face + 1 < first_.size(); ++face)
      sort_by_angle(last_edges_.begin() + first_[face], last_edges_.begin() + first_[face + 1]);
  }

  void run(Position start) {
    to_corners_.assign(corners_.size(), {});
    to_goals_.assign(goals_.size(), {});
    for (std::size_t goal = 0; goal < goals_.size(); ++goal)
      if (paths_.space_.in_sight(start, goals_[goal]))
        to_goals_[goal].length = distance(start, goals_[goal]);
    for (const int corner : corners_in_sight(paths_.space_, start)) {
      if (tangent(corners_[corner], start, corners_[corner].position()).face >= 0)
        reach(corner, {distance(start, corners_[corner].position())});
    }
    while (!open_.empty() && (goals_.size() > 1 || open_.top().first < to_goals_[0].length)) {
      const int corner = open_.top().second;
      open_.pop();
      if (!std::exchange(to_corners_[corner].settled, true)) leave(corner, start);
    }
    open_ = {};
  }

  double length(int goal) const { return to_goals_[goal].length; }

  // The corners on the way to a goal, last first.
  std::vector<Position> turns(int goal) const {
    std::vector<Position> found;
    for (int corner = to_goals_[goal].via; corner >= 0; corner = to_corners_[corner].via)
      found.push_back(corners_[corner].position());
    return found;
  }

 private:
  struct Label {
    double length = kNoWay;
    int via = -1;  // the corner before, if any
    bool settled = false;
  };
  using Entry = std::pair<double, int>;

  void reach(int corner, Label label) {
    if (to_corners_[corner].settled || label.length >= to_corners_[corner].length) return;
    to_corners_[corner] = label;
    const double left = goals_.size() > 1 ? 0 : distance(corners_[corner].position(), goals_[0]);
    open_.emplace(label.length + left, corner);
  }

  void leave(int corner, Position start) {
    const Label label = to_corners_[corner];
    const Position here = corners_[corner].position();
    const Tangent arrival =
        tangent(corners_[corner], label.via < 0 ? start : corners_[label.via].position(), here);
    const float shadow = std::min(1.0f, arrival.angle + kRounding);
    paths_.for_edges(corner, arrival.face, shadow, [&](int next) {
      reach(next, {label.length + distance(here, corners_[next].position()), corner});
    });
    const int face = 2 * corner + arrival.face;
    for (std::size_t edge = first_[face];
         edge < first_[face + 1] && last_edges_[edge].angle <= shadow; ++edge) {
      const int goal = last_edges_[edge].to;
      const double length = label.length + distance(here, goals_[goal]);
      if (length < to_goals_[goal].length) to_goals_[goal] = {length, corner};
    }
  }

  const ShortestPaths& paths_;
  const std::vector<Corner>& corners_;
  const std::vector<Position>& goals_;
  std::vector<std::size_t> first_;  // of each face's edges
  std::vector<Edge> last_edges_;    // from corners to goals
  std::vector<Label> to_corners_, to_goals_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
};

ShortestPaths::ShortestPaths(FreeSpace space)
    : space_(std::move(space)), sectors_(2 * space_.corners().size()) {}

ShortestPaths::~ShortestPaths() {
  for (Sector* sector : sectors_)
    while (sector) delete std::exchange(sector, sector->wider.load());
}

template <class Visit>
void ShortestPaths::for_edges(int corner, int face, float angle, const Visit& visit) const {
  std::atomic<Sector*>* link = &sectors_[2 * corner + face];
  for (float scanned = 0; scanned < angle;) {
    Sector* sector = link->load();
    if (!sector) {
      const float wanted = std::ceil(angle * kSectorsPerFace) / kSectorsPerFace;
      std::unique_ptr<Sector> made(scan_sector(corner, face, scanned, wanted));
      if (link->compare_exchange_strong(sector, made.get())) sector = made.release();
    }
    for (const Edge& edge : sector->edges) {
      if (edge.angle > angle) return;
      visit(edge.to);
    }
    scanned = sector->angle, link = &sector->wider;
  }
}

ShortestPaths::Sector* ShortestPaths::scan_sector(int corner, int face, float from,
                                                  float to) const {
  const std::vector<Corner>& corners = space_.corners();
  const Position here = corners[corner].position();
  std::vector<int> seen;
  space_.scan(here, cone_of(corners[corner], face, from, to), seen);
  std::vector<Edge> edges;
  for (const int next : seen) {
    const Position there = corners[next].position();
    if (tangent(corners[next], here, there).face >= 0)
      edges.push_back({next, tangent(corners[corner], here, there).angle});
  }
  sort_by_angle(edges.begin(), edges.end());
  return new Sector{to, {edges.begin(), edges.end()}};
}

std::vector<double> ShortestPaths::lengths(const std::vector<Position>& starts,
                                           const std::vector<Position>& goals,
                                           const Halt& halt) const {
  std::vector<double> table;
  if (starts.empty() || goals.empty()) return table;
  table.reserve(starts.size() * goals.size());
  Search search(*this, goals);
  for (const Position& start : starts) {
    if (halt.due()) break;
    search.run(start);
    for (int goal = 0; goal < static_cast<int>(goals.size()); ++goal)
      table.push_back(search.length(goal));
  }
  return table;
}

std::vector<Position> ShortestPaths::path(Position start, Position goal) const {
  if (space_.in_sight(start, goal)) return {start, goal};
  const std::vector<Position> goals{start};
  Search search(*this, goals);
  search.run(goal);
  if (search.length(0) == kNoWay) return {};
  std::vector<Position> points = search.turns(0);
  points.insert(points.begin(), start);
  points.push_back(goal);
  return points;
}

}  // namespace mompda
