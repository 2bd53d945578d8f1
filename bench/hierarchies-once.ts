// Builds one grid planner or peer, runs a scenario on it, and prints the metrics as JSON.
import { createRequire } from 'node:module';
import { decomposeConvex } from '../src/planners/grid/convex/decomposition.js';
import { createPlanner, type OccupancyWorld, type PlannerName, type Query } from '../src/index.js';
import { loadQueries, loadWorld } from '../src/node/index.js';
import { expandPath } from './harness.js';

export interface BenchmarkRequest {
  readonly competitor: PlannerName | 'l1-path-finder' | 'pathfinding' | 'decomposition';
  readonly map: string;
  readonly connectivity: 4 | 8;
  /** The stride between the scenario rows that are run. */
  readonly rowStride: number;
  /** Reads only the length of our path. */
  readonly lengthOnly?: boolean;
}

export interface Outcome {
  readonly buildMs: number;
  readonly bytes?: number;
  readonly edges?: number;
  /** For each row of the scenario, or null if it was not run. */
  readonly micros: (number | null)[];
  readonly lengths: (number | null)[];
}

interface Competitor {
  readonly stats?: { bytes: number; edges: number };
  /** Work before each query that is not timed. */
  prepare?(): void;
  /** Finds the path, as segments or a list of corners, and returns its length. */
  answer(query: Query): number;
}

interface PeerGrid {
  clone(): PeerGrid;
}

interface Pathfinding {
  Grid: new (rows: number[][]) => PeerGrid;
  JumpPointFinder: new (options: object) => {
    findPath(...query: [number, number, number, number, PeerGrid]): number[][];
  };
  DiagonalMovement: { OnlyWhenNoObstacles: number };
  Heuristic: { octile: unknown };
  Util: { pathLength(path: number[][]): number };
}

type L1PathFinder = (grid: unknown) => { search(...query: [number, number, number, number, number[]]): number };

/** The rows are repeated for at least this duration. The first pass is a warm-up. */
const MEASURE_MS = 1000;

const require = createRequire(import.meta.url);

function createJumpPointContender({ width, height, blocked }: OccupancyWorld): Competitor {
  const peer = require('pathfinding') as Pathfinding;
  const rows = Array.from({ length: height }, (_, y) => [...blocked.subarray(y * width, (y + 1) * width)]);
  const grid = new peer.Grid(rows);
  const diagonalMovement = peer.DiagonalMovement.OnlyWhenNoObstacles;
  const finder = new peer.JumpPointFinder({ diagonalMovement, heuristic: peer.Heuristic.octile });
  let copy = grid;
  return {
    prepare: () => (copy = grid.clone()),
    answer: ({ start, goal }) => peer.Util.pathLength(finder.findPath(start.x, start.y, goal.x, goal.y, copy)),
  };
}

function createRectilinearContender({ width, height, blocked }: OccupancyWorld): Competitor {
  const ndarray = require('ndarray') as (data: Uint8Array, shape: number[]) => unknown;
  const planner = (require('l1-path-finder') as L1PathFinder)(ndarray(blocked, [height, width]));
  return { answer: ({ start, goal }) => planner.search(start.y, start.x, goal.y, goal.x, []) };
}

function createRoadspanContender(
  name: PlannerName,
  world: OccupancyWorld,
  connectivity: 4 | 8,
  lengthOnly: boolean,
): Competitor {
  const planner = createPlanner(name as 'astar', world, { connectivity });
  return {
    stats: planner.stats,
    answer({ start, goal }) {
      const result = planner.plan(start, goal);
      if (!lengthOnly) expandPath(result);
      return result.status === 'solved' ? result.path.length : Infinity;
    },
  };
}

function measureRun(
  competitor: Competitor,
  queries: readonly Query[],
  rowStride: number,
): Pick<Outcome, 'micros' | 'lengths'> {
  const totals = new Float64Array(queries.length);
  const lengths = new Float64Array(queries.length).fill(NaN);
  let passes = -1;
  for (let since = Infinity; passes < 1 || performance.now() - since < MEASURE_MS; passes++) {
    if (passes === 0) since = performance.now();
    for (let row = 0; row < queries.length; row += rowStride) {
      competitor.prepare?.();
      const started = performance.now();
      lengths[row] = competitor.answer(queries[row]);
      if (passes >= 0) totals[row] += performance.now() - started;
    }
  }
  const micros = Array.from(totals, (total, row) => (row % rowStride === 0 ? (1000 * total) / passes : null));
  return { micros, lengths: [...lengths] };
}

const {
  competitor: name,
  map,
  connectivity,
  rowStride,
  lengthOnly = false,
} = JSON.parse(process.argv[2]) as BenchmarkRequest;
const world = (await loadWorld(map)) as OccupancyWorld;
const queries = await loadQueries(`${map}.scen`);
const started = performance.now();
let competitor: Competitor | undefined;
if (name === 'decomposition') decomposeConvex(world, { connectivity });
else if (name === 'pathfinding') competitor = createJumpPointContender(world);
else
  competitor =
    name === 'l1-path-finder'
      ? createRectilinearContender(world)
      : createRoadspanContender(name, world, connectivity, lengthOnly);
const buildMs = performance.now() - started;
console.log(
  JSON.stringify({ ...competitor?.stats, buildMs, ...(competitor && measureRun(competitor, queries, rowStride)) }),
);
