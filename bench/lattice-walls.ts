// Optimal `lattice` with the heuristic `walls` against `euclid`, on large maps. Each takes a small sample of queries.
import { Random } from '../src/core/random.js';
import { createLattice, occupancyWorld, type OccupancyWorld, type Pose } from '../src/index.js';
import { loadWorld } from '../src/node/load.js';
import type { LatticeOptions } from '../src/planners/lattice/options.js';
import { loadSmacQueries } from './first-path.js';
import { formatMetric, printTable, formatRatio } from './harness.js';
import { loadAckermannSet } from './lattice-first-path.js';

interface Endpoints {
  readonly start: Pose;
  readonly goal: Pose;
}

const ROBOT = { radius: 0.22 };
const CELL = 0.05;
/** In cells: the floor plan's size, the room pitch, the wall thickness and the door width. */
const FLOOR = { width: 1504, height: 1248, room: 104, wall: 4, door: 24 };
const QUERIES = Number(process.env.ROADSPAN_WALLS_QUERIES ?? 0);

export function runWallsInRooms(): void {
  const { width, height, room, wall } = FLOOR;
  const random = new Random(2);
  const getCenter = (cells: number): number =>
    (random.nextInt(Math.floor(cells / room)) * room + (room + wall) / 2) * CELL;
  const samplePose = (): Pose => ({
    x: getCenter(width),
    y: getCenter(height),
    theta: (random.nextInt(4) * Math.PI) / 2,
  });
  const queries = Array.from({ length: 500 }, () => ({ start: samplePose(), goal: samplePose() }))
    .filter(({ start, goal }) => Math.abs(Math.hypot(goal.x - start.x, goal.y - start.y) - 35) < 5)
    .slice(0, QUERIES || 6);
  compareResults(`${width} × ${height} cells of rooms, unicycle, ends 30 to 40 m apart`, createRoomsMap(), {}, queries);
}

export async function runWallsAmongBoxes(data: string): Promise<void> {
  const world = (await loadWorld(`${data}/ros/nav2/100by100_20.yaml`)) as OccupancyWorld;
  const queries = loadSmacQueries(data, '100by100_20', 'lattice').slice(0, QUERIES || 20);
  compareResults(
    "100by100_20, Nav2's Ackermann set, Smac's first queries",
    world,
    { primitives: loadAckermannSet(data) },
    queries,
  );
}

/** A map on which `walls` adds no information, which measures its overhead. */
export function runWallsOnOpenFloor(): void {
  const world = occupancyWorld({ width: 600, height: 600, resolution: CELL, blocked: new Uint8Array(600 * 600) });
  const random = new Random(3);
  for (const side of [2, 24]) {
    const samplePose = (): Pose => ({
      x: 3 + side * random.next(),
      y: 3 + side * random.next(),
      theta: 7 * random.next(),
    });
    const queries = Array.from({ length: QUERIES || 30 }, () => ({ start: samplePose(), goal: samplePose() }));
    for (const weight of [1, 2])
      compareResults(`an empty floor, within ${side} m, weight ${weight}`, world, { weight }, queries);
  }
}

/** Square rooms. Four walls in five have a door, at a random position. */
function createRoomsMap(): OccupancyWorld {
  const { width, height, room, wall, door } = FLOOR;
  const random = new Random(1);
  const blocked = new Uint8Array(width * height);
  for (let bottom = 0; bottom < height; bottom += room) {
    for (let left = 0; left < width; left += room) {
      for (const isUpright of [true, false]) {
        const first = random.nextInt(5) > 0 ? wall + random.nextInt(room - wall - door) : room;
        for (let along = 0; along < room; along++) {
          for (let across = 0; across < wall && (along < first || along >= first + door); across++) {
            const [x, y] = isUpright ? [left + across, bottom + along] : [left + along, bottom + across];
            if (x < width && y < height) blocked[y * width + x] = 1;
          }
        }
      }
    }
  }
  return occupancyWorld({ width, height, resolution: CELL, blocked });
}

/** The two heuristics are interleaved and measured in CPU time. */
function compareResults(
  title: string,
  world: OccupancyWorld,
  options: LatticeOptions,
  queries: readonly Endpoints[],
): void {
  const runs = (['euclid', 'walls'] as const).map((heuristic) => {
    const planner = createLattice(world, { ...options, robot: ROBOT, heuristic });
    return { heuristic, planner, ms: 0, expanded: 0, solved: 0 };
  });
  for (const { start, goal } of queries) {
    const costs = runs.map((run) => {
      const startTime = process.cpuUsage();
      const result = run.planner.plan(start, goal);
      const { user, system } = process.cpuUsage(startTime);
      run.ms += (user + system) / 1000;
      if (result.status !== 'solved') return -1;
      run.expanded += result.expanded;
      run.solved++;
      return result.path.cost;
    });
    if (Math.abs(costs[0] - costs[1]) > 1e-5 && (options.weight ?? 1) === 1) throw new Error('the costs differ');
  }
  const rows = runs.map(({ heuristic, ms, expanded, solved }) => [
    heuristic,
    solved,
    formatMetric(ms / queries.length),
    formatMetric(expanded / solved),
    formatRatio(runs[0].ms / ms),
  ]);
  printTable(`${queries.length} queries: ${title}`, ['Heuristic', 'Solved', 'Mean ms', 'Expanded', 'Speed-up'], rows);
}
