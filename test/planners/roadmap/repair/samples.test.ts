import { describe, expect, it } from 'vitest';
import { createPlanner, deserializePlanner, serializePlanner, updateWorld } from '../../../../src/index.js';
import { toOccupancyWorld } from '../../../support/buildings.js';
import { findFirstCollision } from '../../../support/oracle.js';
import { createBoxObstacle, CLUTTERED_WORLD, createPose, createBoxWorld } from '../../../support/vehicles.js';
import { generateEdits, expectGuarantee } from './checks.js';

const robot = { radius: 0.3 };
const [START, GOAL] = [createPose(3, 3), createPose(27, 17)];
const countVerticesInBox = (planner, minX, minY, maxX, maxY) => {
  const graph = planner.graph();
  const points = Array.from({ length: graph.vertexCount }, (_, vertex) => graph.vertex(vertex));
  return points.filter(([x, y]) => x > minX && x < maxX && y > minY && y < maxY).length;
};
const expectPath = (planner) => {
  const { path } = planner.plan(START, GOAL);
  expect(planner.stats.update).toBe('repaired');
  expect(findFirstCollision(planner.world, robot, path, 0.1)).toBeUndefined();
};

describe('the samples of a repaired roadmap', () => {
  it('fill freed space once, at the surrounding density', () => {
    const shelf = createBoxObstacle(3, 3, 6, 6);
    let planner = createPlanner('prm', createBoxWorld(12, 10, [shelf]), { robot, samples: 1500 });
    const expected = (1500 * 9) / (11.4 * 9.4 - 3.6 ** 2);
    const counts = [{ remove: [shelf] }, { add: [shelf] }, { remove: [shelf] }].map((edit) => {
      planner = planner.updated(updateWorld(planner.world, edit));
      expect(planner.stats.update).toBe('repaired');
      planner = deserializePlanner(serializePlanner(planner));
      return countVerticesInBox(planner, 3, 3, 6, 6);
    });
    expect(Math.abs(counts[0] / expected - 1)).toBeLessThan(0.2);
    expect(counts.slice(1)).toEqual([0, counts[0]]);
  });

  describe.each([
    ['a disc', {}],
    ['a Dubins car', { space: 'dubins', turningRadius: 0.6 }],
  ])('let %s pass through', (_, options) => {
    const walls = [
      [15, 0, 15.4, 8],
      [15, 12, 15.4, 20],
    ];

    it('a narrow passage that a new crate leaves', () => {
      const open = createPlanner(
        'prm',
        createBoxWorld(
          30,
          20,
          walls.map((wall) => createBoxObstacle(...wall)),
        ),
        { robot, ...options },
      );
      const narrowPassage = (passageWidth) =>
        open.updated(updateWorld(open.world, { add: [createBoxObstacle(14.5, 8 + passageWidth, 16, 12)] }));
      expectPath(narrowPassage(0.63));
      expect(narrowPassage(0.59).plan(START, GOAL).status).toBe('no-path');
    });

    it("a door that opens in a map's wall, however often it closes", () => {
      let planner = createPlanner('prm', toOccupancyWorld({ width: 30, height: 20, walls: [[15, 0, 15.4, 20]] }), {
        robot,
        ...options,
      });
      const sizes = [];
      for (let iteration = 0; iteration < 4; iteration++) {
        const cells = { column: 300, row: 200, width: 8, height: 13, blocked: iteration % 2 };
        planner = planner.updated(updateWorld(planner.world, { cells }));
        if (cells.blocked) expect(planner.plan(START, GOAL).status).toBe('no-path');
        else expectPath(planner);
        sizes.push(planner.stats.vertices);
      }
      expect(sizes.slice(2)).toEqual(sizes.slice(0, 2));
    });
  });

  it('stay close to a fresh build in vertex count, edge count and solved queries', () => {
    let planner = createPlanner('prm', CLUTTERED_WORLD, { robot });
    const edits = generateEdits(CLUTTERED_WORLD, 3, 5);
    for (let edit = 0; edit < 50; edit++) {
      planner = planner.updated(edits.next().value);
      expect(planner.stats.update).toBe('repaired');
    }
    const fresh = createPlanner('prm', planner.world, { robot });
    for (const metric of ['vertices', 'edges', 'bytes']) {
      expect(Math.abs(planner.stats[metric] / fresh.stats[metric] - 1)).toBeLessThan(0.15);
    }
    for (let query = 0; query < 40; query++) {
      const endpoints = [
        createPose(0.5 + (query % 8) * 1.2, 1),
        createPose(9.5 - (query % 7) * 1.4, 7.5 - (query % 5)),
      ];
      expect(planner.plan(...endpoints).status).toBe(fresh.plan(...endpoints).status);
    }
  });

  it('are removed when their passages disappear, and the guarantee holds', () => {
    const vehicle = { drive: 'car', ...robot, turningRadius: 0.4, inflation: 0 };
    let planner = createPlanner('prm', createBoxWorld(8, 6), { vehicle, stretch: 3 });
    const getStateCount = () => planner.createSnapshot().sections.states.length / 4;
    const totals = [getStateCount()];
    for (let iteration = 0; iteration < 20 && !(totals.at(-1) < totals.at(-2)); iteration++) {
      const [x, passageWidth] = [0.7 + 0.13 * iteration, 0.62 + 0.02 * iteration];
      planner = planner.updated(
        createBoxWorld(8, 6, [createBoxObstacle(x, passageWidth, x + 0.5, passageWidth + 0.5)]),
      );
      expect(planner.stats.update).toBe('repaired');
      totals.push(getStateCount());
    }
    expect(totals.at(-1)).toBeLessThan(totals.at(-2));
    expect(totals.at(-1)).toBeGreaterThan(totals[0]);
    expectGuarantee(planner);
  });
});
