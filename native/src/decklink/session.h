#pragma once

#include <atomic>
#include <condition_variable>
#include <memory>
#include <string>

#include "arrivals.h"
#include "driver.h"

namespace tutti::decklink {

struct Options {
  std::string library;
  size_t device;
  uint32_t mode, pixel_format;
  bool follow_format;
  // 0, 2, 8 or 16 channels, of 16 or 32 bits.
  uint32_t channels, sample_bits;
  size_t pool_bytes, most_waiting;
};

struct CardInfo {
  std::string name;
  // Empty if it cannot capture.
  std::string generation;
};

struct State {
  // opening, running or closed.
  std::string phase = "opening";
  Fault fault;
  std::vector<CardInfo> cards;
  // The mode that the card last saw on its input, or 0.
  uint32_t detected_mode = 0;
};

struct SignalFormat {
  uint32_t mode, field_dominance;
  bool rgb;
};

// What JavaScript, the control thread and the driver's thread share.
struct Session {
  explicit Session(Options given) : options(std::move(given)), arrivals(options.pool_bytes, options.most_waiting) {}

  const Options options;
  Arrivals arrivals;
  // These change only while the streams are stopped.
  std::atomic<uint32_t> epoch{0}, mode{0}, field_dominance{0};

  // Guards the rest, and is never held during a call to the driver.
  std::mutex mutex;
  std::condition_variable wake;
  State state;
  std::optional<SignalFormat> new_format;
  bool stop_wanted = false;
};

std::vector<CardInfo> InfoOf(const std::vector<Card>& cards);

// The control thread: opens the card, follows changes of format, and closes it when `stop_wanted` is set.
void RunSession(const std::shared_ptr<Session>& session);

}  // namespace tutti::decklink
