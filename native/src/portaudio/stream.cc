#include "stream.h"

#include <algorithm>
#include <chrono>
#include <stdexcept>

namespace tutti::portaudio {

double SteadySeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

Stream::Stream(StreamOptions wanted)
    : options(std::move(wanted)),
      session_(options.libraries),
      samples_(options.periods * options.periodFrames * options.channels),
      periods_(options.periods) {
  const Api& api = session_.api;
  const std::vector<Device> devices = session_.Devices();
  const auto device =
      std::find_if(devices.begin(), devices.end(), [&](const Device& other) { return other.name == options.device; });
  if (device == devices.end()) throw std::runtime_error("it is no longer there");
  const StreamParameters parameters{static_cast<int>(device - devices.begin()), options.channels, kFloat32,
                                    options.latency, nullptr};
  session_.Check(api.OpenStream(&handle_, options.capture ? &parameters : nullptr,
                                options.capture ? nullptr : &parameters, options.sampleRate,
                                static_cast<unsigned long>(options.periodFrames), kNoDither, OnPeriod, this));
  api.SetStreamFinishedCallback(handle_, [](void* user) { static_cast<Stream*>(user)->ended_ = true; });
  const int started = api.StartStream(handle_);
  if (started < 0) api.CloseStream(handle_);
  session_.Check(started);
}

Stream::~Stream() { session_.api.CloseStream(handle_); }

size_t Stream::SlotOffset(uint64_t period) const {
  return (period % options.periods) * options.periodFrames * options.channels;
}

size_t Stream::FrameOffset(int64_t frame) const {
  return (frame % (options.periods * options.periodFrames)) * options.channels;
}

int Stream::OnPeriod(const void* input, void* output, unsigned long frames, const CallbackTimes* times,
                     unsigned long flags, void* user) {
  const double time = SteadySeconds();
  Stream& self = *static_cast<Stream*>(user);
  const StreamOptions& options = self.options;
  // Some drivers give no times. Then captured sound has only just ended, and played sound waits out the buffer.
  const double converterTime = options.capture ? times->input : times->output;
  const double guess = options.capture ? -(frames / options.sampleRate) : options.latency;
  const double delay = converterTime != 0 && times->current != 0 ? converterTime - times->current : guess;
  const int64_t position = self.position_;
  if (!options.capture) self.Play(static_cast<float*>(output), position, frames);
  self.position_ = position + frames;

  self.glitch_ |= (flags & (kInputOverflow | kOutputUnderflow)) != 0;
  const uint64_t added = self.periodsAdded_;
  const bool usable = frames == options.periodFrames && (input || !options.capture);
  if (!usable || added - self.periodsDropped_ == options.periods) return 0;
  if (options.capture) {
    std::copy_n(static_cast<const float*>(input), frames * options.channels, &self.samples_[self.SlotOffset(added)]);
  }
  self.periods_[added % options.periods] = {position, time, delay, self.glitch_};
  self.glitch_ = false;
  self.periodsAdded_ = added + 1;
  return 0;
}

void Stream::Play(float* output, int64_t position, int64_t frames) {
  const int64_t ready = std::clamp<int64_t>(written_ - position, 0, frames);
  for (int64_t frame = 0; frame < ready; frame++) {
    output = std::copy_n(&samples_[FrameOffset(position + frame)], options.channels, output);
  }
  std::fill_n(output, (frames - ready) * options.channels, 0.0f);
}

const Period* Stream::Oldest() const {
  return periodsDropped_ == periodsAdded_ ? nullptr : &periods_[periodsDropped_ % options.periods];
}

const float* Stream::OldestSamples() const { return &samples_[SlotOffset(periodsDropped_)]; }

void Stream::DropOldest() { periodsDropped_++; }

int64_t Stream::Write(int64_t position, const std::vector<const float*>& channels, int64_t frames) {
  const int64_t played = position_;
  const int64_t first = std::max<int64_t>(written_, played);
  const int64_t end = std::min<int64_t>(position + frames, played + options.periods * options.periodFrames);
  if (end <= first) return 0;
  for (int64_t frame = first; frame < end; frame++) {
    float* target = &samples_[FrameOffset(frame)];
    for (const float* channel : channels) *target++ = channel && frame >= position ? channel[frame - position] : 0.0f;
  }
  written_ = end;
  return std::max<int64_t>(0, end - std::max<int64_t>({first, position, position_}));
}

}  // namespace tutti::portaudio
