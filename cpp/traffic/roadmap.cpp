#include "traffic/roadmap.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <unordered_set>

#include "common/problem.h"
#include "traffic/geometry.h"

namespace mompda {
namespace {

constexpr double kSpacingPerRadius = 4.0 / 3;
// A large map gets larger squares, which bounds the memory and the time for a search.
constexpr double kMostNodes = 150'000, kMostSquares = 2'000'000;
constexpr double kLongestEdge = 2.5;  // spacings: a knight's move, and a little for moved nodes
constexpr std::pair<int, int> kHalfOfNeighbours[] = {{1, 0}, {2, 1},  {1, 1},  {1, 2},
                                                     {0, 1}, {-1, 2}, {-1, 1}, {-2, 1}};
constexpr double kSamePoint = 1e-4;  // lattice steps
constexpr double kEntryReach = 2;    // radii, from a point too near a wall to one that is not

using Reached = std::pair<double, int>;
using NearestFirst = std::priority_queue<Reached, std::vector<Reached>, std::greater<>>;

int spacing_for(const bool* free, int rows, int columns, double radius) {
  const double cells = 1.0 * rows * columns;
  const double free_cells = std::count(free, free + static_cast<std::size_t>(cells), true);
  const double least =
      kPointsPerCell * std::sqrt(std::max(free_cells / kMostNodes, cells / kMostSquares));
  const double widest = kPointsPerCell * std::max(rows, columns);
  return static_cast<int>(
      std::min(widest, std::max({1.0, std::round(kSpacingPerRadius * radius), std::ceil(least)})));
}

}  // namespace

bool Area::contains(int node) const { return std::binary_search(nodes.begin(), nodes.end(), node); }

Roadmap::Roadmap(const bool* free, int rows, int columns, double radius, double gap)
    : clearances_(std::make_shared<Clearances>(free, rows, columns, radius, gap)),
      spacing_(spacing_for(free, rows, columns, radius)),
      across_(clearances_->width / spacing_ + 2),
      up_(clearances_->height / spacing_ + 2),
      first_in_square_(static_cast<std::size_t>(across_) * up_, -1) {
  for (int y = 0; y < up_; ++y) {
    for (int x = 0; x < across_; ++x) {
      const Position centre{1.0 * x * spacing_, 1.0 * y * spacing_};
      if (const auto point = clearances_->best_in_square(centre, spacing_)) add_node(*point);
    }
  }
  for (int node = 0; node < size(); ++node) {
    const int square = square_of(nodes_[node].position);
    for (const auto& [right, up] : kHalfOfNeighbours) {
      const int x = square % across_ + right, y = square / across_ + up;
      if (x < 0 || x >= across_ || y >= up_) continue;
      if (const int other = first_in_square_[y * across_ + x]; other >= 0)
        join_if_clear(node, other);
    }
  }
  place_landmarks();
}

double Roadmap::longest_edge() const { return kLongestEdge * spacing_; }

int Roadmap::square_of(Position point) const {
  const auto index = [&](double value, int count) {
    return static_cast<int>(std::clamp(value / spacing_ + 0.5, 0.0, count - 1.0));
  };
  return index(point.y, up_) * across_ + index(point.x, across_);
}

int Roadmap::add_node(Position point) {
  int& first = first_in_square_[square_of(point)];
  nodes_.push_back({point, clearances_->tightness(point), first, {}, {}});
  first = size() - 1;
  return first;
}

void Roadmap::join(int one, int other, int tightness) {
  const Position a = nodes_[one].position, b = nodes_[other].position;
  const auto length = static_cast<float>(distance(a, b));
  const auto level = static_cast<std::int8_t>(tightness);
  nodes_[one].edges.push_back({other, length, heading_of(a, b), level});
  nodes_[other].edges.push_back({one, length, heading_of(b, a), level});
}

void Roadmap::join_if_clear(int one, int other) {
  const Node &a = nodes_[one], &b = nodes_[other];
  if (one == other || distance(a.position, b.position) > longest_edge()) return;
  const int least = std::max(a.tightness, b.tightness);
  const int tightness = clearances_->tightness(a.position, b.position, least);
  if (tightness < Clearances::kBlocked) join(one, other, tightness);
}

std::vector<int> Roadmap::nodes_near(Position point, double reach) const {
  const int low = square_of({point.x - reach, point.y - reach});
  const int high = square_of({point.x + reach, point.y + reach});
  std::vector<int> found;
  for (int y = low / across_; y <= high / across_; ++y) {
    for (int x = low % across_; x <= high % across_; ++x) {
      int node = first_in_square_[y * across_ + x];
      for (; node >= 0; node = nodes_[node].next_in_square) {
        if (distance(nodes_[node].position, point) <= reach) found.push_back(node);
      }
    }
  }
  return found;
}

int Roadmap::node_at(Position point) {
  if (const std::vector<int> same = nodes_near(point, kSamePoint); !same.empty()) return same[0];
  const int node = add_node(point);
  if (nodes_[node].tightness < Clearances::kBlocked) {
    for (int other : nodes_near(point, longest_edge())) join_if_clear(node, other);
  } else {
    const double reach = std::min(longest_edge(), kEntryReach * clearances_->radius + 2);
    for (const Position entry : clearances_->paths().space().clear_near(point, reach)) {
      if (distance(point, entry) <= kSamePoint || !clearances_->in_sight(point, entry)) continue;
      join(node, node_at(entry), Clearances::kTightest);
      break;
    }
  }
  Node& added = nodes_[node];
  added.landmarks.fill(added.edges.empty() ? 0 : std::numeric_limits<float>::max());
  for (const Edge& edge : added.edges) {
    for (int index = 0; index < kLandmarks; ++index) {
      const float by_edge = nodes_[edge.to].landmarks[index] + edge.length;
      added.landmarks[index] = std::min(added.landmarks[index], by_edge);
    }
  }
  return node;
}

bool Roadmap::bridge(int from, int to) {
  const auto fitting = [&](int node) {
    const Node& here = nodes_[node];
    return here.tightness < Clearances::kBlocked || here.edges.empty() ? node : here.edges[0].to;
  };
  from = fitting(from);
  to = fitting(to);
  if (std::max(nodes_[from].tightness, nodes_[to].tightness) == Clearances::kBlocked) return false;
  const std::vector<Position> path =
      clearances_->paths().path(nodes_[from].position, nodes_[to].position);
  for (std::size_t corner = 1; corner < path.size(); ++corner) {
    const double steps = std::ceil(distance(path[corner - 1], path[corner]) / (2 * spacing_));
    for (int step = 1; step <= steps; ++step) {
      const Position point = between(path[corner - 1], path[corner], step / steps);
      const int node = node_at(point);
      if (node != from) join(from, node, Clearances::kTightest);
      from = node;
    }
  }
  if (!path.empty()) place_landmarks();
  return !path.empty();
}

std::vector<float> Roadmap::distances_from(const std::vector<int>& sources) const {
  std::vector<float> distances(size(), std::numeric_limits<float>::max());
  NearestFirst open;
  for (int source : sources) {
    distances[source] = 0;
    open.push({0, source});
  }
  while (!open.empty()) {
    const auto [so_far, node] = open.top();
    open.pop();
    if (so_far > distances[node]) continue;
    for (const Edge& edge : nodes_[node].edges) {
      if (distances[node] + edge.length >= distances[edge.to]) continue;
      distances[edge.to] = distances[node] + edge.length;
      open.push({distances[edge.to], edge.to});
    }
  }
  return distances;
}

// Each part of the roadmap has landmarks of its own, each as far from the others as can be.
void Roadmap::place_landmarks() {
  const std::vector<int> parts = parts_of(*this);
  std::vector<int> firsts;
  for (int node = 0; node < size(); ++node) {
    if (parts[node] == node) firsts.push_back(node);
  }
  std::vector<float> to_nearest = distances_from(firsts);
  for (int index = 0; index < kLandmarks; ++index) {
    std::vector<int> farthest = parts;  // by the part's first node
    for (int node = 0; node < size(); ++node) {
      if (to_nearest[node] > to_nearest[farthest[parts[node]]]) farthest[parts[node]] = node;
    }
    std::vector<int> landmarks;
    for (int first : firsts) landmarks.push_back(farthest[first]);
    const std::vector<float> distances = distances_from(landmarks);
    for (int node = 0; node < size(); ++node) {
      nodes_[node].landmarks[index] = distances[node];
      to_nearest[node] = index == 0 ? distances[node] : std::min(to_nearest[node], distances[node]);
    }
  }
}

std::vector<std::pair<int, double>> Roadmap::nodes_by_distance(int from, double limit) const {
  std::vector<std::pair<int, double>> found;
  std::unordered_set<int> settled;
  NearestFirst open;
  for (open.push({0, from}); !open.empty();) {
    const auto [so_far, node] = open.top();
    open.pop();
    if (!settled.insert(node).second) continue;
    found.emplace_back(node, so_far);
    for (const Edge& edge : nodes_[node].edges) {
      if (so_far + edge.length <= limit && !settled.count(edge.to))
        open.push({so_far + edge.length, edge.to});
    }
  }
  return found;
}

Area Roadmap::area_of(std::vector<int> nodes) const {
  Area area{std::move(nodes)};
  std::sort(area.nodes.begin(), area.nodes.end());
  if (area.nodes.empty()) return area;
  area.least = area.most = nodes_[area.nodes[0]].landmarks;
  for (int node : area.nodes) {
    area.centre.x += nodes_[node].position.x / area.nodes.size();
    area.centre.y += nodes_[node].position.y / area.nodes.size();
    for (int index = 0; index < kLandmarks; ++index) {
      area.least[index] = std::min(area.least[index], nodes_[node].landmarks[index]);
      area.most[index] = std::max(area.most[index], nodes_[node].landmarks[index]);
    }
  }
  for (int node : area.nodes)
    area.radius = std::max(area.radius, distance(nodes_[node].position, area.centre));
  return area;
}

double Roadmap::least_distance(int node, const Area& area) const {
  const LandmarkDistances& here = nodes_[node].landmarks;
  float least = 0;
  for (int index = 0; index < kLandmarks; ++index) {
    least = std::max(least, area.least[index] - here[index]);
    least = std::max(least, here[index] - area.most[index]);
  }
  return std::max<double>(least, distance(nodes_[node].position, area.centre) - area.radius);
}

double Roadmap::least_distance(const Area& one, const Area& other) const {
  double least = kNever;
  for (int node : one.nodes) least = std::min(least, least_distance(node, other));
  return least;
}

bool Roadmap::is_needlessly_tight(int node) const {
  const Node& here = nodes_[node];
  const auto leads_to_room = [&](const Edge& edge) {
    return edge.length <= spacing_ && nodes_[edge.to].tightness == 0;
  };
  return here.tightness == Clearances::kTightest &&
         std::any_of(here.edges.begin(), here.edges.end(), leads_to_room);
}

// It does if the nodes around it that lead away from it still hold together without it.
bool Roadmap::leaves_room(int node) const {
  const Position centre = nodes_[node].position;
  const double outer = separation() + longest_edge();
  const auto spread = [&](int first, double kept_clear) {
    std::vector<int> reached{first};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const Node& here = nodes_[reached[next]];
      for (const Edge& edge : here.edges) {
        const Position there = nodes_[edge.to].position;
        if (distance(there, centre) > outer) continue;
        if (std::find(reached.begin(), reached.end(), edge.to) != reached.end()) continue;
        if (distance(centre, Line{here.position, there}) >= kept_clear) reached.push_back(edge.to);
      }
    }
    return reached;
  };
  std::vector<int> exits;
  for (int other : spread(node, 0)) {
    if (distance(nodes_[other].position, centre) > outer - spacing_) exits.push_back(other);
  }
  if (exits.empty()) return true;
  const std::vector<int> joined = spread(exits[0], separation());
  return std::all_of(exits.begin(), exits.end(), [&](int exit) {
    return std::find(joined.begin(), joined.end(), exit) != joined.end();
  });
}

}  // namespace mompda
