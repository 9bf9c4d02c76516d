#include "library.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace tutti {
namespace {

#ifdef _WIN32
void* Open(const std::string& name) {
  std::wstring wide(MultiByteToWideChar(CP_UTF8, 0, name.c_str(), -1, nullptr, 0), L'\0');
  MultiByteToWideChar(CP_UTF8, 0, name.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
  return LoadLibraryW(wide.c_str());
}

std::string LastError(const std::string& name) {
  const DWORD code = GetLastError();
  return name + ": Windows error " + std::to_string(code);
}

void* Symbol(void* handle, const char* symbol) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(handle), symbol));
}
#else
void* Open(const std::string& name) { return dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL); }

std::string LastError(const std::string& name) {
  const char* text = dlerror();
  return text ? text : name;
}

void* Symbol(void* handle, const char* symbol) { return dlsym(handle, symbol); }
#endif

}  // namespace

Library::Library(const std::vector<std::string>& candidates) {
  for (const std::string& candidate : candidates) {
    handle_ = Open(candidate);
    if (handle_) {
      name_ = candidate;
      error_.clear();
      return;
    }
    if (error_.empty()) error_ = LastError(candidate);
  }
}

void* Library::Address(const char* symbol) const { return handle_ ? Symbol(handle_, symbol) : nullptr; }

}  // namespace tutti
