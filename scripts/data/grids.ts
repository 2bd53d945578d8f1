// Every optimal grid planner against the lengths in the Moving AI scenarios.
// ALL_ROWS=1 takes every row of every scenario, and GRID_PLANNERS=a,b only those planners.
import assert from 'node:assert/strict';
import { readdir } from 'node:fs/promises';
import { Random } from '../../src/core/random.js';
import { asciiWorld, createPlanner, plannerInfo, PLANNER_NAMES, type PlannerName } from '../../src/index.js';
import { loadQueries, loadWorld } from '../../src/node/index.js';

/** The scenarios round their lengths, some to two decimals. */
const TOLERANCE = 0.006;
const SAMPLED_ROWS = 25;
/** Without ALL_ROWS, a planner skips the maps that have more free cells than it builds for in about a second. */
const QUICK_CELLS: Partial<Record<PlannerName, number>> = {
  astar: Infinity,
  'astar-dh': 250_000,
  ssg: Infinity,
  tsg: 180_000,
  nlevel: 180_000,
  'subgoal-ch': 130_000,
  'hub-labels': 130_000,
};
/** The same limit for the other planners, which contract every cell. */
const MIN_QUICK_CELLS = 25_000;

export async function checkGrids(data: string): Promise<string> {
  const allRows = process.env.ALL_ROWS === '1';
  const names = PLANNER_NAMES.filter(
    (name) =>
      plannerInfo(name).family === 'grid' &&
      createPlanner(name, asciiWorld(['..'])).guarantee.kind === 'optimal' &&
      (process.env.GRID_PLANNERS?.split(',').includes(name) ?? true),
  );
  assert.ok(names.length > 0, 'no optimal grid planner was chosen');
  const files = (await readdir(`${data}/movingai`, { recursive: true })).filter((file) => file.endsWith('.scen'));
  const checked = new Map(names.map((name) => [name, 0]));
  for (const file of files.sort()) {
    const map = await loadWorld(`${data}/movingai/${file.slice(0, -'.scen'.length)}`);
    assert.ok(map.kind === 'occupancy');
    const freeCells = map.blocked.reduce((count, cell) => count + (cell === 0 ? 1 : 0), 0);
    const rows = await loadQueries(`${data}/movingai/${file}`);
    const random = new Random(1);
    const queries = allRows ? rows : Array.from({ length: SAMPLED_ROWS }, () => rows[random.nextInt(rows.length)]);
    for (const name of names) {
      if (!allRows && freeCells > (QUICK_CELLS[name] ?? MIN_QUICK_CELLS)) continue;
      const planner = createPlanner(name, map);
      for (const { start, goal, optimalLength = NaN, line } of queries) {
        const result = planner.plan(start, goal);
        const length = result.status === 'solved' ? result.path.length : Infinity;
        const agrees = length === optimalLength || Math.abs(length - optimalLength) <= TOLERANCE;
        assert.ok(agrees, `${file}:${line}: ${name} gives ${length} (${result.status}), not ${optimalLength}`);
      }
      checked.set(name, checked.get(name)! + queries.length);
    }
  }
  for (const [name, count] of checked) assert.ok(count > 0, `${name} was checked on no row`);
  const counts = [...checked].map(([name, count]) => `${name} ${count}`).join(', ');
  return `rows of ${files.length} scenarios within ${TOLERANCE}: ${counts}`;
}
