const MEBIBYTE = 2 ** 20;

/** Input past one of these is refused at once. Each lies well above what a laboratory brings. */
export const LIMITS = {
  patchBytes: 16 * MEBIBYTE,
  patchBlocks: 20_000,
  patchWires: 60_000,
  /** Brackets within brackets in a patch file, and subpatches within subpatches. */
  nesting: 64,
  /** Ticks a second from one generator. */
  tickRate: 1_000_000,
  /** Ticks held back while other blocks are still starting. */
  waitingTicks: 100_000,
  /** Bytes that one writer holds while the disk lags. */
  writerQueueBytes: 512 * MEBIBYTE,
  /** Markers or bodies in a frame. */
  markers: 10_000,
  /** Channels in a series or in audio. */
  channels: 4096,
  /** One line of a text recording. */
  lineBytes: 4 * MEBIBYTE,
  /** One packet of a network protocol. */
  packetBytes: 16 * MEBIBYTE,
  /** A take's `take.json`. */
  manifestBytes: 64 * MEBIBYTE,
  /** A recording dropped on a browser tab, which has to be copied to reach the engine. */
  uploadBytes: 4096 * MEBIBYTE,
} as const;
