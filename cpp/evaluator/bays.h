#pragma once

#include <vector>

#include "common/problem.h"

namespace mompda {

struct Booking {
  int station;
  double start;
  bool cancelled = false;  // the task was done before the robot could get there

  bool operator==(const Booking& other) const {
    return station == other.station && start == other.start && cancelled == other.cancelled;
  }
};

// When each station's bays are taken. Whoever books first is served first.
class Bays {
 public:
  explicit Bays(const Problem& problem) : problem_(&problem), starts_(problem.num_stations()) {}

  // Whether a robot may ever have to wait at a station. The others take no bookings.
  bool are_scarce(int station) const {
    const Station& place = problem_->station(station);
    return place.bays < problem_->num_robots() && place.service_time > 0;
  }

  // The earliest start of a service, from `arrival` on.
  double first_free(int station, double arrival) const;

  void book(const Booking& booking);
  void cancel(const Booking& booking);

  // These two skip bookings that were cancelled.
  void book_all(const std::vector<Booking>& bookings);
  void cancel_all(const std::vector<Booking>& bookings);

  // Makes some bookings as they were made before. Returns false, and makes none, if one is taken.
  bool book_if_free(const std::vector<Booking>& bookings);

 private:
  const Problem* problem_;
  std::vector<std::vector<double>> starts_;  // by station, ascending
};

}  // namespace mompda
