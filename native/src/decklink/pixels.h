#pragma once

#include <cstddef>
#include <cstdint>

namespace tutti::decklink {

struct Picture {
  const uint8_t* bytes;
  size_t width, height, row_bytes;
  uint32_t format;
  bool upside_down;
};

size_t BytesPerPixel(uint32_t format);

// Writes the picture top row first, with no padding, as UYVY or BGRA.
void CopyPicture(const Picture& from, uint32_t format, uint8_t* to);

}  // namespace tutti::decklink
