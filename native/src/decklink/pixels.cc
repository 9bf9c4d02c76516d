#include "pixels.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "interfaces.h"

namespace tutti::decklink {
namespace {

constexpr int kShift = 16, kHalf = 1 << (kShift - 1);
constexpr size_t kTallestStandardDefinition = 576;
// Video range: luma spans 219 steps from 16, and chroma 224 around 128.
constexpr double kLumaRange = 219.0 / 255, kChromaRange = 224.0 / 255;

struct Weights {
  double red, blue;
  double green() const { return 1 - red - blue; }
};
constexpr Weights kBt601{0.299, 0.114}, kBt709{0.2126, 0.0722};

int Fixed(double value) { return static_cast<int>(std::lround(value * (1 << kShift))); }
uint8_t Byte(int fixed) { return static_cast<uint8_t>(std::clamp((fixed + kHalf) >> kShift, 0, 255)); }

void UyvyToBgra(const uint8_t* from, uint8_t* to, size_t width, Weights weights) {
  const double v_red = 2 * (1 - weights.red) / kChromaRange, u_blue = 2 * (1 - weights.blue) / kChromaRange;
  const int luma = Fixed(1 / kLumaRange), red_of_v = Fixed(v_red), blue_of_u = Fixed(u_blue);
  const int green_of_u = Fixed(-u_blue * weights.blue / weights.green());
  const int green_of_v = Fixed(-v_red * weights.red / weights.green());
  for (size_t pair = 0; pair < width / 2; pair++, from += 4) {
    const int u = from[0] - 128, v = from[2] - 128;
    for (const int y : {(from[1] - 16) * luma, (from[3] - 16) * luma}) {
      *to++ = Byte(y + blue_of_u * u);
      *to++ = Byte(y + green_of_u * u + green_of_v * v);
      *to++ = Byte(y + red_of_v * v);
      *to++ = 255;
    }
  }
}

void BgraToUyvy(const uint8_t* from, uint8_t* to, size_t width, Weights weights) {
  const auto mix = [&](double scale, double blue, double red) {
    const int b = Fixed(scale * (weights.blue - blue)), g = Fixed(scale * weights.green());
    const int r = Fixed(scale * (weights.red - red));
    return [=](const uint8_t* pixel) { return b * pixel[0] + g * pixel[1] + r * pixel[2]; };
  };
  const auto luma = mix(kLumaRange, 0, 0);
  // Each gives half of a pair's chroma.
  const auto u = mix(-kChromaRange / (4 * (1 - weights.blue)), 1, 0);
  const auto v = mix(-kChromaRange / (4 * (1 - weights.red)), 0, 1);
  for (size_t pair = 0; pair < width / 2; pair++, from += 8) {
    *to++ = Byte((128 << kShift) + u(from) + u(from + 4));
    *to++ = Byte((16 << kShift) + luma(from));
    *to++ = Byte((128 << kShift) + v(from) + v(from + 4));
    *to++ = Byte((16 << kShift) + luma(from + 4));
  }
}

}  // namespace

size_t BytesPerPixel(uint32_t format) { return format == kUyvy ? 2 : 4; }

void CopyPicture(const Picture& from, uint32_t format, uint8_t* to) {
  const size_t row_bytes = from.width * BytesPerPixel(format);
  const Weights weights = from.height > kTallestStandardDefinition ? kBt709 : kBt601;
  for (size_t row = 0; row < from.height; row++, to += row_bytes) {
    const uint8_t* source = from.bytes + (from.upside_down ? from.height - 1 - row : row) * from.row_bytes;
    if (from.format == format) std::memcpy(to, source, row_bytes);
    else if (format == kBgra) UyvyToBgra(source, to, from.width, weights);
    else BgraToUyvy(source, to, from.width, weights);
  }
}

}  // namespace tutti::decklink
