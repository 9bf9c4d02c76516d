#include "session.h"

#include <exception>

#include "callback.h"

namespace tutti::decklink {
namespace {

// A card's input from its opening to its closing.
class OpenInput {
 public:
  OpenInput(const Card& card, Session& session)
      : input_(card.input.get()), slots_(card.generation->input), session_(session) {}
  OpenInput(const OpenInput&) = delete;

  ~OpenInput() {
    // An input that was never ours belongs to another program, and is left alone.
    if (pixel_format_ == 0) return;
    Call(input_, slots_.stop);
    Call(input_, slots_.set_callback, static_cast<void*>(nullptr));
    if (session_.options.channels > 0) Call(input_, slots_.disable_audio);
    Call(input_, slots_.disable_video);
  }

  void Open(const Reference& callback) {
    const Options& options = session_.options;
    EnableVideo(options.mode, options.pixel_format);
    if (options.channels > 0 &&
        Call(input_, slots_.enable_audio, kSampleRate, options.sample_bits, options.channels) != kOk) {
      throw Fault{"audioRefused", ""};
    }
    if (Call(input_, slots_.set_callback, callback.get()) != kOk) throw Fault{"startRefused", ""};
    Start();
  }

  // Many cards convert nothing, so the signal is taken in its own colours, and converted by us.
  void Follow(const SignalFormat& format) {
    const uint32_t mode = session_.options.follow_format ? format.mode : session_.mode.load();
    const uint32_t pixel_format = format.rgb ? kBgra : kUyvy;
    // Each restart makes the card report the format again, so one that changes nothing would never end.
    if (mode == session_.mode && (pixel_format == pixel_format_ || pixel_format == asked_pixel_format_)) return;
    Call(input_, slots_.stop);
    EnableVideo(mode, pixel_format);
    if (mode == format.mode) session_.field_dominance = format.field_dominance;
    Call(input_, slots_.flush);
    Start();
  }

 private:
  void EnableVideo(uint32_t mode, uint32_t wanted) {
    bool busy = false;
    for (const uint32_t flags : {kDetectFormat, 0u}) {
      for (const uint32_t pixel_format : {wanted, wanted == kUyvy ? kBgra : kUyvy}) {
        const Result result = Call(input_, slots_.enable_video, mode, pixel_format, flags);
        busy = busy || result == kAccessDenied;
        if (result != kOk) continue;
        session_.mode = mode;
        pixel_format_ = pixel_format;
        asked_pixel_format_ = wanted;
        return;
      }
    }
    throw Fault{busy ? "busy" : "modeRefused", ""};
  }

  void Start() {
    session_.epoch++;
    const Result result = Call(input_, slots_.start);
    if (result != kOk) throw Fault{result == kAccessDenied ? "busy" : "startRefused", ""};
  }

  void* const input_;
  const InputSlots slots_;
  Session& session_;
  uint32_t pixel_format_ = 0, asked_pixel_format_ = 0;
};

// Empty when it is time to stop.
std::optional<SignalFormat> AwaitFormat(Session& session) {
  std::unique_lock lock(session.mutex);
  session.state.phase = "running";
  session.wake.wait(lock, [&] { return session.stop_wanted || session.new_format; });
  return session.stop_wanted ? std::nullopt : std::exchange(session.new_format, std::nullopt);
}

void Capture(const std::shared_ptr<Session>& session) {
  const DriverThread driver;
  std::vector<Card> cards = driver.Cards(session->options.library);
  {
    const std::lock_guard lock(session->mutex);
    session->state.cards = InfoOf(cards);
  }
  if (session->options.device >= cards.size()) throw Fault{"noCard", ""};
  const Card card = std::move(cards[session->options.device]);
  cards.clear();
  if (!card.input) throw Fault{"noInput", ""};

  const Reference callback = Callback::Create(session, *card.generation);
  OpenInput input(card, *session);
  input.Open(callback);
  while (const auto format = AwaitFormat(*session)) input.Follow(*format);
}

}  // namespace

std::vector<CardInfo> InfoOf(const std::vector<Card>& cards) {
  std::vector<CardInfo> infos;
  for (const Card& card : cards) infos.push_back({card.name, card.generation ? card.generation->name : ""});
  return infos;
}

void RunSession(const std::shared_ptr<Session>& session) {
  Fault fault;
  try {
    Capture(session);
  } catch (const Fault& thrown) {
    fault = thrown;
  } catch (const std::exception& error) {
    fault = {"startRefused", error.what()};
  }
  const std::lock_guard lock(session->mutex);
  session->state.fault = fault;
  session->state.phase = "closed";
}

}  // namespace tutti::decklink
