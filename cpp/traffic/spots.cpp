#include "traffic/spots.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/problem.h"

namespace mompda {
namespace {

constexpr double kClearOfRounding = 1.001;  // spots are this many separations apart
constexpr double kStepsPerRadius = 3;       // between the points that are tried
constexpr double kMostStepsAcross = 60;     // so that a long reach takes no longer
constexpr Position kSweeps[] = {{0, 1}, {1, 0}, {0, -1}, {-1, 0}};
constexpr double kRoomyParking = 1.25;  // separations

struct Candidate {
  Position position;
  int tightness;
};

// They lie on the map's lattice, or on a finer one, as the middle of a narrow aisle does.
std::vector<Candidate> candidates_around(const Roadmap& roadmap, Position place, double reach) {
  const Clearances& clearances = roadmap.clearances();
  reach = std::min<double>(reach, clearances.width + clearances.height);
  const double wanted = std::max(clearances.radius / kStepsPerRadius, 2 * reach / kMostStepsAcross);
  const double step = wanted >= 1 ? std::round(wanted) : std::exp2(std::floor(std::log2(wanted)));
  std::vector<Candidate> found;
  const auto consider = [&](Position point) {
    if (distance(point, place) > reach) return;
    const int tightness = clearances.tightness(point);
    if (tightness < Clearances::kBlocked && clearances.in_sight(place, point))
      found.push_back({point, tightness});
  };
  if (clearances.paths().space().clear_near(place, reach + 1).empty()) return found;
  consider(place);
  for (int node : roadmap.nodes_near(place, reach)) consider(roadmap[node].position);
  for (double y = std::ceil((place.y - reach) / step) * step; y <= place.y + reach; y += step) {
    for (double x = std::ceil((place.x - reach) / step) * step; x <= place.x + reach; x += step)
      consider({x, y});
  }
  return found;
}

bool is_clear(Position point, const std::vector<Position>& others, double apart) {
  return std::none_of(others.rbegin(), others.rend(),
                      [&](Position other) { return distance(point, other) < apart; });
}

// Takes each candidate that still fits: the roomy ones first, and otherwise by a key.
template <class Key>
std::vector<Position> pack(const Roadmap& roadmap, std::vector<Candidate>& candidates,
                           const Key& key) {
  std::stable_sort(candidates.begin(), candidates.end(), [&](const auto& a, const auto& b) {
    return std::pair(a.tightness, key(a.position)) < std::pair(b.tightness, key(b.position));
  });
  std::vector<Position> spots;
  for (const Candidate& candidate : candidates) {
    if (is_clear(candidate.position, spots, kClearOfRounding * roadmap.separation()))
      spots.push_back(candidate.position);
  }
  return spots;
}

}  // namespace

std::vector<Position> crew_spots(const Roadmap& roadmap, Position place, double reach) {
  std::vector<Candidate> candidates = candidates_around(roadmap, place, reach);
  std::vector<Position> best;
  for (const Position sweep : kSweeps) {
    std::vector<Position> spots = pack(roadmap, candidates, [&](Position point) {
      return std::pair(point.x * sweep.x + point.y * sweep.y,
                       point.x * sweep.y + point.y * sweep.x);
    });
    if (spots.size() > best.size()) best = std::move(spots);
  }
  std::stable_sort(best.begin(), best.end(),
                   [&](Position a, Position b) { return distance(a, place) < distance(b, place); });
  return best;
}

std::vector<Position> bay_spots(const Roadmap& roadmap, Position place, double reach) {
  std::vector<Candidate> candidates = candidates_around(roadmap, place, reach);
  return pack(roadmap, candidates, [&](Position point) { return distance(point, place); });
}

std::vector<Position> parking_spots(Roadmap& roadmap, Position depot, int count, double reach,
                                    const std::vector<Position>& taken) {
  struct Demands {
    double apart;  // separations
    bool out_of_the_way;
    double by_edges, straight;  // the limits on the distance from the depot
  };
  const Demands from_most_to_least[] = {{kRoomyParking, true, reach, reach},
                                        {kClearOfRounding, true, reach, reach},
                                        {kClearOfRounding, false, reach, reach},
                                        {kClearOfRounding, false, 3 * reach, reach},
                                        {kClearOfRounding, false, kNever, kNever}};
  const int centre = roadmap.node_at(depot);
  std::vector<Position> spots;
  for (const Demands& demands : from_most_to_least) {
    if (static_cast<int>(spots.size()) == count) break;
    spots.clear();
    const double apart = demands.apart * roadmap.separation();
    const auto nodes = roadmap.nodes_by_distance(centre, demands.by_edges);
    for (const bool choosy : {true, false}) {
      if (choosy ? demands.straight == kNever : demands.out_of_the_way) continue;
      for (const auto& [node, way] : nodes) {
        const Position point = roadmap[node].position;
        if (static_cast<int>(spots.size()) == count) break;
        if (roadmap[node].tightness == Clearances::kBlocked) continue;
        if (distance(point, depot) > demands.straight) continue;
        if (!is_clear(point, spots, apart) || !is_clear(point, taken, apart)) continue;
        if (!choosy ||
            (roadmap[node].tightness < Clearances::kTightest && roadmap.leaves_room(node)))
          spots.push_back(point);
      }
    }
  }
  return spots;
}

}  // namespace mompda
