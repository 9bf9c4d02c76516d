const MEBIBYTE = 2 ** 20;

export const QUEUE_SIZES = {
  /** Bytes handed to the server that it has not yet confirmed. */
  unsentBytes: 64 * MEBIBYTE,
  /** What a sender keeps, to send again after a break. Half of what a server holds for a slow receiver. */
  backlogBytes: 32 * MEBIBYTE,
  backlogSeconds: 30,
} as const;
