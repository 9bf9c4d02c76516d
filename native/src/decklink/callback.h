#pragma once

#include "session.h"

namespace tutti::decklink {

// The object that the driver calls, on a thread of its own. It copies what it is given and returns: stopping the
// streams waits for it, so it must never wait for JavaScript.
//
// The virtual methods are the driver's table, in its order. The class has external linkage, or the compiler, seeing
// no caller, could drop them.
class Callback final {
 public:
  virtual Result DECKLINK_CALL QueryInterface(IdArgument id, void** object);
  virtual unsigned long DECKLINK_CALL AddRef();
  virtual unsigned long DECKLINK_CALL Release();
  virtual Result DECKLINK_CALL FormatChanged(uint32_t events, void* mode, uint32_t detected);
  virtual Result DECKLINK_CALL FrameArrived(void* frame, void* packet);

  static Reference Create(std::shared_ptr<Session> session, const Generation& generation);

 private:
  Callback(std::shared_ptr<Session> session, const Generation& generation)
      : session_(std::move(session)), generation_(generation) {}

  void ReadFrame(void* frame, Arrival& arrival) const;
  void ReadPixels(void* frame, uint32_t flags, Arrival& arrival) const;
  void ReadTimecode(void* frame, Arrival& arrival) const;
  void ReadSound(void* packet, Arrival& arrival) const;

  const std::shared_ptr<Session> session_;
  const Generation& generation_;
  std::atomic<unsigned long> references_{1};
};

}  // namespace tutti::decklink
