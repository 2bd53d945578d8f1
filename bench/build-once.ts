// Builds one planner, and prints its metrics and this process's peak memory as JSON.
import { createPlanner, type PlannerName } from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import { getPeakBytes } from './harness.js';

const request = JSON.parse(process.argv[2]) as { planner: PlannerName; world: string; options: object };
const world = await loadWorld(request.world);
const started = performance.now();
const { stats } = createPlanner(request.planner, world, request.options);
const buildMs = performance.now() - started;
console.log(JSON.stringify({ ...stats, buildMs, peakBytes: getPeakBytes() }));
