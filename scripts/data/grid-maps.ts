// Checks the readers against the published Moving AI maps, SBPL environments and TPCAP cases.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkQueriesFit } from '../../src/io/tables/queries.js';
import { createAstar } from '../../src/planners/grid/search/astar.js';
import { loadQueries, loadWorld } from '../../src/node/load.js';
import { getCellIndex, type OccupancyWorld } from '../../src/world/world.js';

/** The column and row in which SBPL puts each goal. All lie on edges of cells. */
const SBPL_GOALS: Readonly<Record<string, readonly [number, number]>> = {
  'env1.cfg': [13, 11],
  'env2.cfg': [98, 997],
  'cubicle-25mm-inflated-env.cfg': [240, 80],
  'willow-25mm-inflated-env.cfg': [1840, 2160],
};

export async function checkGridMaps(data: string): Promise<string> {
  const maps = listFiles(join(data, 'movingai'), '.map');
  const rejected = maps.filter((file) => file.includes('octile-corner'));
  for (const file of maps) {
    if (rejected.includes(file)) await assert.rejects(loadWorld(file), { code: 'unsupported-format', line: 1 });
    else await checkMovingAiMap(file);
  }
  for (const [name, goal] of Object.entries(SBPL_GOALS)) await checkSbpl(join(data, 'sbpl', 'nav3d', name), goal);
  const cases = listFiles(join(data, 'tpcap'), '.csv');
  for (const file of cases) {
    const world = await loadWorld(file);
    const stated = Number(readFileSync(file, 'latin1').split(',')[6]);
    assert.equal(world.kind === 'polygons' && world.obstacles.length, stated, file);
  }
  const sbpl = Object.keys(SBPL_GOALS).length;
  return `${maps.length - rejected.length} Moving AI maps, ${sbpl} SBPL environments and ${cases.length} parking cases read as expected`;
}

async function checkMovingAiMap(file: string): Promise<void> {
  const map = await loadMap(file);
  const letters = readFileSync(file, 'latin1').split(/\s+/).slice(7).join('');
  assert.ok(letters.length === map.blocked.length, file);
  assert.ok(
    map.blocked.every((cell, index) => (cell === 0) === '.GS'.includes(letters[index])),
    file,
  );
  if (!existsSync(`${file}.scen`)) return;
  const queries = await loadQueries(`${file}.scen`);
  checkQueriesFit(queries, map);
  for (const { start, goal, line, optimalLength } of queries) {
    const isFree = [start, goal].every(({ x, y }) => map.blocked[getCellIndex(map, x, y)] === 0);
    assert.ok(isFree || optimalLength === Infinity, `${file}.scen:${line} joins free cells`);
  }
}

async function checkSbpl(file: string, [column, row]: readonly [number, number]): Promise<void> {
  const map = await loadMap(file);
  const [header, body] = readFileSync(file, 'latin1').split('environment:');
  const inscribed = Number(/cost_inscribed_thresh:\s*(\d+)/.exec(header)?.[1]);
  const values = body.trim().split(/\s+/).map(Number);
  assert.ok(
    values.every((value, cell) =>
      value >= inscribed ? map.blocked[cell] === 1 : map.blocked[cell] === 0 && (map.costs?.[cell] ?? 0) === value,
    ),
    file,
  );
  assert.ok(map.goal, file);
  assert.equal(getCellIndex(map, map.goal.x, map.goal.y), row * map.width + column, file);
  // A planner must agree with `cellAt`: the path from that cell's center is empty.
  const center = { x: (column + 0.5) * map.resolution, y: (row + 0.5) * map.resolution };
  const result = createAstar(map).plan(center, map.goal);
  assert.equal(result.status === 'solved' && result.path.length, 0, file);
}

function listFiles(directory: string, extension: string): string[] {
  const names = readdirSync(directory, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith(extension),
  );
  assert.ok(names.length > 0, `${directory} holds ${extension} files`);
  return names.map((name) => join(directory, name));
}

async function loadMap(file: string): Promise<OccupancyWorld> {
  const world = await loadWorld(file);
  assert.ok(world.kind === 'occupancy', file);
  return world;
}
