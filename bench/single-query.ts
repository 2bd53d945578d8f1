// The whole command for one query, and the gear changes of `planPath` on the parking cases.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { planPath, type Path, type Vehicle } from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import { RADIUS, TURNING_RADIUS } from './first-path-rows.js';
import { loadSmacQueries } from './first-path.js';
import { formatMetric, findMedianRun, printTable, runParts, formatRatio, type Suite } from './harness.js';

const CASES = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19];
const PARKING_RADIUS = 3;
const COMMAND = 'dist/cli/main.js';

/** ROADMAP_COMMAND names another build's main.js to make the roadmaps with, and ROUNDS the runs of each command. */
export const runSingleQuerySuite: Suite = (data, parts) =>
  runParts({ parking: () => runParking(data), command: () => measureCommand(data) }, parts);

async function loadParkingCar(file: string): Promise<Vehicle> {
  return { drive: 'car', ...(await loadWorld(file)).robot, turningRadius: PARKING_RADIUS, reverse: true };
}

async function runParking(data: string): Promise<void> {
  const rows = [];
  for (const number of CASES) {
    const file = `${data}/tpcap/Case${number}.csv`;
    const [world, vehicle] = [await loadWorld(file), await loadParkingCar(file)];
    const started = performance.now();
    const result = planPath(world, world.start!, world.goal!, { vehicle });
    const ms = performance.now() - started;
    if (result.status !== 'solved') throw new Error(`${file}: ${result.reason}`);
    const moves = getMoves(result.path);
    rows.push([
      number,
      moves.length - 1,
      formatMetric(Math.min(...moves)),
      formatMetric(result.path.length),
      formatMetric(ms),
    ]);
  }
  printTable('`planPath` on the TPCAP cases', ['Case', 'Gear changes', 'Shortest move', 'Length', 'ms'], rows);
}

/** The lengths between changes of gear. */
function getMoves({ segments }: Path): number[] {
  const moves: number[] = [];
  segments.forEach(({ length, direction }, index) => {
    moves.push(length + (direction === segments[index - 1]?.direction ? moves.pop()! : 0));
  });
  return moves;
}

async function measureCommand(data: string): Promise<void> {
  const directory = mkdtempSync(`${tmpdir()}/roadspan-`);
  const createRow = (title: string, query: string[], vehicle: Vehicle, roadmapFlags: string): string[] => {
    writeFileSync(`${directory}/vehicle.json`, JSON.stringify(vehicle));
    const rounds = Array.from({ length: Number(process.env.ROUNDS ?? 3) }, () => [
      measureDuration(process.env.ROADMAP_COMMAND ?? COMMAND, [...query, ...roadmapFlags.split(' ')]),
      measureDuration(COMMAND, [...query, '--vehicle', `${directory}/vehicle.json`]),
    ]);
    const [roadmap, single] = [0, 1].map((side) => findMedianRun(rounds, (round) => round[side])[side]);
    return [title, formatMetric(roadmap), formatMetric(single), formatRatio(single / roadmap)];
  };
  try {
    const [{ start, goal }] = loadSmacQueries(data, 'depot', 'dubins');
    const endpoints = [`--from=${start.x},${start.y},${start.theta}`, `--to=${goal.x},${goal.y},${goal.theta}`];
    const disc = { drive: 'car', radius: RADIUS, turningRadius: TURNING_RADIUS } as const;
    const dubins = `--space dubins --turning-radius ${TURNING_RADIUS} --robot-radius ${RADIUS}`;
    const rows = [createRow('depot', [`${data}/ros/nav2/depot.yaml`, ...endpoints], disc, dubins)];
    for (const number of CASES) {
      const file = `${data}/tpcap/Case${number}.csv`;
      const reedsShepp = `--space reeds-shepp --turning-radius ${PARKING_RADIUS} --time-limit 60`;
      rows.push(createRow(`TPCAP ${number}`, [file], await loadParkingCar(file), reedsShepp));
    }
    printTable('The whole command, in ms', ['Query', 'With a roadmap', 'With `--vehicle`', 'Ratio'], rows);
  } finally {
    rmSync(directory, { recursive: true });
  }
}

function measureDuration(main: string, args: string[]): number {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [main, 'plan', ...args]);
  if (status !== 0) throw new Error(`roadspan plan ${args.join(' ')} failed: ${stderr}`);
  return performance.now() - started;
}
