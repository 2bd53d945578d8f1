// The cost of world updates: one repair against a rebuild, and a planner's quality after many repairs.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Random } from '../src/core/random.js';
import { createPlanner, updateWorld } from '../src/index.js';
import type { Obstacle, PlanarWorld, PlannerName, Pose, UpdatablePlanner } from '../src/index.js';
import { loadControlSet, loadWorld } from '../src/node/index.js';
import { createChecker } from '../src/collision/checker.js';
import {
  formatMetric,
  formatMebibytes,
  findMedianRun,
  formatPercent,
  printTable,
  runParts,
  formatRatio,
  expandPath,
  type Suite,
} from './harness.js';

const CRATES = 15;
const EDITS = 1000;
/** The number of crates present at once in a long run. */
const CONCURRENT_CRATES = 10;
const QUERIES = 60;
const ROBOT = { radius: 0.22 };
const CAR = { drive: 'car', ...ROBOT, turningRadius: 0.5, reverse: true, maxSpeed: 1.5, maxAcceleration: 1 };
const DIFFERENTIAL = { drive: 'differential', ...ROBOT, maxSpeed: 1, maxAcceleration: 1 };

interface Entry {
  readonly label: string;
  readonly build: (world: PlanarWorld) => UpdatablePlanner;
}

export const runRepairSuite: Suite = async (data, parts) => {
  const primitives = await loadControlSet(`${data}/nav2/5cm_0.5m_ackermann.json`);
  const createEntry = (name: PlannerName, kind: string, options: object): Entry => ({
    label: `\`${name}\`, ${kind}`,
    build: (world) => createPlanner(name, world, options),
  });
  const [ackermann, slowest] = [
    createEntry('lattice', 'Ackermann set', { robot: ROBOT, primitives }),
    createEntry('lattice-scsg', 'a car', { vehicle: CAR }),
  ];
  const entries = [
    createEntry('prm', 'a disc', { robot: ROBOT }),
    createEntry('prm', 'a car', { vehicle: CAR }),
    ackermann,
    createEntry('lattice', 'a car', { vehicle: CAR }),
    slowest,
    createEntry('lattice-scsg', 'differential', { vehicle: DIFFERENTIAL }),
    createEntry('astar', 'a disc', { robot: ROBOT }),
    createEntry('ssg', 'a disc', { robot: ROBOT }),
  ];
  const loadMap = (name: string): Promise<PlanarWorld> => loadWorld(`${data}/ros/nav2/${name}.yaml`);
  const excludeEntry = (one: Entry): Entry[] => entries.filter((each) => each !== one);
  await runParts(
    {
      'crate-depot': async () => runOneCrate('depot', await loadMap('depot'), entries),
      // The set's cells of 5 cm do not fit this map's 3 cm.
      'crate-warehouse': async () => runOneCrate('warehouse', await loadMap('warehouse'), excludeEntry(ackermann)),
      edits: async () => runManyEdits(await loadMap('depot'), excludeEntry(slowest)),
    },
    parts,
  );
};

function measureDuration<Value>(work: () => Value): [Value, number] {
  const startTime = performance.now();
  return [work(), performance.now() - startTime];
}

function sampleFreePoses(world: PlanarWorld, radius: number, random: Random): () => Pose {
  const checker = createChecker(world, { radius });
  const { minX, minY, maxX, maxY } = world.bounds;
  return () => {
    for (;;) {
      const pose = {
        x: random.nextInRange(minX, maxX),
        y: random.nextInRange(minY, maxY),
        theta: random.nextInRange(-3.14, 3.14),
      };
      if (checker.isPoseFree(pose.x, pose.y, 0)) return pose;
    }
  };
}

function createCrate({ x, y }: Pose): Obstacle {
  return {
    polygon: [
      [x - 0.5, y - 0.5],
      [x + 0.5, y - 0.5],
      [x + 0.5, y + 0.5],
      [x - 0.5, y + 0.5],
    ],
  };
}

const computeMedian = (values: readonly number[]): number => findMedianRun(values, (value) => value);

/** Each build uses a copy of the world, which shares no cache. A fast build is timed again after JIT warm-up. */
function measureBuild({ build }: Entry, world: PlanarWorld): [UpdatablePlanner, number] {
  const buildOnce = (): [UpdatablePlanner, number] => {
    const copy = structuredClone(world);
    return measureDuration(() => build(copy));
  };
  const first = buildOnce();
  return first[1] > 3000 ? first : findMedianRun([buildOnce(), buildOnce(), buildOnce()], ([, ms]) => ms);
}

function runOneCrate(name: string, world: PlanarWorld, entries: readonly Entry[]): void {
  const rows = entries.map((entry) => {
    const [built, buildMs] = measureBuild(entry, world);
    const positions = sampleFreePoses(world, 0.5, new Random(1));
    const rounds = Array.from({ length: CRATES }, () => {
      const crate = createCrate(positions());
      const withCrate = updateWorld(world, { add: [crate] });
      const without = updateWorld(withCrate, { remove: [crate] });
      const [added, addMs] = measureDuration(() => built.updated(withCrate));
      const [removed, removeMs] = measureDuration(() => added.updated(without));
      return { addMs, removeMs, rebuilds: [added, removed].filter(({ stats }) => stats.update === 'rebuilt').length };
    });
    const [adds, removals] = [rounds.map(({ addMs }) => addMs), rounds.map(({ removeMs }) => removeMs)];
    const formatDuration = (ms: number): string => `${formatMetric(ms)} ms, ${formatPercent(ms / buildMs)}`;
    const repairs = [computeMedian(adds), computeMedian(removals), Math.max(...adds, ...removals)].map(formatDuration);
    return [
      entry.label,
      `${formatMetric(buildMs)} ms`,
      ...repairs,
      rounds.reduce((sum, each) => sum + each.rebuilds, 0),
    ];
  });
  const header = ['Planner', 'Build', 'Added, median', 'Removed, median', 'Worst', 'Built again'];
  printTable(`A crate of 1 m² at ${CRATES} positions on ${name}`, header, rows);
}

function measureRetainedBytes(): number {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  // Array buffers are freed one garbage collection after their objects.
  for (let round = 0; round < 4; round++) collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function applyEdits(entry: Entry, first: PlanarWorld): UpdatablePlanner {
  const random = new Random(2);
  const positions = sampleFreePoses(first, 0.5, random);
  const standing: Obstacle[] = [];
  let planner = entry.build(structuredClone(first));
  for (let edit = 0; edit < EDITS; edit++) {
    const update =
      standing.length >= CONCURRENT_CRATES
        ? { remove: standing.splice(random.nextInt(standing.length), 1) }
        : { add: [(standing[standing.length] = createCrate(positions()))] };
    planner = planner.updated(updateWorld(planner.world, update));
  }
  return planner;
}

function runManyEdits(first: PlanarWorld, entries: readonly Entry[]): void {
  const rows = entries.map((entry) => {
    const planners = [applyEdits(entry, first)];
    planners.push(entry.build(structuredClone(planners[0].world)));
    const { ms, solved, costs } = measureQueriesInTurns(planners);
    // A planner's retained size, including its world and scratch memory, is the memory freed by releasing it.
    const retainedBytes = [measureRetainedBytes()];
    while (planners.shift()) retainedBytes.push(measureRetainedBytes());
    const [repaired, fresh] = [retainedBytes[0] - retainedBytes[1], retainedBytes[1] - retainedBytes[2]];
    const memory = `${formatMebibytes(repaired)}, ${formatRatio(repaired / fresh)}`;
    const query = `${formatMetric(ms[0] / QUERIES)} ms, ${formatRatio(ms[0] / ms[1])}`;
    return [entry.label, query, memory, `${solved[0]} and ${solved[1]}`, formatRatio(costs[0] / costs[1])];
  });
  const header = ['Planner', 'Query', 'Memory', `Solved of ${QUERIES}`, 'Cost'];
  printTable(`After ${EDITS} edits on depot, against a fresh build`, header, rows);
}

/** Each query's time is the minimum of three runs. Costs are summed over the queries that both solve. */
function measureQueriesInTurns(planners: readonly UpdatablePlanner[]): Record<'ms' | 'solved' | 'costs', number[]> {
  const positions = sampleFreePoses(structuredClone(planners[0].world), 0.4, new Random(3));
  const totals = { ms: [0, 0], solved: [0, 0], costs: [0, 0] };
  for (let query = 0; query < QUERIES; query++) {
    const [start, goal] = [positions(), positions()];
    const rounds = [0, 1, 2].map(() =>
      planners.map((planner) => measureDuration(() => expandPath(planner.plan(start, goal)))),
    );
    const paths = rounds[0].map(([path]) => path);
    paths.forEach((path, index) => {
      totals.ms[index] += Math.min(...rounds.map((turn) => turn[index][1]));
      if (path) totals.solved[index]++;
      if (paths.every(Boolean)) totals.costs[index] += path!.cost;
    });
  }
  return totals;
}
