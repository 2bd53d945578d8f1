// In a fresh process: loads a saved planner or reads a file, and prints the time and the memory that took as JSON.
import { readFileSync } from 'node:fs';
import { parseControlSet, parsePaths, type PoseInput } from '../src/index.js';
import { loadPlanner, loadQueries, loadWorld } from '../src/node/index.js';
import { getPeakBytes } from './harness.js';

const { reader, file, query } = JSON.parse(process.argv[2]) as {
  reader: string;
  file: string;
  query?: [PoseInput, PoseInput];
};
const readers: Record<string, () => unknown> = {
  planner: () => loadPlanner(file),
  world: () => loadWorld(file),
  queries: () => loadQueries(file),
  paths: () => parsePaths(readFileSync(file), { file }),
  primitives: () => parseControlSet(readFileSync(file), { file }),
};
const peakBefore = getPeakBytes();
const started = performance.now();
const value = await readers[reader]();
const loaded = performance.now();
if (query) (value as Awaited<ReturnType<typeof loadPlanner>>).plan(...query);
const addedBytes = getPeakBytes() - peakBefore;
console.log(JSON.stringify({ ms: loaded - started, firstQueryMs: performance.now() - loaded, addedBytes }));
