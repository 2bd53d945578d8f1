// The hierarchies and hub labels against the Moving AI scenarios. With ALL_ROWS=1, every row of every scenario.
import assert from 'node:assert/strict';
import { readdir, stat } from 'node:fs/promises';
import { Random } from '../../src/core/random.js';
import { createPlanner, type Planner, type Query } from '../../src/index.js';
import { loadQueries, loadWorld } from '../../src/node/index.js';

/** The maps of the quick check. The planners that build fastest come first. */
const SAMPLED_MAPS = {
  'hub-labels': ['dao/brc202d', 'sc1/AcrosstheCape', 'mazes/maze512-8-0', 'rooms/8room_000', 'cities/Berlin_0_512'],
  'subgoal-ch': ['dao/brc202d', 'sc1/Aftershock', 'random/random512-25-0', 'bg512/AR0011SR'],
  ch: ['dao/arena2', 'gppc/rmtst01'],
  'convex-ch': ['dao/arena2', 'gppc/rmtst01'],
};
const SAMPLE_SIZE = 300;
const TOLERANCE = 0.006;

export async function checkHierarchies(data: string): Promise<string> {
  const directory = `${data}/movingai`;
  const allMaps = process.env.ALL_ROWS === '1' ? await listMapsBySize(directory) : undefined;
  let count = 0;
  for (const name of Object.keys(SAMPLED_MAPS) as (keyof typeof SAMPLED_MAPS)[]) {
    for (const map of allMaps ?? SAMPLED_MAPS[name]) {
      const rows = await loadQueries(`${directory}/${map}.map.scen`);
      const planner = createPlanner(name, await loadWorld(`${directory}/${map}.map`));
      const chosen = allMaps ? rows : sampleOf(rows);
      for (const row of chosen) assertLength(planner, map, row, row.optimalLength ?? NaN);
      count += chosen.length;
      const { buildMs, bytes } = planner.stats;
      if (allMaps) console.log(`${name} on ${map}: ${rows.length} rows; ${bytes} bytes in ${Math.round(buildMs)} ms`);
    }
  }
  const fourConnected = await checkFourConnected(directory, 'dao/den520d');
  return `${count} scenario rows within ${TOLERANCE}, and ${fourConnected} 4-connected lengths equal to A*`;
}

/** Scenarios hold no 4-connected lengths. */
async function checkFourConnected(directory: string, map: string): Promise<number> {
  const world = await loadWorld(`${directory}/${map}.map`);
  const rows = sampleOf(await loadQueries(`${directory}/${map}.map.scen`));
  const astar = createPlanner('astar', world, { connectivity: 4 });
  const expected = rows.map((row) => computeLength(astar, row));
  const names = Object.keys(SAMPLED_MAPS) as (keyof typeof SAMPLED_MAPS)[];
  for (const name of names) {
    const planner = createPlanner(name, world, { connectivity: 4 });
    rows.forEach((row, index) => assertLength(planner, map, row, expected[index]));
  }
  return names.length * rows.length;
}

function computeLength(planner: Planner, { start, goal }: Query): number {
  const result = planner.plan(start, goal);
  return result.status === 'solved' ? result.path.length : Infinity;
}

function assertLength(planner: Planner, map: string, row: Query, expected: number): void {
  const length = computeLength(planner, row);
  const message = `${planner.name} on ${map}, line ${row.line}: ${length}, not ${expected}`;
  assert.ok(length === expected || Math.abs(length - expected) <= TOLERANCE, message);
}

function sampleOf(rows: readonly Query[]): Query[] {
  const random = new Random(1);
  return rows.filter(() => random.next() < SAMPLE_SIZE / rows.length);
}

/** Every map that has a scenario, smallest first. */
async function listMapsBySize(directory: string): Promise<string[]> {
  const files = await readdir(directory, { recursive: true });
  const maps = files.filter((file) => file.endsWith('.map.scen')).map((file) => file.slice(0, -'.map.scen'.length));
  const sizes = new Map<string, number>();
  for (const map of maps) sizes.set(map, (await stat(`${directory}/${map}.map`)).size);
  return maps.sort((a, b) => (sizes.get(a) ?? 0) - (sizes.get(b) ?? 0));
}
