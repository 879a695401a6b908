#include "traffic/tracks.h"

#include <algorithm>

namespace mompda {
namespace {

constexpr double kBucketSide = 1.5;      // reaches
constexpr double kMostBuckets = 40'000;  // tracks are copied for each change that is tried

}  // namespace

Tracks::Tracks(const Roadmap& roadmap, int robots)
    : reach_(roadmap.separation() + roadmap.longest_edge()), tracks_(robots) {
  const double width = roadmap.clearances().width, height = roadmap.clearances().height;
  side_ = std::max(kBucketSide * reach_, std::sqrt(width * height / kMostBuckets));
  across_ = static_cast<int>(width / side_) + 1;
  up_ = static_cast<int>(height / side_) + 1;
  buckets_.resize(static_cast<std::size_t>(across_) * up_);
}

int Tracks::bucket_of(Position point) const {
  const auto index = [&](double value, int count) {
    return static_cast<int>(std::clamp(value / side_, 0.0, count - 1.0));
  };
  return index(point.y, up_) * across_ + index(point.x, across_);
}

template <class Visit>
void Tracks::for_buckets(const Line& line, const Visit& visit) {
  const auto [left, right] = std::minmax(line.from.x, line.to.x);
  const auto [bottom, top] = std::minmax(line.from.y, line.to.y);
  const int low = bucket_of({left - reach_, bottom - reach_});
  const int high = bucket_of({right + reach_, top + reach_});
  for (int y = low / across_; y <= high / across_; ++y) {
    for (int x = low % across_; x <= high % across_; ++x) {
      const Position centre{(x + 0.5) * side_, (y + 0.5) * side_};
      if (distance(centre, line) <= reach_ + side_ * M_SQRT1_2) visit(buckets_[y * across_ + x]);
    }
  }
}

Segment Tracks::segment(int robot, int index) const {
  const Waypoints& track = tracks_[robot];
  const bool is_last = index + 1 == static_cast<int>(track.size());
  const Waypoint &from = track[index], &to = is_last ? from : track[index + 1];
  const double end = is_last ? kNever : to.time;
  return {{from.position, to.position}, from.time, end, robot, index, to.released};
}

void Tracks::replace(int robot, int kept, const Waypoints& rest) {
  Waypoints& track = tracks_[robot];
  const int first = std::max(0, kept - 1);
  const auto is_replaced = [&](const Segment& other) {
    return other.robot == robot && other.index >= first;
  };
  for (int index = first; index < static_cast<int>(track.size()); ++index) {
    for_buckets(segment(robot, index).line, [&](std::vector<Segment>& bucket) {
      bucket.erase(std::remove_if(bucket.begin(), bucket.end(), is_replaced), bucket.end());
    });
  }
  track.resize(kept);
  track.insert(track.end(), rest.begin(), rest.end());
  for (int index = first; index < static_cast<int>(track.size()); ++index) {
    const Segment added = segment(robot, index);
    for_buckets(added.line, [&](std::vector<Segment>& bucket) { bucket.push_back(added); });
  }
}

}  // namespace mompda
