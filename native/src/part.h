#pragma once

#include <napi.h>

namespace tutti {

// A part of the addon registers itself with one static object in a file of its own:
//
//   static const tutti::Part part("name", [](Napi::Env env, Napi::Object exports) { ... });
//
// JavaScript then gets `exports` from `addonPart('name')`. The function runs once for each thread that loads the
// addon, so a part keeps no JavaScript value in a static.
struct Part {
  using Init = void (*)(Napi::Env env, Napi::Object exports);
  Part(const char* name, Init init);
};

}  // namespace tutti
