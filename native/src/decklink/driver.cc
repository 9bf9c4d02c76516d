#include "driver.h"

#include <cstdlib>

#include "library.h"

#if defined(_WIN32)
#include <objbase.h>
#include <oleauto.h>
#elif defined(__APPLE__)
#include <CoreFoundation/CoreFoundation.h>
#endif

namespace tutti::decklink {
namespace {

Reference IteratorOfLibrary(const std::string& name) {
  const Library library({name});
  if (!library) throw Fault{"noDriver", library.error()};
  for (const char* version : {"0004", "0003", "0002"}) {
    const std::string symbol = std::string("CreateDeckLinkIteratorInstance_") + version;
    const auto create = library.Find<void* (*)()>(symbol.c_str());
    if (void* iterator = create ? create() : nullptr) return Reference(iterator);
  }
  throw Fault{"driverSilent", name};
}

#if defined(_WIN32)

Reference InstalledIterator() {
  constexpr Id kIterator = ParseId("50FB36CD-3063-4B73-BDBB-958087F2D8BA");
  constexpr Id kClasses[] = {ParseId("BA6C6F44-6DA5-4DCE-94AA-EE2D1372A676"),
                             ParseId("87D2693F-8D4A-45C7-B43F-10ACBA25E68F"),
                             ParseId("1F2E109A-8F4F-49E4-9203-135595CB6FA5")};
  const auto guid = [](const Id& id) {
    GUID copy;
    std::memcpy(&copy, id.bytes, sizeof copy);
    return copy;
  };
  bool registered = false;
  for (const Id& id : kClasses) {
    void* iterator = nullptr;
    const HRESULT result = CoCreateInstance(guid(id), nullptr, CLSCTX_ALL, guid(kIterator), &iterator);
    if (SUCCEEDED(result)) return Reference(iterator);
    registered = registered || result != REGDB_E_CLASSNOTREG;
  }
  throw registered ? Fault{"driverSilent", "its COM class"} : Fault{"noDriver", "its COM class is not registered"};
}

std::string TakeText(void* text) {
  const auto wide = static_cast<BSTR>(text);
  const int length = static_cast<int>(SysStringLen(wide));
  std::string result(WideCharToMultiByte(CP_UTF8, 0, wide, length, nullptr, 0, nullptr, nullptr), '\0');
  WideCharToMultiByte(CP_UTF8, 0, wide, length, result.data(), static_cast<int>(result.size()), nullptr, nullptr);
  SysFreeString(wide);
  return result;
}

#elif defined(__APPLE__)

Reference InstalledIterator() { return IteratorOfLibrary("/Library/Frameworks/DeckLinkAPI.framework/DeckLinkAPI"); }

std::string TakeText(void* text) {
  char bytes[1024];
  const bool converted = CFStringGetCString(static_cast<CFStringRef>(text), bytes, sizeof bytes, kCFStringEncodingUTF8);
  CFRelease(text);
  return converted ? bytes : "";
}

#else

Reference InstalledIterator() { return IteratorOfLibrary("libDeckLinkAPI.so"); }

std::string TakeText(void* text) {
  std::string result = static_cast<const char*>(text);
  std::free(text);
  return result;
}

#endif

Card Describe(const Reference& device) {
  Card card;
  void* name = nullptr;
  card.name = Call(device.get(), slot::kCardDisplayName, &name) == kOk && name ? TakeText(name) : "DeckLink";
  for (const Generation& generation : kGenerations) {
    card.input = Reference::Query(device.get(), generation.input_id);
    if (!card.input) continue;
    card.generation = &generation;
    break;
  }
  return card;
}

}  // namespace

#ifdef _WIN32
DriverThread::DriverThread() : joined_com_(SUCCEEDED(CoInitializeEx(nullptr, COINIT_MULTITHREADED))) {}
DriverThread::~DriverThread() {
  if (joined_com_) CoUninitialize();
}
#else
DriverThread::DriverThread() = default;
DriverThread::~DriverThread() = default;
#endif

std::vector<Card> DriverThread::Cards(const std::string& library) const {
  const Reference iterator = library.empty() ? InstalledIterator() : IteratorOfLibrary(library);
  std::vector<Card> cards;
  while (Reference device = Reference::From(iterator.get(), slot::kIteratorNext)) {
    cards.push_back(Describe(device));
    cards.back().device = std::move(device);
  }
  return cards;
}

}  // namespace tutti::decklink
