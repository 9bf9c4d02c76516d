/** In one picture; above 8K. */
export const MOST_PIXELS = 2 ** 26;

/** In one file; more than a day at 60 fps. */
export const MOST_PICTURES = 6_000_000;

/** In one sound track. ffmpeg converts no more. */
export const MOST_CHANNELS = 64;
