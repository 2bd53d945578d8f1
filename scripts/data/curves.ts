// Our curves against lengths computed with OMPL.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { dubinsPath, reedsSheppPath } from '../../src/index.js';

export async function checkCurves(data: string): Promise<string> {
  const rows = (await readFile(`${data}/curves.csv`, 'utf8')).trim().split('\n').slice(1);
  assert.ok(rows.length > 0, 'curves.csv has no rows');
  for (const row of rows) {
    const [x0, y0, theta0, x1, y1, theta1, radius, dubins, reedsShepp] = row.split(',').slice(1).map(Number);
    const from = { x: x0, y: y0, theta: theta0 };
    const to = { x: x1, y: y1, theta: theta1 };
    assert.ok(Math.abs(dubinsPath(from, to, radius).length - dubins) <= 1e-5, `Dubins: ${row}`);
    assert.ok(Math.abs(reedsSheppPath(from, to, radius).length - reedsShepp) <= 1e-5, `Reeds–Shepp: ${row}`);
  }
  return `${rows.length} Dubins and Reeds–Shepp lengths within 1e-5`;
}
