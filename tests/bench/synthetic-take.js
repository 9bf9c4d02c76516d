import { closeSync, openSync, writeSync } from 'node:fs';

/** The X of the first marker tells which frame it is, so that a copy can be checked. */
export const firstMarkerX = (frame) => 1000 + (frame % 1000);

/** Writes a synthetic TSV take of markers that sway on a grid. */
export function writeSyntheticTake(path, markers, rate, frames) {
  const labels = Array.from({ length: markers }, (_, index) => `m${index}`);
  const descriptor = openSync(path, 'w');
  const columns = labels.map((label) => `${label} X\t${label} Y\t${label} Z`).join('\t');
  writeSync(
    descriptor,
    `NO_OF_FRAMES\t${frames}\nFREQUENCY\t${rate}\nDESCRIPTION\tSynthetic\nMARKER_NAMES\t${labels.join('\t')}\nFrame\tTime\t${columns}\n`,
  );
  const poses = Array.from({ length: 100 }, (_, pose) =>
    labels
      .slice(1)
      .map((_label, index) =>
        [100 * (index % 20), 100 * Math.floor(index / 20), 900 + 200 * Math.sin((2 * Math.PI * pose) / 100 + index)]
          .map((value) => value.toFixed(3))
          .join('\t'),
      )
      .join('\t'),
  );
  for (let frame = 0; frame < frames; frame++)
    writeSync(
      descriptor,
      `${frame + 1}\t${(frame / rate).toFixed(5)}\t${firstMarkerX(frame)}\t1\t1\t${poses[frame % 100]}\n`,
    );
  closeSync(descriptor);
}
