#include <utility>
#include <vector>

#include "part.h"

namespace tutti {
namespace {

// Made on first use, because statics in different files start in no fixed order.
std::vector<std::pair<const char*, Part::Init>>& Parts() {
  static std::vector<std::pair<const char*, Part::Init>> parts;
  return parts;
}

}  // namespace

Part::Part(const char* name, Init init) { Parts().emplace_back(name, init); }

}  // namespace tutti

static Napi::Object InitAddon(Napi::Env env, Napi::Object addon) {
  for (const auto& [name, init] : tutti::Parts()) {
    Napi::Object exports = Napi::Object::New(env);
    init(env, exports);
    addon.Set(name, exports);
  }
  return addon;
}

NODE_API_MODULE(tutti, InitAddon)
