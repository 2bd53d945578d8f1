// Our continuous-curvature curves against lengths computed with steering_functions.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { continuousCurvaturePath, type Pose } from '../../src/index.js';
import { findSmoothCurveFaults } from '../fuzz/oracle/steering.js';

/** Our options for each column of lengths, and the column of the shortest curve with instant steering. */
export const CURVE_KINDS = [
  { name: 'Forward only', column: 'cc00_dubins', shortest: 'dubins', reverse: false, steerAtCusps: false },
  { name: 'Continuous in cusps', column: 'cc00_rs', shortest: 'reeds_shepp', reverse: true, steerAtCusps: false },
  { name: 'Steering in cusps', column: 'hc00_rs', shortest: 'reeds_shepp', reverse: true, steerAtCusps: true },
] as const;

export interface CurveRow {
  readonly from: Pose;
  readonly to: Pose;
  readonly turningRadius: number;
  readonly sharpness: number;
  readonly cells: Readonly<Record<string, number>>;
}

export async function readCurveRows(data: string): Promise<CurveRow[]> {
  const [header, ...lines] = (await readFile(`${data}/cc-curves.csv`, 'utf8')).trim().split(/\r?\n/);
  assert.ok(lines.length > 0, 'cc-curves.csv has no rows');
  const names = header.split(',');
  return lines.map((line) => {
    const cells = Object.fromEntries(line.split(',').map((cell, index) => [names[index], Number(cell)]));
    const from = { x: cells.x0, y: cells.y0, theta: cells.theta0 };
    const to = { x: cells.x1, y: cells.y1, theta: cells.theta1 };
    return { from, to, turningRadius: 1 / cells.kappa, sharpness: cells.sigma, cells };
  });
}

export async function checkSmoothCurves(data: string): Promise<string> {
  const rows = await readCurveRows(data);
  let shorter = 0;
  for (const [index, { from, to, turningRadius, sharpness, cells }] of rows.entries()) {
    for (const { column, shortest, reverse, steerAtCusps } of CURVE_KINDS) {
      const car = { turningRadius, sharpness, reverse, steerAtCusps };
      const path = continuousCurvaturePath(from, to, car);
      const where = `row ${index + 1}, ${column}: ${path.length} long`;
      assert.deepEqual([...findSmoothCurveFaults(path, from, to, car)], [], where);
      assert.ok(path.length <= cells[column] + 1e-4 && path.length >= cells[shortest] - 1e-4, where);
      if (path.length < cells[column] - 1e-4) shorter++;
    }
  }
  return `${rows.length * CURVE_KINDS.length} curves can be driven; none is longer by 1e-4, and ${shorter} are shorter`;
}
