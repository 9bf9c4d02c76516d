#include "session.h"

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "library.h"

namespace tutti::portaudio {
namespace {

class ControlThread {
 public:
  ControlThread() {
    std::thread([this] {
      for (;;) Next()();
    }).detach();
  }

  void Run(const std::function<void()>& work) {
    std::packaged_task<void()> task(work);
    std::future<void> done = task.get_future();
    {
      std::lock_guard lock(mutex_);
      tasks_.push_back(std::move(task));
    }
    added_.notify_one();
    done.get();
  }

 private:
  std::packaged_task<void()> Next() {
    std::unique_lock lock(mutex_);
    added_.wait(lock, [this] { return !tasks_.empty(); });
    std::packaged_task<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    return task;
  }

  std::mutex mutex_;
  std::condition_variable added_;
  std::deque<std::packaged_task<void()>> tasks_;
};

// ALSA and JACK print a page of complaints about every device that PortAudio tries and does not find.
void QuietenProbing() {
#ifdef __linux__
  using AlsaHandler = void (*)(const char*, int, const char*, int, const char*, ...);
  struct Quiet {
    static void Alsa(const char*, int, const char*, int, const char*, ...) {}
    static void Jack(const char*) {}
  };
  if (auto set = Library({"libasound.so.2"}).Find<int (*)(AlsaHandler)>("snd_lib_error_set_handler")) set(Quiet::Alsa);
  if (auto set = Library({"libjack.so.0"}).Find<void (*)(void (*)(const char*))>("jack_set_error_function")) {
    set(Quiet::Jack);
  }
#endif
}

Api Load(const std::vector<std::string>& libraries) {
  const Library library(libraries);
  if (!library) throw std::runtime_error(library.error());
  Api api;
  api.library = library.name();
  const auto find = [&](auto& function, const std::string& name) {
    function = library.Find<std::remove_reference_t<decltype(function)>>(("Pa_" + name).c_str());
    if (!function) throw std::runtime_error(library.name() + " has no Pa_" + name);
  };
  find(api.Initialize, "Initialize");
  find(api.Terminate, "Terminate");
  find(api.GetVersionText, "GetVersionText");
  find(api.GetErrorText, "GetErrorText");
  find(api.GetDeviceCount, "GetDeviceCount");
  find(api.GetDefaultInputDevice, "GetDefaultInputDevice");
  find(api.GetDefaultOutputDevice, "GetDefaultOutputDevice");
  find(api.GetDeviceInfo, "GetDeviceInfo");
  find(api.GetHostApiInfo, "GetHostApiInfo");
  find(api.OpenStream, "OpenStream");
  find(api.SetStreamFinishedCallback, "SetStreamFinishedCallback");
  find(api.StartStream, "StartStream");
  find(api.CloseStream, "CloseStream");
  QuietenProbing();
  return api;
}

}  // namespace

void OnControlThread(const std::function<void()>& work) {
  // Never destroyed, since its thread lasts as long as the process.
  static ControlThread* thread = new ControlThread();
  thread->Run(work);
}

Session::Session(const std::vector<std::string>& libraries) : api(Load(libraries)) { Check(api.Initialize()); }

Session::~Session() { api.Terminate(); }

void Session::Check(int result) const {
  if (result < 0) throw std::runtime_error(api.GetErrorText(result));
}

std::vector<Device> Session::Devices() const {
  std::vector<Device> devices;
  const int count = api.GetDeviceCount();
  Check(count);
  for (int index = 0; index < count; index++) {
    const DeviceInfo& info = *api.GetDeviceInfo(index);
    const std::string hostApi = api.GetHostApiInfo(info.hostApi)->name;
    const std::string plain = std::string(info.name) + " [" + hostApi + "]";
    std::string name = plain;
    // Two cards of one model have one name.
    int twins = 1;
    for (const Device& earlier : devices) {
      if (earlier.name == name) name = plain + " " + std::to_string(++twins);
    }
    devices.push_back({name, info.inputs, info.outputs, info.sampleRate, index == api.GetDefaultInputDevice(),
                       index == api.GetDefaultOutputDevice()});
  }
  return devices;
}

}  // namespace tutti::portaudio
