const BAR_WIDTH = 30;
const REDRAW_MILLISECONDS = 200;

export interface Progress {
  update(fraction: number): void;
  clear(): void;
}

/** A bar on standard error. It shows only on a terminal, and only once the work has taken a moment. */
export function progressBar(label: string): Progress {
  let drawnAt = performance.now();
  let visible = false;
  return {
    update(fraction) {
      if (!process.stderr.isTTY || performance.now() - drawnAt < REDRAW_MILLISECONDS) return;
      drawnAt = performance.now();
      visible = true;
      const part = Math.min(1, Math.max(0, fraction));
      const bar = '█'.repeat(Math.round(part * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
      process.stderr.write(`\r\x1b[K${bar} ${Math.floor(part * 100)}% ${label}`);
    },
    clear() {
      if (visible) process.stderr.write('\r\x1b[K');
      visible = false;
    },
  };
}
