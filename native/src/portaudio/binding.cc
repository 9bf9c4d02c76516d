// The "portaudio" part of the addon. native/portaudio.ts describes what it exports.
#include <memory>
#include <utility>

#include "part.h"
#include "stream.h"

namespace tutti::portaudio {
namespace {

// Does `work` on the control thread, since a driver can take seconds, then resolves with what `result` makes.
class Job : public Napi::AsyncWorker {
 public:
  using Result = std::function<Napi::Value(Napi::Env)>;

  static Napi::Promise Start(Napi::Env env, std::function<void()> work, Result result) {
    Job* job = new Job(env, std::move(work), std::move(result));
    job->Queue();
    return job->deferred_.Promise();
  }

 private:
  Job(Napi::Env env, std::function<void()> work, Result result)
      : AsyncWorker(env), deferred_(env), work_(std::move(work)), result_(std::move(result)) {}

  void Execute() override { OnControlThread(work_); }
  void OnOK() override { deferred_.Resolve(result_(Env())); }
  void OnError(const Napi::Error& error) override { deferred_.Reject(error.Value()); }

  Napi::Promise::Deferred deferred_;
  std::function<void()> work_;
  Result result_;
};

// Shared by the functions of one JavaScript object. It closes a stream that was left open when its thread ended.
struct Handle {
  ~Handle() {
    if (stream) OnControlThread([this] { stream.reset(); });
  }

  Stream& Get(Napi::Env env) const {
    if (closed) throw Napi::Error::New(env, "The stream is closed.");
    return *stream;
  }

  std::unique_ptr<Stream> stream;
  bool closed = false;
};

std::vector<std::string> Strings(Napi::Value value) {
  const Napi::Array list = value.As<Napi::Array>();
  std::vector<std::string> strings;
  for (uint32_t index = 0; index < list.Length(); index++) strings.push_back(list.Get(index).As<Napi::String>());
  return strings;
}

Napi::Value Read(Stream& stream, const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const Period* period = stream.Oldest();
  if (!period) return env.Undefined();
  const StreamOptions& options = stream.options;
  Napi::Array channels = Napi::Array::New(env);
  for (int channel = 0; options.capture && channel < options.channels; channel++) {
    Napi::Float32Array samples = Napi::Float32Array::New(env, options.periodFrames);
    const float* source = stream.OldestSamples() + channel;
    for (size_t frame = 0; frame < options.periodFrames; frame++) samples[frame] = source[frame * options.channels];
    channels.Set(static_cast<uint32_t>(channel), samples);
  }
  Napi::Object result = Napi::Object::New(env);
  result.Set("position", static_cast<double>(period->position));
  result.Set("time", period->time + info[0].As<Napi::Number>().DoubleValue());
  result.Set("delay", period->delay);
  result.Set("glitch", period->glitch);
  result.Set("channels", channels);
  stream.DropOldest();
  return result;
}

Napi::Value Write(Stream& stream, const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  if (stream.options.capture) throw Napi::Error::New(env, "An input cannot play.");
  const Napi::Array given = info[1].As<Napi::Array>();
  const uint32_t frames = info[2].As<Napi::Number>().Uint32Value();
  std::vector<const float*> channels(stream.options.channels, nullptr);
  for (uint32_t channel = 0; channel < channels.size() && channel < given.Length(); channel++) {
    const Napi::TypedArray samples = given.Get(channel).As<Napi::TypedArray>();
    if (samples.TypedArrayType() != napi_float32_array || samples.ElementLength() < frames) {
      throw Napi::TypeError::New(env, "Each channel must be a Float32Array that holds every frame.");
    }
    channels[channel] = samples.As<Napi::Float32Array>().Data();
  }
  const int64_t queued = stream.Write(info[0].As<Napi::Number>().Int64Value(), channels, frames);
  return Napi::Number::New(env, static_cast<double>(queued));
}

Napi::Value Wrap(Napi::Env env, const std::shared_ptr<Handle>& handle) {
  using Info = const Napi::CallbackInfo&;
  Napi::Object object = Napi::Object::New(env);
  const auto method = [&](const char* name, Napi::Value (*call)(Stream&, Info)) {
    object.Set(name, Napi::Function::New(env, [handle, call](Info info) { return call(handle->Get(info.Env()), info); }));
  };
  method("read", Read);
  method("write", Write);
  method("position", [](Stream& stream, Info info) -> Napi::Value {
    return Napi::Number::New(info.Env(), static_cast<double>(stream.position()));
  });
  method("ended", [](Stream& stream, Info info) -> Napi::Value { return Napi::Boolean::New(info.Env(), stream.ended()); });
  object.Set("close", Napi::Function::New(env, [handle](Info info) {
    handle->closed = true;
    return Job::Start(info.Env(), [&stream = handle->stream] { stream.reset(); },
                      [handle](Napi::Env later) { return later.Undefined(); });
  }));
  return object;
}

Napi::Value Open(const Napi::CallbackInfo& info) {
  const Napi::Object given = info[1].As<Napi::Object>();
  const auto number = [&](const char* name) { return given.Get(name).As<Napi::Number>(); };
  const StreamOptions options{Strings(info[0]),
                              given.Get("device").As<Napi::String>(),
                              given.Get("capture").As<Napi::Boolean>(),
                              number("channels").Int32Value(),
                              number("sampleRate").DoubleValue(),
                              number("periodFrames").Uint32Value(),
                              number("periods").Uint32Value(),
                              number("latency").DoubleValue()};
  if (options.channels < 1 || options.periodFrames < 1 || options.periods < 1) {
    throw Napi::RangeError::New(info.Env(), "A stream needs channels, frames and periods.");
  }
  // Only the result holds the handle, so that it is never destroyed on the control thread, which would wait for itself.
  const auto handle = std::make_shared<Handle>();
  return Job::Start(info.Env(), [&stream = handle->stream, options] { stream = std::make_unique<Stream>(options); },
                    [handle](Napi::Env env) { return Wrap(env, handle); });
}

struct Survey {
  std::string library;
  std::string version;
  std::vector<Device> devices;
};

Napi::Value Describe(Napi::Env env, const Survey& survey) {
  Napi::Array devices = Napi::Array::New(env);
  for (const Device& device : survey.devices) {
    Napi::Object entry = Napi::Object::New(env);
    entry.Set("name", device.name);
    entry.Set("inputs", device.inputs);
    entry.Set("outputs", device.outputs);
    entry.Set("sampleRate", device.sampleRate);
    entry.Set("defaultInput", device.defaultInput);
    entry.Set("defaultOutput", device.defaultOutput);
    devices.Set(devices.Length(), entry);
  }
  Napi::Object result = Napi::Object::New(env);
  result.Set("library", survey.library);
  result.Set("version", survey.version);
  result.Set("devices", devices);
  return result;
}

Napi::Value TakeSurvey(const Napi::CallbackInfo& info) {
  const auto survey = std::make_shared<Survey>();
  const auto work = [survey, libraries = Strings(info[0])] {
    const Session session(libraries);
    *survey = {session.api.library, session.api.GetVersionText(), session.Devices()};
  };
  return Job::Start(info.Env(), work, [survey](Napi::Env env) { return Describe(env, *survey); });
}

const Part part("portaudio", [](Napi::Env env, Napi::Object exports) {
  exports.Set("survey", Napi::Function::New(env, TakeSurvey));
  exports.Set("open", Napi::Function::New(env, Open));
  exports.Set("now", Napi::Function::New(env, [](const Napi::CallbackInfo& info) {
    return Napi::Number::New(info.Env(), SteadySeconds());
  }));
});

}  // namespace
}  // namespace tutti::portaudio
