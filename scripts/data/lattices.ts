// Checks the lattice planners on published maps and control sets.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Path } from '../../src/core/path.js';
import type { PlanResult } from '../../src/core/result.js';
import { parseControlSet } from '../../src/io/control-sets/parse-control-set.js';
import type { ControlSet } from '../../src/planners/lattice/control-sets/control-set.js';
import { createLatticeScsg } from '../../src/planners/lattice/subgoals/create.js';
import { createLattice } from '../../src/planners/lattice/lattice-planner.js';
import { loadWorld } from '../../src/node/load.js';
import { createChecker } from '../../src/collision/checker.js';
import type { Robot } from '../../src/robot/robot.js';
import type { PlanarWorld } from '../../src/world/world.js';

/** The largest component of arena2 with the unicycle primitives, as published by Uras and Koenig. */
const PUBLISHED_COMPONENT = 375_391;
const BOX: Robot = {
  footprint: [
    [-0.6, -0.4],
    [1.1, -0.4],
    [1.1, 0.4],
    [-0.6, 0.4],
  ],
};

export async function checkLattices(data: string): Promise<string> {
  const readSet = (file: string): ControlSet => parseControlSet(readFileSync(join(data, file)));
  const unicycle = readSet('sbpl/mprim/unicycle_noturninplace.mprim');
  const arena2 = await loadWorld(join(data, 'movingai/dao/arena2.map'));
  const { largestComponent, meanRatio } = compareResults(arena2, { primitives: unicycle }, {}, 100);
  assert.ok(Math.abs(largestComponent / PUBLISHED_COMPONENT - 1) < 0.01, `largest component ${largestComponent}`);
  assert.ok(meanRatio <= 1.12, `mean cost ${meanRatio} of the least`);

  const arena = await loadWorld(join(data, 'movingai/dao/arena.map'));
  const files = ['sbpl/mprim', 'nav2']
    .flatMap((directory) => readdirSync(join(data, directory)).map((name) => join(directory, name)))
    .filter((file) => /\.(mprim|json)$/.test(file) && !file.endsWith('test.json'));
  for (const file of files) compareResults(arena, { primitives: readSet(file), robot: BOX }, { bound: 20 }, 10);

  const cubicle = await loadWorld(join(data, 'sbpl/nav3d/cubicle-25mm-inflated-env.cfg'));
  const planner = createLattice(cubicle, { primitives: unicycle, cellCosts: true, heuristic: '2d', exactEnds: true });
  assert.ok(cubicle.start && cubicle.goal);
  const path = assertFreePath(cubicle, planner.robot, planner.plan(cubicle.start, cubicle.goal));
  assert.ok(path.cost > path.length);
  return `arena2's largest component has ${largestComponent} states; ${files.length} control sets and cubicle give free paths`;
}

function compareResults(
  world: PlanarWorld,
  shared: { primitives: ControlSet; robot?: Robot },
  own: { bound?: number },
  count: number,
): { largestComponent: number; meanRatio: number } {
  const [aStar, scsg] = [createLattice(world, shared), createLatticeScsg(world, { ...shared, ...own })];
  const euclid = createLattice(world, { ...shared, heuristic: 'euclid' });
  let sum = 0;
  for (const { start, goal } of scsg.sampleRandomQueries(count, 1)) {
    const [minimum, found] = [aStar, scsg].map(
      (planner) => assertFreePath(world, planner.robot, planner.plan(start, goal)).cost,
    );
    assert.ok(Math.abs(assertFreePath(world, euclid.robot, euclid.plan(start, goal)).cost - minimum) <= 1e-6 * minimum);
    assert.ok(found >= minimum * (1 - 1e-6));
    sum += minimum === 0 ? 1 : found / minimum;
    const offCentre = { x: start.x + 0.2, y: start.y - 0.1, theta: start.theta + 0.03 };
    assertFreePath(world, scsg.robot, scsg.plan(offCentre, goal, { exactEnds: true }));
  }
  return { largestComponent: scsg.stats.largestComponent, meanRatio: sum / count };
}

function assertFreePath(world: PlanarWorld, robot: Robot, result: PlanResult): Path {
  if (result.status !== 'solved') assert.fail(result.reason);
  const { start, segments } = result.path;
  const checker = createChecker(world, robot);
  assert.ok(checker.isPoseFree(start.x, start.y, start.theta) && checker.areSegmentsFree(segments));
  return result.path;
}
