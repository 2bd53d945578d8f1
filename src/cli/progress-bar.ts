// A progress bar on stderr, shown only on an interactive terminal.
import type { Progress } from '../core/progress.js';
import type { Terminal } from './terminal.js';

const WIDTH = 24;
const REDRAW_MS = 100;

/** Runs `task` with a progress bar that appears after 3 × `REDRAW_MS` and is cleared when `task` ends. */
export async function runWithProgress<Result>(
  terminal: Terminal,
  task: (onProgress: ((progress: Progress) => void) | undefined) => Result | Promise<Result>,
): Promise<Result> {
  const { redraw } = terminal;
  if (redraw === undefined) return task(undefined);
  let nextDraw = performance.now() + 3 * REDRAW_MS;
  let isDrawn = false;
  try {
    return await task(({ phase, done, total }) => {
      if (performance.now() < nextDraw) return;
      nextDraw = performance.now() + REDRAW_MS;
      isDrawn = true;
      const fraction = total > 0 ? Math.min(1, done / total) : 0;
      const bar = '█'.repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, '░');
      redraw(`${bar} ${String(Math.floor(100 * fraction)).padStart(3)}% ${phase.slice(0, 48)}`);
    });
  } finally {
    if (isDrawn) redraw('');
  }
}
