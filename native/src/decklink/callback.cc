#include "callback.h"

#include <new>

#include "pixels.h"

namespace tutti::decklink {
namespace {

constexpr long kLargestSide = 16384;
constexpr uint32_t kHighRateTimecode = FourLetters("rphr");
constexpr uint32_t kTimecodeFormats[] = {kHighRateTimecode, FourLetters("rp18"), FourLetters("vitc"),
                                         FourLetters("seri")};

}  // namespace

Reference Callback::Create(std::shared_ptr<Session> session, const Generation& generation) {
  return Reference(new Callback(std::move(session), generation));
}

Result Callback::QueryInterface(IdArgument id, void** object) {
  // Owning up to another generation's id would bring frames with that generation's table.
  *object = id == generation_.callback_id || id == kUnknownId ? this : nullptr;
  if (!*object) return kNoInterface;
  AddRef();
  return kOk;
}

unsigned long Callback::AddRef() { return ++references_; }

unsigned long Callback::Release() {
  const unsigned long left = --references_;
  if (left == 0) delete this;
  return left;
}

Result Callback::FormatChanged(uint32_t, void* mode, uint32_t detected) {
  if (!mode) return kOk;
  const SignalFormat format{Call<uint32_t>(mode, slot::kModeCode), Call<uint32_t>(mode, slot::kModeFieldDominance),
                            (detected & kDetectedRgb) != 0};
  const std::lock_guard lock(session_->mutex);
  session_->state.detected_mode = format.mode;
  session_->new_format = format;
  session_->wake.notify_one();
  return kOk;
}

Result Callback::FrameArrived(void* frame, void* packet) {
  Arrival arrival;
  arrival.came = std::chrono::steady_clock::now();
  arrival.epoch = session_->epoch;
  arrival.mode = session_->mode;
  arrival.field_dominance = session_->field_dominance;
  try {
    if (packet) ReadSound(packet, arrival);
    if (frame) ReadFrame(frame, arrival);
    session_->arrivals.Push(std::move(arrival));
  } catch (const std::bad_alloc&) {
    // Nothing may be thrown into the driver. The loss shows as a gap in the times.
  }
  return kOk;
}

void Callback::ReadFrame(void* frame, Arrival& arrival) const {
  const Result timed = Call(frame, slot::FrameStreamTime(generation_), &arrival.time, &arrival.duration, kTimeScale);
  arrival.has_frame = timed == kOk && arrival.duration > 0;
  const uint32_t flags = Call<uint32_t>(frame, slot::kFrameFlags);
  arrival.signal = arrival.has_frame && !(flags & kFrameWithoutSignal);
  if (!arrival.signal) return;
  ReadTimecode(frame, arrival);
  ReadPixels(frame, flags, arrival);
}

void Callback::ReadPixels(void* frame, uint32_t flags, Arrival& arrival) const {
  const long width = Call<long>(frame, slot::kFrameWidth), height = Call<long>(frame, slot::kFrameHeight);
  const long row_bytes = Call<long>(frame, slot::kFrameRowBytes);
  const uint32_t format = Call<uint32_t>(frame, slot::kFramePixelFormat), wanted = session_->options.pixel_format;
  if (format != kUyvy && format != kBgra) return;
  if (width <= 0 || height <= 0 || width > kLargestSide || height > kLargestSide) return;
  if (row_bytes < width * static_cast<long>(BytesPerPixel(format))) return;
  arrival.width = width;
  arrival.height = height;

  const auto copy = [&](void* owner, int bytes_slot) {
    void* bytes = nullptr;
    if (Call(owner, bytes_slot, &bytes) != kOk || !bytes) return;
    arrival.pixels = session_->arrivals.Borrow(arrival.width * arrival.height * BytesPerPixel(wanted));
    if (arrival.pixels.empty()) return;
    const Picture picture{static_cast<const uint8_t*>(bytes), arrival.width, arrival.height,
                          static_cast<size_t>(row_bytes),     format,        (flags & kFrameUpsideDown) != 0};
    CopyPicture(picture, wanted, arrival.pixels.data());
  };
  if (!generation_.buffer) return copy(frame, slot::kFrameBytes);
  const Reference buffer = Reference::Query(frame, generation_.buffer->id);
  if (!buffer || Call(buffer.get(), generation_.buffer->start_access, kReadAccess) != kOk) return;
  copy(buffer.get(), slot::kBufferBytes);
  Call(buffer.get(), generation_.buffer->end_access, kReadAccess);
}

void Callback::ReadTimecode(void* frame, Arrival& arrival) const {
  const bool fast = arrival.duration < kTimeScale / 30;
  for (const uint32_t format : kTimecodeFormats) {
    if (format == kHighRateTimecode && !fast) continue;
    const Reference found = Reference::From(frame, slot::FrameTimecode(generation_), format);
    Timecode code{};
    if (!found ||
        Call(found.get(), slot::kTimecodeComponents, &code.hours, &code.minutes, &code.seconds, &code.frames) != kOk) {
      continue;
    }
    code.flags = Call<uint32_t>(found.get(), slot::kTimecodeFlags);
    code.high_rate = format == kHighRateTimecode;
    arrival.timecode = code;
    return;
  }
}

void Callback::ReadSound(void* packet, Arrival& arrival) const {
  const long frames = Call<long>(packet, slot::kPacketFrames);
  void* bytes = nullptr;
  if (frames <= 0 || Call(packet, slot::kPacketBytes, &bytes) != kOk || !bytes) return;
  if (Call(packet, slot::kPacketTime, &arrival.sample_time, int64_t{kSampleRate}) != kOk) return;
  const auto* first = static_cast<const uint8_t*>(bytes);
  const size_t frame_bytes = session_->options.channels * session_->options.sample_bits / 8;
  arrival.samples.assign(first, first + frames * frame_bytes);
}

}  // namespace tutti::decklink
