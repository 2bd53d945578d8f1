// The time and the length of one steering curve.
import { CURVE_KINDS, readCurveRows, type CurveRow } from '../scripts/data/smooth-curves.js';
import { ContinuousCurvatureSolver } from '../src/geometry/continuous/solver.js';
import { DubinsSolver } from '../src/geometry/dubins.js';
import { ReedsSheppSolver } from '../src/geometry/reeds-shepp.js';
import type { Pose } from '../src/index.js';
import {
  compilePeer,
  formatMetric,
  findMedianRun,
  formatPercent,
  printTable,
  runForJson,
  runParts,
  formatRatio,
} from './harness.js';
import type { Suite } from './harness.js';

export const runCurvesSuite: Suite = async (data, parts) => {
  const rows = await readCurveRows(data);
  const compareFarQueries = (): void => compareResults('far pairs', rows.slice(0, FAR_ROWS));
  const compareNearQueries = (): void => compareResults('near pairs', rows.slice(FAR_ROWS, FAR_ROWS + NEAR_ROWS));
  await runParts({ far: compareFarQueries, near: compareNearQueries }, parts);
};

/** Row counts: the table has far pairs and then near pairs, all at curvature 1 and sharpness 1. */
const FAR_ROWS = 1500;
const NEAR_ROWS = 500;
const ROUND_COUNT = 7;
const MICROSECONDS_PER_ROUND = 40_000;

interface Competitor {
  readonly name: string;
  /** The column of the shortest lengths with instant steering. */
  readonly shortest: string;
  connect(from: Pose, to: Pose): number;
}

function createContenders(): Competitor[] {
  const [dubins, reedsShepp] = [new DubinsSolver(), new ReedsSheppSolver()];
  return [
    { name: 'Dubins', shortest: 'dubins', connect: (from, to) => dubins.computeLength(from, to, 1) },
    { name: 'Reeds–Shepp', shortest: 'reeds_shepp', connect: (from, to) => reedsShepp.computeLength(from, to, 1) },
    ...CURVE_KINDS.map(({ name, shortest, reverse, steerAtCusps }): Competitor => {
      const solver = new ContinuousCurvatureSolver(1, 1, !reverse ? 'none' : steerAtCusps ? 'steered' : 'continuous');
      return { name, shortest, connect: (from, to) => solver.computeLength(from, to) };
    }),
  ];
}

/** The solvers are interleaved and measured in CPU time, so that machine load affects all equally. */
function compareResults(title: string, rows: readonly CurveRow[]): void {
  const all = createContenders();
  const rounds = Array.from({ length: ROUND_COUNT }, () => all.map((each) => measureMicroseconds(each, rows)));
  const medians = all.map((_, index) => findMedianRun(rounds, (turn) => turn[index])[index]);
  const table = all.map(({ name, shortest, connect }, index) => {
    const excesses = rows.map(({ from, to, cells }) => connect(from, to) / cells[shortest] - 1);
    const excess = Math.abs(findMedianRun(excesses, (each) => each));
    return [name, formatMetric(medians[index]), formatRatio(medians[index] / medians[0]), formatPercent(excess)];
  });
  const ompl = measureOmplMicroseconds(rows);
  if (ompl !== undefined) table.push(["OMPL's Dubins", formatMetric(ompl), formatRatio(ompl / medians[0]), '']);
  printTable(`One curve's length, ${rows.length} ${title}`, ['Curve', 'µs', 'Against Dubins', 'Median excess'], table);
}

function measureMicroseconds({ connect }: Competitor, rows: readonly CurveRow[]): number {
  const started = process.cpuUsage();
  for (let curves = rows.length; ; curves += rows.length) {
    for (const { from, to } of rows) if (!(connect(from, to) >= 0)) throw new Error('a curve has no length');
    const { user, system } = process.cpuUsage(started);
    if (user + system >= MICROSECONDS_PER_ROUND) return (user + system) / curves;
  }
}

let omplDriver: string | undefined;

function measureOmplMicroseconds(rows: readonly CurveRow[]): number | undefined {
  const flags = ['-I/usr/include/ompl-1.5', '-I/usr/include/ompl-1.6', '-I/usr/include/eigen3', '-lompl'];
  omplDriver ??= compilePeer('ompl-dubins', flags, 'libompl-dev');
  if (omplDriver === undefined) return undefined;
  const input = rows.flatMap(({ from, to }) => [from, to].map(({ x, y, theta }) => `${x} ${y} ${theta}`)).join('\n');
  return runForJson<{ microseconds: number }>(omplDriver, [], input)?.microseconds;
}
