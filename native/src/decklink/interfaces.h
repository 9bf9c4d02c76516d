#pragma once

// The ids and table places of the few methods that capture needs, for each generation of the driver's interface.

#include "com.h"

namespace tutti::decklink {

struct InputSlots {
  int enable_video, disable_video, enable_audio, disable_audio, start, stop, flush, set_callback;
};

// From 14.3 on a frame's bytes lie behind a further object, and its later methods have moved up by one.
struct BufferInterface {
  Id id;
  int start_access, end_access;
};

struct Generation {
  const char* name;
  Id input_id;
  Id callback_id;
  InputSlots input;
  const BufferInterface* buffer;
};

constexpr InputSlots kInput10{6, 7, 10, 11, 13, 14, 16, 17};
constexpr InputSlots kInput11{7, 8, 11, 12, 14, 15, 17, 18};
constexpr InputSlots kInput14{7, 9, 11, 12, 14, 15, 17, 18};

constexpr Id kCallback10 = ParseId("DD04E5EC-7415-42AB-AE4A-E80C4DFC044A");
constexpr Id kCallback12 = ParseId("C6FCE4C9-C4E4-4047-82FB-5D238232A902");
constexpr Id kCallback14 = ParseId("3A94F075-C37D-4BA8-BCC0-1D778C8F881B");

inline constexpr BufferInterface kBuffer14{ParseId("CCB4B64A-5C86-4E02-B778-885D352709FE"), 4, 5};
inline constexpr BufferInterface kBuffer16{ParseId("81F03D70-DE13-4B17-873A-C8AC9689C682"), 5, 6};

// Newest first: a driver knows no id newer than itself, and need not serve the old ones well.
inline constexpr Generation kGenerations[] = {
    {"16.0", ParseId("6A515F8A-FBCE-4853-B0F7-2A09DB1ECA0B"), kCallback14, kInput14, &kBuffer16},
    {"15.3.1", ParseId("4095DB82-E294-4B8C-AAA8-3B9E80C49336"), kCallback14, kInput14, &kBuffer14},
    {"14.2.1", ParseId("C21CDB6E-F414-46E4-A636-80A566E0ED37"), kCallback12, kInput11, nullptr},
    {"11.5.1", ParseId("9434C6E4-B15D-4B1C-979E-661E3DDCB4B9"), kCallback10, kInput11, nullptr},
    {"11.4", ParseId("2A88CF76-F494-4216-A7EF-DC74EEB83882"), kCallback10, kInput11, nullptr},
    {"10.11", ParseId("AF22762B-DFAC-4846-AA79-FA8883560995"), kCallback10, kInput10, nullptr},
};

constexpr Id kUnknownId = ParseId("00000000-0000-0000-C000-000000000046");

namespace slot {

constexpr int kIteratorNext = 3;
constexpr int kCardDisplayName = 4;
constexpr int kModeCode = 4, kModeFieldDominance = 8;
constexpr int kFrameWidth = 3, kFrameHeight = 4, kFrameRowBytes = 5, kFramePixelFormat = 6, kFrameFlags = 7;
constexpr int kFrameBytes = 8;
constexpr int kBufferBytes = 3;
constexpr int kPacketFrames = 3, kPacketBytes = 4, kPacketTime = 5;
constexpr int kTimecodeComponents = 4, kTimecodeFlags = 6;

// Outside Windows, the destructor of the frame's base class takes two places in the middle of the table.
#ifdef _WIN32
constexpr int kDestructorSlots = 0;
#else
constexpr int kDestructorSlots = 2;
#endif

constexpr int FrameTimecode(const Generation& generation) { return generation.buffer ? 8 : 9; }
constexpr int FrameStreamTime(const Generation& generation) { return FrameTimecode(generation) + 2 + kDestructorSlots; }

}  // namespace slot

constexpr uint32_t kUyvy = FourLetters("2vuy"), kBgra = FourLetters("BGRA");
constexpr uint32_t kDetectFormat = 1;
constexpr uint32_t kDetectedRgb = 2;
constexpr uint32_t kFrameUpsideDown = 1, kFrameWithoutSignal = 1u << 31;
constexpr uint32_t kTimecodeDropFrame = 1, kTimecodeFieldMark = 2;
constexpr uint32_t kReadAccess = 1;
constexpr uint32_t kSampleRate = 48000;

// Ticks a second: exact for every frame rate, and small enough that no driver's arithmetic overflows.
constexpr int64_t kTimeScale = 240000;

}  // namespace tutti::decklink
