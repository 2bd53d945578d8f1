// Connected-component labeling of a grid, by run-length encoding and union-find.
import type { Steps } from '../../core/steps.js';
import { ensureCapacity } from '../../structures/arrays.js';
import { processInBatches, SCAN_WORK } from './batches.js';

/** Work units for one run in one pass. */
const RUN_WORK = 1 / 4;

/**
 * Assigns each nonzero cell the label of its component. Labels count from 1, in the order of the components' first
 * cells. Only incorrect labels are written, so after a small change this mostly reads. The border must be 0. Diagonal
 * moves never cut a corner, so they add no connectivity.
 */
export function* labelComponents(components: Int32Array, stride: number): Steps<void> {
  const runs = yield* findRuns(components, stride);
  const labels = yield* mergeRuns(runs, stride);
  let count = 0;
  yield* processInBatches(labels.length, RUN_WORK, (firstRun, endRun) => {
    for (let run = firstRun; run < endRun; run++) {
      // Each run is a root, or points to an earlier run of its component whose entry is already a label.
      const label = (labels[run] = labels[run] === run ? ++count : labels[labels[run]]);
      const first = runs[2 * run];
      if (components[first] !== label) components.fill(label, first, runs[2 * run + 1]);
    }
  });
}

/** Returns the start and end index of each run of equal nonzero values. */
function* findRuns(components: Int32Array, stride: number): Steps<Int32Array> {
  const list = { runs: new Int32Array(1024), count: 0 };
  // The border ends every run, so none crosses from one batch of rows to the next.
  yield* processInBatches(components.length / stride, 4 * SCAN_WORK * stride, (firstRow, endRow) =>
    appendRuns(components, firstRow * stride, endRow * stride, list),
  );
  return list.runs.subarray(0, list.count);
}

function appendRuns(components: Int32Array, from: number, to: number, list: { runs: Int32Array; count: number }): void {
  for (let first = from, end; first < to; first = end) {
    end = findRunEnd(components, first, to);
    if (components[first] === 0) continue;
    if (list.count === list.runs.length) list.runs = ensureCapacity(list.runs, list.count + 2);
    list.runs[list.count++] = first;
    list.runs[list.count++] = end;
  }
}

function findRunEnd(values: Int32Array, first: number, limit: number): number {
  const value = values[first];
  let end = first + 1;
  // Unrolling by four doubles the speed.
  for (const last = limit - 4; end <= last; end += 4) {
    const differences =
      (values[end] ^ value) | (values[end + 1] ^ value) | (values[end + 2] ^ value) | (values[end + 3] ^ value);
    if (differences !== 0) break;
  }
  while (end < limit && values[end] === value) end++;
  return end;
}

/** Returns the union-find parent of each run: an earlier run of its component, or itself. */
function* mergeRuns(runs: Int32Array, stride: number): Steps<Int32Array> {
  const parents = new Int32Array(runs.length / 2);
  let below = 0;
  yield* processInBatches(parents.length, RUN_WORK, (firstRun, endRun) => {
    for (let run = firstRun; run < endRun; run++) {
      const first = runs[2 * run];
      const end = runs[2 * run + 1];
      parents[run] = run > 0 && runs[2 * run - 1] === first ? run - 1 : run;
      while (runs[2 * below + 1] <= first - stride) below++;
      for (let other = below; runs[2 * other] < end - stride; other++) {
        const root = findRoot(parents, run);
        const otherRoot = findRoot(parents, other);
        parents[Math.max(root, otherRoot)] = Math.min(root, otherRoot);
      }
    }
  });
  return parents;
}

/** Union-find lookup with path halving. */
function findRoot(parents: Int32Array, run: number): number {
  while (parents[run] !== run) run = parents[run] = parents[parents[run]];
  return run;
}
