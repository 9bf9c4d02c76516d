#pragma once

#include <string>
#include <vector>

#include "interfaces.h"

namespace tutti::decklink {

// Why capture is not possible. JavaScript words the message from `kind`.
struct Fault {
  std::string kind;
  std::string detail;
};

struct Card {
  std::string name;
  Reference device;
  // Both are empty for a card that only plays out, or whose interface is unknown.
  Reference input;
  const Generation* generation = nullptr;
};

// Must outlive every object of the driver, on the thread that uses them.
class DriverThread {
 public:
  DriverThread();
  ~DriverThread();
  DriverThread(const DriverThread&) = delete;

  // `library` replaces the installed driver unless it is empty. Throws a `Fault`.
  std::vector<Card> Cards(const std::string& library) const;

 private:
  [[maybe_unused]] bool joined_com_ = false;
};

}  // namespace tutti::decklink
