#pragma once

#include <string>
#include <vector>

namespace tutti {

// A shared library opened at run time, so that the addon builds and loads without it. It is never closed: a driver's
// threads may still be inside it.
class Library {
 public:
  // Opens the first of these names or paths (UTF-8) that loads.
  explicit Library(const std::vector<std::string>& candidates);

  explicit operator bool() const { return handle_ != nullptr; }
  // The candidate that loaded.
  const std::string& name() const { return name_; }
  // What the system said of the first candidate, if none loaded.
  const std::string& error() const { return error_; }

  // `Function` is a function pointer type. Gives null if the library has no such symbol.
  template <typename Function>
  Function Find(const char* symbol) const {
    return reinterpret_cast<Function>(Address(symbol));
  }

 private:
  void* Address(const char* symbol) const;

  void* handle_ = nullptr;
  std::string name_;
  std::string error_;
};

}  // namespace tutti
