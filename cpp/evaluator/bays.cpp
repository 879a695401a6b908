#include "evaluator/bays.h"

#include <algorithm>

namespace mompda {

void Bays::book(int station, const Booking& booking) {
  const Station& place = problem_.stations()[station];
  if (place.bays >= problem_.num_robots() || place.service_time == 0) return;
  insert(station, booking);
  log_.push_back({station, booking, true});
}

void Bays::cancel(int station, const Booking& booking) {
  if (erase(station, booking)) log_.push_back({station, booking, false});
}

void Bays::undo() {
  for (; !log_.empty(); log_.pop_back()) {
    const Change& change = log_.back();
    if (change.added)
      erase(change.station, change.booking);
    else
      insert(change.station, change.booking);
  }
}

void Bays::clear() {
  for (std::vector<Booking>& booked : booked_) booked.clear();
  log_.clear();
}

std::size_t Bays::index_after(int station, double time) const {
  const std::vector<Booking>& booked = booked_[station];
  const auto earlier = [](double value, const Booking& other) { return value < other.start; };
  return std::upper_bound(booked.begin(), booked.end(), time, earlier) - booked.begin();
}

void Bays::insert(int station, const Booking& booking) {
  booked_[station].insert(booked_[station].begin() + index_after(station, booking.start), booking);
}

bool Bays::erase(int station, const Booking& booking) {
  std::vector<Booking>& booked = booked_[station];
  for (std::size_t end = index_after(station, booking.start);
       end > 0 && booked[end - 1].start == booking.start; --end) {
    if (booked[end - 1].robot != booking.robot || booked[end - 1].task != booking.task) continue;
    booked.erase(booked.begin() + end - 1);
    return true;
  }
  return false;
}

}  // namespace mompda
