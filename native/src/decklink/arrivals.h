#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <mutex>
#include <optional>
#include <vector>

namespace tutti::decklink {

using Bytes = std::vector<uint8_t>;

struct Timecode {
  uint8_t hours, minutes, seconds, frames;
  uint32_t flags;
  // Its frames count every picture, also beyond 30.
  bool high_rate;
};

// What one call from the driver brought.
struct Arrival {
  std::chrono::steady_clock::time_point came;
  // Goes up whenever the streams start anew, which restarts their times.
  uint32_t epoch = 0;
  uint32_t mode = 0, field_dominance = 0;

  bool has_frame = false, signal = false;
  int64_t time = 0, duration = 0;
  size_t width = 0, height = 0;
  // Empty with no signal, and when the pool is used up.
  Bytes pixels;
  std::optional<Timecode> timecode;

  int64_t sample_time = 0;
  Bytes samples;
};

// The bounded way from the driver's thread to JavaScript. Its lock is held only to move pointers, never while bytes
// are copied or JavaScript runs. Sound and timecode still pass when there is no room for the picture.
class Arrivals {
 public:
  Arrivals(size_t pool_bytes, size_t most_waiting) : pool_bytes_(pool_bytes), most_waiting_(most_waiting) {}

  // Empty if the pool is used up.
  Bytes Borrow(size_t size) {
    Bytes buffer;
    {
      const std::lock_guard lock(mutex_);
      if (lent_bytes_ + size > pool_bytes_) return buffer;
      lent_bytes_ += size;
      if (!spare_.empty()) {
        buffer = std::move(spare_.back());
        spare_.pop_back();
      }
    }
    buffer.resize(size);
    return buffer;
  }

  void GiveBack(Bytes buffer) {
    const std::lock_guard lock(mutex_);
    lent_bytes_ -= buffer.size();
    if (!buffer.empty() && spare_.size() < kSpareBuffers) spare_.push_back(std::move(buffer));
  }

  // What does not fit is dropped, and shows as a gap in the times.
  void Push(Arrival arrival) {
    {
      const std::lock_guard lock(mutex_);
      if (waiting_.size() < most_waiting_) return waiting_.push_back(std::move(arrival));
    }
    GiveBack(std::move(arrival.pixels));
  }

  std::optional<Arrival> Pop() {
    const std::lock_guard lock(mutex_);
    if (waiting_.empty()) return std::nullopt;
    Arrival arrival = std::move(waiting_.front());
    waiting_.pop_front();
    return arrival;
  }

 private:
  // Memory taken during a stall goes back to the system afterwards.
  static constexpr size_t kSpareBuffers = 4;

  const size_t pool_bytes_, most_waiting_;
  std::mutex mutex_;
  size_t lent_bytes_ = 0;
  std::vector<Bytes> spare_;
  std::deque<Arrival> waiting_;
};

}  // namespace tutti::decklink
