#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "traffic/clearances.h"

namespace mompda {

inline constexpr int kLandmarks = 8;
using LandmarkDistances = std::array<float, kLandmarks>;

// Some nodes that a robot may be sent to, with what bounds the way there.
struct Area {
  std::vector<int> nodes;  // ascending
  Position centre{};
  double radius = 0;
  LandmarkDistances least{}, most{};

  bool contains(int node) const;
};

// The points at which robots may turn or wait, and the straight lines between them.
//
// The map is cut into squares, each with a node where a robot fits best. A node is joined to those
// of sixteen squares around it, so that a way is at most 3% longer than a straight line.
class Roadmap {
 public:
  struct Edge {
    int to;
    float length;
    std::int16_t heading;  // degrees, from 0 to 359
    std::int8_t tightness;
  };
  struct Node {
    Position position;
    int tightness;
    int next_in_square;
    LandmarkDistances landmarks;
    std::vector<Edge> edges;
  };

  Roadmap(const bool* free, int rows, int columns, double radius, double gap);

  const Clearances& clearances() const { return *clearances_; }
  int size() const { return static_cast<int>(nodes_.size()); }
  const Node& operator[](int node) const { return nodes_[node]; }
  double spacing() const { return spacing_; }
  double longest_edge() const;
  // What tracks keep between the centres of two robots.
  double separation() const { return 2 * clearances_->radius + clearances_->gap; }

  std::vector<int> nodes_near(Position point, double reach) const;
  // The nodes up to a distance by the edges, with that distance, the nearest first.
  std::vector<std::pair<int, double>> nodes_by_distance(int from, double limit) const;
  Area area_of(std::vector<int> nodes) const;
  // No way to the area is shorter.
  double least_distance(int node, const Area& area) const;
  double least_distance(const Area& one, const Area& other) const;
  // Whether a robot at a node has no gap to a wall, though it would have a whole one next to it.
  bool is_needlessly_tight(int node) const;
  // Whether robots can get round one that stands at a node.
  bool leaves_room(int node) const;

  // Returns the node at a point, which is added if there is none. A point too near a wall is joined
  // to the nearest at which a robot fits.
  int node_at(Position point);
  // Adds nodes along the map's shortest path, for a gap that the squares miss. It may have none.
  bool bridge(int from, int to);

 private:
  int square_of(Position point) const;
  int add_node(Position point);
  void join(int one, int other, int tightness);
  void join_if_clear(int one, int other);
  void place_landmarks();
  std::vector<float> distances_from(const std::vector<int>& sources) const;

  std::shared_ptr<const Clearances> clearances_;  // copies of a roadmap share them
  int spacing_, across_, up_;
  std::vector<int> first_in_square_;
  std::vector<Node> nodes_;
};

// Numbers the parts that the edges which pass a test hold together, and returns each node's.
template <class IsOpen>
std::vector<int> parts_of(const Roadmap& roadmap, const IsOpen& is_open) {
  std::vector<int> parts(roadmap.size(), -1), waiting;
  for (int first = 0; first < roadmap.size(); ++first) {
    if (parts[first] >= 0) continue;
    parts[first] = first;
    for (waiting.assign(1, first); !waiting.empty();) {
      const int node = waiting.back();
      waiting.pop_back();
      for (const Roadmap::Edge& edge : roadmap[node].edges) {
        if (parts[edge.to] >= 0 || !is_open(node, edge.to)) continue;
        parts[edge.to] = first;
        waiting.push_back(edge.to);
      }
    }
  }
  return parts;
}

inline std::vector<int> parts_of(const Roadmap& roadmap) {
  return parts_of(roadmap, [](int, int) { return true; });
}

}  // namespace mompda
