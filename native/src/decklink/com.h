#pragma once

// The driver's calling convention. Methods are called by their place in an object's table, so no SDK is needed.

#include <cstdint>
#include <cstring>
#include <utility>

#ifdef _WIN32
#define DECKLINK_CALL __stdcall
#else
#define DECKLINK_CALL
#endif

namespace tutti::decklink {

using Result = int32_t;
constexpr Result kOk = 0;

// An interface's id, as it lies in memory.
struct alignas(4) Id {
  uint8_t bytes[16];
  bool operator==(const Id& other) const { return std::memcmp(bytes, other.bytes, sizeof bytes) == 0; }
};

#ifdef _WIN32
using IdArgument = const Id&;
constexpr Result kNoInterface = static_cast<Result>(0x80004002);
constexpr Result kAccessDenied = static_cast<Result>(0x80070005);
// The first three fields of a GUID are little-endian.
constexpr int kIdOrder[16] = {3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15};
#else
using IdArgument = Id;
constexpr Result kNoInterface = static_cast<Result>(0x80000004);
constexpr Result kAccessDenied = static_cast<Result>(0x80000009);
constexpr int kIdOrder[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
#endif

constexpr Id ParseId(const char (&text)[37]) {
  Id id{};
  int digits = 0;
  for (const char letter : text) {
    if (letter == '-' || letter == '\0') continue;
    uint8_t& byte = id.bytes[kIdOrder[digits++ / 2]];
    byte = static_cast<uint8_t>(byte * 16 + (letter <= '9' ? letter - '0' : letter - 'A' + 10));
  }
  return id;
}

constexpr uint32_t FourLetters(const char* text) {
  uint32_t code = 0;
  for (int index = 0; index < 4; index++) code = code << 8 | static_cast<uint8_t>(text[index]);
  return code;
}

template <typename Returned = Result, typename... Arguments>
Returned Call(void* object, int slot, Arguments... arguments) {
  using Method = Returned(DECKLINK_CALL*)(void*, Arguments...);
  return (*static_cast<Method**>(object))[slot](object, arguments...);
}

// Owns one reference to an object of the driver.
class Reference {
 public:
  explicit Reference(void* object = nullptr) : object_(object) {}
  Reference(Reference&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Reference& operator=(Reference&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Reference() {
    if (object_) Call<uint32_t>(object_, kRelease);
  }

  explicit operator bool() const { return object_ != nullptr; }
  void* get() const { return object_; }

  // Calls a method whose last argument gives an object. The result is empty if it fails.
  template <typename... Arguments>
  static Reference From(void* owner, int slot, Arguments... arguments) {
    void* object = nullptr;
    const Result result = Call<Result, Arguments...>(owner, slot, arguments..., &object);
    return Reference(result == kOk ? object : nullptr);
  }

  static Reference Query(void* owner, const Id& id) { return From<IdArgument>(owner, kQueryInterface, id); }

 private:
  static constexpr int kQueryInterface = 0, kRelease = 2;
  void* object_;
};

}  // namespace tutti::decklink
