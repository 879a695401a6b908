#include "traffic/site.h"

#include <algorithm>
#include <set>
#include <utility>

#include "traffic/spots.h"

namespace mompda {
namespace {

constexpr double kWayRound = 2;  // a home's node may be this many reaches from its depot by edges
// A robot at work may stand a little beyond the reach that new spots keep to.
constexpr double kReachOfStarts = 1.05;

}  // namespace

Site::Site(const Roadmap& roadmap, const std::vector<Circle>& tasks,
           const std::vector<Circle>& stations, const std::vector<int>& bays,
           std::vector<Start> starts, const std::vector<Circle>& homes)
    : roadmap_(roadmap), starts_(std::move(starts)) {
  for (const Start& start : starts_) origins_.push_back(roadmap_.node_at(start.released.back()));
  for (const Circle& task : tasks)
    tasks_.push_back({task, {}, nodes_at(crew_spots(roadmap, task.centre, task.reach))});
  for (std::size_t index = 0; index < stations.size(); ++index) {
    std::vector<Position> spots = bay_spots(roadmap, stations[index].centre, stations[index].reach);
    spots.resize(std::min<std::size_t>(spots.size(), bays[index]));
    stations_.push_back({stations[index], {}, nodes_at(spots)});
  }
  std::vector<int> depots;
  for (const Circle& home : homes) depots.push_back(roadmap_.node_at(home.centre));
  bridge_gaps();

  const std::set<int> origins(origins_.begin(), origins_.end());
  for (Place& task : tasks_) {
    const auto [centre, reach] = task.circle;
    std::vector<int> nodes;
    for (int node : roadmap_.nodes_near(centre, kReachOfStarts * reach)) {
      const Position point = roadmap_[node].position;
      const bool fits =
          roadmap_[node].tightness < Clearances::kBlocked && distance(point, centre) <= reach;
      if ((fits || origins.count(node)) && roadmap_.clearances().in_sight(centre, point))
        nodes.push_back(node);
    }
    task.area = roadmap_.area_of(std::move(nodes));
  }
  for (std::size_t index = 0; index < homes.size(); ++index) {
    const auto& [depot, limit] = homes[index];
    std::vector<int> nodes;
    for (const auto& [node, way] : roadmap_.nodes_by_distance(depots[index], kWayRound * limit)) {
      const bool fits = roadmap_[node].tightness < Clearances::kBlocked || origins.count(node);
      if (fits && distance(roadmap_[node].position, depot) <= limit) nodes.push_back(node);
    }
    homes_.push_back(roadmap_.area_of(std::move(nodes)));
  }
  in_the_way_.assign(roadmap_.size(), -1);
  for (Place& station : stations_) {
    station.area = roadmap_.area_of(station.spots);
    for (int bay : station.spots) {
      for (int node : roadmap_.nodes_near(roadmap_[bay].position, roadmap_.separation()))
        in_the_way_[node] = 1;
    }
  }
  find_parts();
}

std::vector<int> Site::nodes_at(const std::vector<Position>& points) {
  std::vector<int> nodes;
  for (const Position point : points) nodes.push_back(roadmap_.node_at(point));
  return nodes;
}

// Whatever the map lets a robot reach, the roadmap must too.
void Site::bridge_gaps() {
  std::vector<int> ends = origins_;
  for (const std::vector<Place>* places : {&tasks_, &stations_}) {
    for (const Place& place : *places) {
      if (!place.spots.empty()) ends.push_back(place.spots[0]);
    }
  }
  std::vector<int> parts = parts_of(roadmap_);
  std::vector<int> apart;  // a node of each part that no path joins to an earlier one
  for (int end : ends) {
    const auto in_its_part = [&](int other) { return parts[other] == parts[end]; };
    if (std::any_of(apart.begin(), apart.end(), in_its_part)) continue;
    const auto bridges = [&](int other) { return roadmap_.bridge(other, end); };
    if (std::any_of(apart.begin(), apart.end(), bridges))
      parts = parts_of(roadmap_);
    else
      apart.push_back(end);
  }
}

void Site::find_parts() {
  const double separation = roadmap_.separation();
  std::vector<std::vector<Line>> obstacles(roadmap_.size());  // by node, those near it
  for (const Start& start : starts_) {
    for (std::size_t index = 0; start.stranded && index < start.released.size(); ++index) {
      const Line line{start.released[index > 0 ? index - 1 : 0], start.released[index]};
      const double reach = distance(line.from, line.to) + separation + roadmap_.longest_edge();
      for (int node : roadmap_.nodes_near(line.to, reach)) obstacles[node].push_back(line);
    }
  }
  parts_ = parts_of(roadmap_, [&](int from, int to) {
    const Line edge{roadmap_[from].position, roadmap_[to].position};
    return std::all_of(obstacles[from].begin(), obstacles[from].end(), [&](const Line& obstacle) {
      return shares_within(obstacle, edge, separation).empty();
    });
  });
  // A robot that has stopped close by a stranded one may still back away.
  for (int origin : origins_) {
    std::set<int> parts{parts_[origin]};
    for (const Roadmap::Edge& edge : roadmap_[origin].edges) {
      parts.insert(parts_[edge.to]);
      if (roadmap_[origin].tightness < Clearances::kBlocked) continue;
      for (const Roadmap::Edge& next : roadmap_[edge.to].edges) parts.insert(parts_[next.to]);
    }
    parts_in_reach_.emplace_back(parts.begin(), parts.end());
  }
}

bool Site::can_reach(int robot, const Area& area) const {
  const std::vector<int>& parts = parts_in_reach_[robot];
  const auto in_reach = [&](int node) {
    return std::binary_search(parts.begin(), parts.end(), parts_[node]);
  };
  return !starts_[robot].stranded && std::any_of(area.nodes.begin(), area.nodes.end(), in_reach);
}

bool Site::is_in_the_way(int node) const {
  if (in_the_way_[node] < 0) in_the_way_[node] = !roadmap_.leaves_room(node);
  return in_the_way_[node];
}

}  // namespace mompda
