// DeckLink capture as JavaScript sees it. JavaScript fetches what has arrived; nothing here calls back into it.

#include <thread>

#include "part.h"
#include "session.h"

namespace tutti::decklink {
namespace {

std::string LettersOf(uint32_t code) {
  std::string letters;
  for (int shift = 24; code != 0 && shift >= 0; shift -= 8) letters += static_cast<char>(code >> shift & 0x7f);
  return letters;
}

Options OptionsOf(const Napi::Object& given) {
  const auto number = [&](const char* key) { return given.Get(key).As<Napi::Number>().Uint32Value(); };
  const auto text = [&](const char* key) { return given.Get(key).As<Napi::String>().Utf8Value(); };
  const std::string mode = text("mode");
  if (mode.size() != 4) throw Napi::TypeError::New(given.Env(), "A mode has four letters.");
  return {text("library"),
          number("device"),
          FourLetters(mode.c_str()),
          text("pixelFormat") == "bgra" ? kBgra : kUyvy,
          given.Get("followFormat").ToBoolean().Value(),
          number("channels"),
          number("sampleBits"),
          number("poolBytes"),
          number("mostWaiting")};
}

Napi::Object ToJs(Napi::Env env, const State& state) {
  Napi::Array cards = Napi::Array::New(env);
  for (const CardInfo& info : state.cards) {
    Napi::Object card = Napi::Object::New(env);
    card["name"] = info.name;
    card["generation"] = info.generation;
    cards[cards.Length()] = card;
  }
  Napi::Object result = Napi::Object::New(env);
  result["phase"] = state.phase;
  result["fault"] = state.fault.kind;
  result["detail"] = state.fault.detail;
  result["cards"] = cards;
  result["detectedMode"] = LettersOf(state.detected_mode);
  return result;
}

Napi::Object ToJs(Napi::Env env, const Timecode& timecode) {
  Napi::Object result = Napi::Object::New(env);
  result["hours"] = timecode.hours;
  result["minutes"] = timecode.minutes;
  result["seconds"] = timecode.seconds;
  result["frames"] = timecode.frames;
  result["drop"] = (timecode.flags & kTimecodeDropFrame) != 0;
  result["fieldMark"] = (timecode.flags & kTimecodeFieldMark) != 0;
  result["highRate"] = timecode.high_rate;
  return result;
}

Napi::Buffer<uint8_t> ToJs(Napi::Env env, const Bytes& bytes) {
  return Napi::Buffer<uint8_t>::Copy(env, bytes.data(), bytes.size());
}

Napi::Object ToJs(Napi::Env env, const Arrival& arrival) {
  Napi::Object result = Napi::Object::New(env);
  result["epoch"] = arrival.epoch;
  if (arrival.has_frame) {
    Napi::Object frame = Napi::Object::New(env);
    frame["mode"] = LettersOf(arrival.mode);
    frame["fieldDominance"] = LettersOf(arrival.field_dominance);
    frame["time"] = static_cast<double>(arrival.time);
    frame["duration"] = static_cast<double>(arrival.duration);
    frame["signal"] = arrival.signal;
    frame["width"] = static_cast<double>(arrival.width);
    frame["height"] = static_cast<double>(arrival.height);
    if (!arrival.pixels.empty()) frame["pixels"] = ToJs(env, arrival.pixels);
    if (arrival.timecode) frame["timecode"] = ToJs(env, *arrival.timecode);
    result["frame"] = frame;
  }
  if (!arrival.samples.empty()) {
    Napi::Object sound = Napi::Object::New(env);
    sound["time"] = static_cast<double>(arrival.sample_time);
    sound["samples"] = ToJs(env, arrival.samples);
    result["sound"] = sound;
  }
  // Last, so that it includes the copying.
  result["age"] = std::chrono::duration<double>(std::chrono::steady_clock::now() - arrival.came).count();
  return result;
}

class Capture : public Napi::ObjectWrap<Capture> {
 public:
  explicit Capture(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        session_(std::make_shared<Session>(OptionsOf(info[0].As<Napi::Object>()))),
        control_([session = session_] { RunSession(session); }) {}

  // Also runs when the engine's thread ends in mid-capture.
  ~Capture() override {
    AskToStop();
    control_.join();
  }

  Napi::Value GetState(const Napi::CallbackInfo& info) {
    std::unique_lock lock(session_->mutex);
    const State state = session_->state;
    lock.unlock();
    return ToJs(info.Env(), state);
  }

  Napi::Value Read(const Napi::CallbackInfo& info) {
    std::optional<Arrival> arrival = session_->arrivals.Pop();
    if (!arrival) return info.Env().Undefined();
    const Napi::Object result = ToJs(info.Env(), *arrival);
    session_->arrivals.GiveBack(std::move(arrival->pixels));
    return result;
  }

  void Stop(const Napi::CallbackInfo&) { AskToStop(); }

 private:
  void AskToStop() {
    const std::lock_guard lock(session_->mutex);
    session_->stop_wanted = true;
    session_->wake.notify_one();
  }

  const std::shared_ptr<Session> session_;
  std::thread control_;
};

// On a thread of its own, whose COM mode on Windows is ours to choose.
Napi::Value Survey(const Napi::CallbackInfo& info) {
  const std::string library = info[0].As<Napi::String>().Utf8Value();
  State state;
  state.phase = "closed";
  std::thread([&] {
    try {
      const DriverThread driver;
      state.cards = InfoOf(driver.Cards(library));
    } catch (const Fault& fault) {
      state.fault = fault;
    }
  }).join();
  return ToJs(info.Env(), state);
}

const Part part("decklink", [](Napi::Env env, Napi::Object exports) {
  exports["survey"] = Napi::Function::New(env, Survey);
  exports["Capture"] = Capture::DefineClass(env, "Capture",
                                            {Capture::InstanceMethod("state", &Capture::GetState),
                                             Capture::InstanceMethod("read", &Capture::Read),
                                             Capture::InstanceMethod("stop", &Capture::Stop)});
});

}  // namespace
}  // namespace tutti::decklink
