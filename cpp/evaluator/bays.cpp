#include "evaluator/bays.h"

#include <algorithm>

namespace mompda {

double Bays::first_free(int station, double arrival) const {
  const std::vector<double>& starts = starts_[station];
  const int bays = problem_->station(station).bays;
  const double service = problem_->station(station).service_time;
  double start = arrival;
  // All bays are taken from the last of `bays` starts in a row until the first of those is served.
  auto first = std::upper_bound(starts.begin(), starts.end(), arrival - service);
  for (; starts.end() - first >= bays && first[bays - 1] - service < start; ++first)
    start = std::max(start, *first + service);
  return start;
}

void Bays::book(const Booking& booking) {
  std::vector<double>& starts = starts_[booking.station];
  starts.insert(std::upper_bound(starts.begin(), starts.end(), booking.start), booking.start);
}

void Bays::cancel(const Booking& booking) {
  std::vector<double>& starts = starts_[booking.station];
  starts.erase(std::lower_bound(starts.begin(), starts.end(), booking.start));
}

void Bays::book_all(const std::vector<Booking>& bookings) {
  for (const Booking& booking : bookings) {
    if (!booking.cancelled) book(booking);
  }
}

void Bays::cancel_all(const std::vector<Booking>& bookings) {
  for (const Booking& booking : bookings) {
    if (!booking.cancelled) cancel(booking);
  }
}

bool Bays::book_if_free(const std::vector<Booking>& bookings) {
  auto end = bookings.begin();
  for (; end != bookings.end() && first_free(end->station, end->start) == end->start; ++end)
    book(*end);
  const bool all_free = end == bookings.end();
  for (auto booking = bookings.begin(); booking != end; ++booking) {
    if (booking->cancelled || !all_free) cancel(*booking);
  }
  return all_free;
}

}  // namespace mompda
