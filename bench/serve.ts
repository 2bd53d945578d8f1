// The overhead of a round trip through `roadspan serve`, from Node and through the Python client.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { Random } from '../src/core/random.js';
import { createPlanner } from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import { formatMetric, findMedianRun, printTable, runForJson, type Suite } from './harness.js';

const WORLD = 'environments/office.yaml';
const ROBOT_RADIUS = 0.2;
const QUERIES = 500;
/** The first rounds warm up both processes, and only the last is recorded. */
const ROUNDS = 3;

const PLANNERS = {
  prm: { planner: 'prm' },
  'prm, Dubins': { planner: 'prm', space: 'dubins', 'turning-radius': 0.4 },
  astar: { planner: 'astar' },
};
const ANSWERS = {
  'Length only': { poses: false, figures: false },
  Poses: { figures: false },
  'Poses and figures': { figures: true },
};

interface Trial {
  readonly flags: Record<string, string | number>;
  readonly requests: readonly object[];
  readonly rounds: number;
}

/** For each solved query: the round trip's overhead over `timeMs`, `timeMs` itself, and the pose count. */
type Timing = [addedMs: number, planMs: number, poses: number];

export const runServeSuite: Suite = async () => {
  const queries = await generateQueries(WORLD);
  const rows = [];
  for (const [planner, flags] of Object.entries(PLANNERS)) {
    for (const [answer, fields] of Object.entries(ANSWERS)) {
      const requests = queries.map((query) => ({ ...query, ...fields }));
      const trial = { flags: { ...flags, 'robot-radius': ROBOT_RADIUS }, requests, rounds: ROUNDS };
      const node = await measureNodeRequests(trial);
      const python = runForJson<Timing[]>('python3', ['-B', 'bench/serve_client.py', WORLD], JSON.stringify(trial));
      const computeMedian = (part: number): string => formatMetric(findMedianRun(node, (timing) => timing[part])[part]);
      rows.push([
        planner,
        answer,
        computeMedian(2),
        `${computeMedian(1)} ms`,
        formatOverhead(node),
        python ? formatOverhead(python) : 'not run',
      ]);
    }
  }
  const header = ['Planner', 'Answer', 'Poses', '`plan()`', 'Added, from Node', 'Added, from Python'];
  printTable(`A round trip on ${WORLD}: medians (and 99th percentiles)`, header, rows);
};

function formatOverhead(timings: readonly Timing[]): string {
  const sorted = timings.map(([addedMs]) => addedMs).sort((a, b) => a - b);
  const [median, high] = [0.5, 0.99].map((ratio) => formatMetric(sorted[Math.floor(ratio * sorted.length)]));
  return `${median} ms (${high})`;
}

async function generateQueries(file: string): Promise<object[]> {
  const world = await loadWorld(file);
  const { minX, minY, maxX, maxY } = world.bounds;
  const planner = createPlanner('astar', world, { robot: { radius: 2 * ROBOT_RADIUS } });
  const random = new Random(1);
  const samplePose = (): { x: number; y: number; theta: number } => ({
    x: minX + (maxX - minX) * random.next(),
    y: minY + (maxY - minY) * random.next(),
    theta: 2 * Math.PI * random.next(),
  });
  const queries = [];
  while (queries.length < QUERIES) {
    const [start, goal] = [samplePose(), samplePose()];
    if (planner.plan(start, goal).status === 'solved') queries.push({ start, goal });
  }
  return queries;
}

async function measureNodeRequests({ flags, requests, rounds }: Trial): Promise<Timing[]> {
  const flagArguments = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
  const server = spawn(process.execPath, ['dist/cli/main.js', 'serve', WORLD, ...flagArguments], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const answers = createInterface(server.stdout)[Symbol.asyncIterator]();
  const timings: Timing[] = [];
  for (let round = 0; round < rounds; round++) {
    timings.length = 0;
    for (const [id, request] of requests.entries()) {
      const startTime = performance.now();
      server.stdin.write(`${JSON.stringify({ id, op: 'plan', ...request })}\n`);
      const { status, timeMs, poses = [], error } = JSON.parse((await answers.next()).value);
      if (error) throw new Error(error.message);
      if (status === 'solved') timings.push([performance.now() - startTime - timeMs, timeMs, poses.length]);
    }
  }
  server.stdin.end();
  return timings;
}
