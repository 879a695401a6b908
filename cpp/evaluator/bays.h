#pragma once

#include <vector>

#include "common/problem.h"

namespace mompda {

// When each station's bays are taken. Changes can be taken back.
class Bays {
 public:
  struct Booking {
    double start;
    int task, robot;  // who is served, on the way to what
  };

  explicit Bays(const Problem& problem) : problem_(problem), booked_(problem.stations().size()) {}

  // The earliest start of a service, from `arrival` on. A booking in the way for which `gives_way`
  // is true is cancelled.
  template <class GivesWay>
  double first_free(int station, double arrival, const GivesWay& gives_way) {
    const std::vector<Booking>& booked = booked_[station];
    const std::size_t bays = problem_.stations()[station].bays;
    const double service = problem_.stations()[station].service_time;
    if (booked.size() < bays) return arrival;
    double start = arrival;
    for (std::size_t first = index_after(station, arrival - service); first + bays <= booked.size();
         ++first) {
      if (booked[first + bays - 1].start - service >= start) break;
      if (booked[first].start + service <= start) continue;
      for (std::size_t index = first; index < first + bays; ++index) {
        const Booking booking = booked[index];
        if (!gives_way(booking)) continue;
        cancel(station, booking);
        return first_free(station, arrival, gives_way);
      }
      start = booked[first].start + service;
    }
    return start;
  }

  void book(int station, const Booking& booking);
  // Does nothing if there is no such booking.
  void cancel(int station, const Booking& booking);
  void commit() { log_.clear(); }
  void undo();
  void clear();

 private:
  struct Change {
    int station;
    Booking booking;
    bool added;
  };

  std::size_t index_after(int station, double time) const;
  void insert(int station, const Booking& booking);
  bool erase(int station, const Booking& booking);

  const Problem& problem_;
  std::vector<std::vector<Booking>> booked_;  // by station, ascending in start
  std::vector<Change> log_;
};

}  // namespace mompda
