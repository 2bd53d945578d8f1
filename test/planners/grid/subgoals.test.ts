import { describe, expect, test } from 'vitest';
import { CostList } from '../../../src/structures/cost-list.js';
import { buildGrid } from '../../../src/planners/grid/grid.js';
import { placeSubgoals } from '../../../src/planners/grid/subgoals/clearances.js';
import {
  createNlevel,
  createSsg,
  createTsg,
  restoreNlevel,
  restoreSsg,
  restoreTsg,
} from '../../../src/planners/grid/subgoals/subgoal-planners.js';
import { Subgoals } from '../../../src/planners/grid/subgoals/subgoals.js';
import {
  createBoxMap,
  describeGridPlanner,
  runDijkstra,
  expectMatchesDijkstra,
  listFreeCells,
  isFree,
  createMap,
  createNoiseMap,
} from './support.js';

const isCorner = (map, x, y) =>
  [-1, 1].some((dx) =>
    [-1, 1].some((dy) => !isFree(map, x + dx, y + dy) && isFree(map, x + dx, y) && isFree(map, x, y + dy)),
  );

/** Direct-h-reachability by definition: every route of obstacle-free length is legal, and none passes a subgoal. */
function isDirect(map, from, to, connectivity) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const [sx, sy, width, height] = [Math.sign(dx), Math.sign(dy), Math.abs(dx), Math.abs(dy)];
  let [first, second] = [[sx, 0, width], [0, sy, height]]; // prettier-ignore
  if (connectivity === 8) {
    first = [sx, sy, Math.min(width, height)];
    second = width > height ? [sx, 0, width - height] : [0, sy, height - width];
  }
  for (let i = 0; i <= first[2]; i++) {
    for (let j = 0; j <= second[2]; j++) {
      const [x, y] = [from.x + i * first[0] + j * second[0], from.y + i * first[1] + j * second[1]];
      const isEnd = i + j === 0 || i + j === first[2] + second[2];
      if (!isFree(map, x, y) || (!isEnd && isCorner(map, x, y))) return false;
      if (i < first[2] && !(isFree(map, x + first[0], y) && isFree(map, x, y + first[1]))) return false;
    }
  }
  return true;
}

describe.each([8, 4])('the clearance scan, %i-connected', (connectivity) => {
  test.each([
    ['noise', createNoiseMap(3, 20, 18, 0.12)],
    ['boxes', createBoxMap(4, 30, 26, 10)],
    ['runs longer than a byte holds', createMap(400, 5, (x, y) => (x === 2 && y === 1) || (x === 390 && y === 3))],
  ])('finds exactly the direct-h-reachable subgoals: %s', (_, map) => {
    const grid = buildGrid(map, 0, connectivity);
    const subgoals = new Subgoals(grid, placeSubgoals(grid));
    const corners = listFreeCells(map).filter(({ x, y }) => isCorner(map, x, y));
    expect(Array.from(subgoals.cells, (cell) => grid.getCenter(cell))).toEqual(corners);
    for (const from of listFreeCells(map)) {
      const links = new CostList();
      subgoals.scanLinks(grid.getCell(from), links);
      const direct = corners.flatMap((to, i) =>
        (to.x !== from.x || to.y !== from.y) && isDirect(map, from, to, connectivity) ? [i] : [],
      );
      expect([...links.items.slice(0, links.count).sort()]).toEqual(direct);
    }
  });
});

describeGridPlanner('ssg', { create: createSsg, restore: restoreSsg });
describeGridPlanner('tsg', { create: createTsg, restore: restoreTsg });
describeGridPlanner('nlevel', { create: createNlevel, restore: restoreNlevel });

test.each([1, 2, 3])('pruning dead ends loses no route between any two cells, seed %i', (seed) => {
  const isBlocked = (x, y) =>
    Math.abs(x - 4 * seed) + Math.abs(y - 6) < 4 || x + y > 22 + seed || (x * y) % 47 === seed;
  const map = createMap(19, 14, isBlocked);
  const planner = createSsg(map, { seed });
  const cells = listFreeCells(map);
  for (const start of cells) {
    const costs = runDijkstra(map, start);
    const hasWrongLength = (goal) =>
      Math.abs((planner.plan(start, goal).path?.length ?? Infinity) - costs[19 * goal.y + goal.x]) > 1e-9;
    expect(cells.filter(hasWrongLength)).toEqual([]);
  }
});

describe('levels', () => {
  test.each([1, 2, 3, 4, 5, 6])('keep routes optimal on larger maps, seed %i', (seed) => {
    const map = seed % 2 ? createNoiseMap(seed, 64, 64, 0.04 * seed) : createBoxMap(seed, 80, 70, 70);
    for (const connectivity of [8, 4]) {
      const planner = createNlevel(map, { connectivity, pivots: seed % 3, levels: 2 + seed });
      expectMatchesDijkstra(planner, map, { connectivity, starts: 4, goals: 150 });
    }
  });

  test('shrink the core, and stop at `levels`', () => {
    const map = createBoxMap(2, 80, 70, 70);
    const [one, two, three] = [createSsg(map), createTsg(map), createNlevel(map, { levels: 3 })].map((p) => p.stats);
    expect([one.levels, two.levels, three.levels]).toEqual([1, 2, 3]);
    expect(one.coreVertices).toBe(one.vertices);
    expect(two.coreVertices).toBeLessThan(one.coreVertices);
    expect(three.coreVertices).toBeLessThan(two.coreVertices);
  });
});
