#pragma once

#include <functional>
#include <string>
#include <vector>

#include "api.h"

namespace tutti::portaudio {

// Runs `work` on the one thread that makes every call to PortAudio, and waits for it. PortAudio is not thread-safe,
// and its Windows drivers belong to the thread that opened them. What `work` throws is thrown here.
void OnControlThread(const std::function<void()>& work);

struct Device {
  // Names a device across runs, which its index does not.
  std::string name;
  int inputs;
  int outputs;
  double sampleRate;
  bool defaultInput;
  bool defaultOutput;
};

// Keeps PortAudio initialised. It looks for devices anew whenever no other session is alive. Control thread only.
class Session {
 public:
  explicit Session(const std::vector<std::string>& libraries);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  // In the order of PortAudio's indices.
  std::vector<Device> Devices() const;
  // Throws PortAudio's own words for a negative result.
  void Check(int result) const;

  const Api api;
};

}  // namespace tutti::portaudio
