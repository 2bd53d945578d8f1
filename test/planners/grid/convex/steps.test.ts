import { describe, expect, test } from 'vitest';
import { Random } from '../../../../src/core/random.js';
import { ConvexityCheck } from '../../../../src/planners/grid/convex/convexity.js';
import { Outline } from '../../../../src/planners/grid/convex/outline.js';
import { findShortestPathCuts, findTwoPathCuts } from '../../../../src/planners/grid/convex/path-cuts.js';
import { createRegion, splitRegion, filterVertices } from '../../../../src/planners/grid/convex/region.js';
import { findHoleCut } from '../../../../src/planners/grid/convex/straight-cuts.js';
import { findMinimumVertexCut, SINK, SOURCE } from '../../../../src/planners/grid/convex/vertex-cut.js';
import { asciiWorld } from '../../../../src/world/occupancy-world.js';
import { listFreeCells, isFree, createMap, createNoiseMap } from '../support.js';
import { findViolations } from './brute-force.js';

const toRegion = (map, degree) => createRegion(map.width, map.height, degree, (x, y) => isFree(map, x, y));

function* iterateSubsets(items, size) {
  if (size === 0) yield [];
  else
    for (const [i, item] of items.entries())
      for (const rest of iterateSubsets(items.slice(i + 1), size - 1)) yield [item, ...rest];
}

describe.each([4, 8])('%i-connected', (degree) => {
  test('a vertex cut separates the terminals, and no smaller set does', () => {
    for (let seed = 0; seed < 60; seed++) {
      const region = toRegion(createNoiseMap(seed, 6, 4, 0.2), degree);
      const random = new Random(seed, 3);
      const roles = Uint8Array.from(
        region.xs,
        (x) => (x <= random.nextInt(2) ? SOURCE : 0) | (x >= 4 + random.nextInt(2) ? SINK : 0),
      );
      const isSeparator = (cut) => {
        const { labels } = splitRegion(region, cut);
        const getLabels = (role) => labels.filter((label, v) => label >= 0 && roles[v] & role);
        return !getLabels(SOURCE).some((label) => getLabels(SINK).includes(label));
      };
      const cut = findMinimumVertexCut(region, roles);
      expect(isSeparator(cut), `seed ${seed}`).toBe(true);
      if (cut.length > 0)
        expect([...iterateSubsets([...roles.keys()], cut.length - 1)].some(isSeparator), `seed ${seed}`).toBe(false);
    }
  });

  test('the convexity check agrees with brute force on convex and non-convex splits', () => {
    const results = [];
    for (let seed = 0; seed < 150; seed++) {
      const map = createNoiseMap(seed, 10, 9, 0.02 * (seed % 8));
      const region = toRegion(map, degree);
      const random = new Random(seed, 4);
      const [column, slope, noise] = [2 + random.nextInt(5), random.nextInt(3) / 2, 0.02 * random.nextInt(2)];
      const isCut = (v) => Math.abs(region.xs[v] - column - slope * (region.ys[v] - 4)) < 1 || random.next() < noise;
      const split = splitRegion(region, filterVertices(region, isCut));
      const cells = listFreeCells(map);
      const getPartCells = (label) => cells.filter((_, v) => split.labels[v] === label);
      const convex = split.sizes.every(
        (_, label) => findViolations(map, getPartCells(label), cells, degree).length === 0,
      );
      expect(new ConvexityCheck(region, () => {}).findViolation(split) === undefined, `seed ${seed}`).toBe(convex);
      results.push(convex);
    }
    expect(Math.min(results.filter(Boolean).length, results.filter((v) => !v).length)).toBeGreaterThan(20);
  });

  test('one path, and the line between two, split a room evenly', () => {
    const region = toRegion(
      createMap(31, 20, (x, y) => x + y < 5),
      degree,
    );
    const maxPart = (2 / 3) * region.size;
    const outline = new Outline(region);
    for (const cuts of [
      findShortestPathCuts(region, outline, maxPart, []),
      findTwoPathCuts(region, outline, maxPart),
    ]) {
      const splits = cuts.map((cut) => splitRegion(region, cut));
      expect(splits.filter(({ largest }) => largest <= maxPart).length).toBeGreaterThan(cuts.length / 2);
    }
  });
});

test('a path is reduced where it runs along a wall', () => {
  const region = toRegion(asciiWorld(['...#####', '........', '#####...']), 4);
  const cuts = findShortestPathCuts(region, new Outline(region), region.size, []);
  expect(cuts.length).toBeGreaterThan(0);
  expect(cuts.filter((cut) => cut.includes(6) && cut.includes(7))).toEqual([]);
});

test('hole cutting draws a cross through each hole, and none through a boundary concavity', () => {
  const region = toRegion(asciiWorld(['.......', '.###...', '.###..#', '.###...', '.......']), 4);
  const cut = findHoleCut(region, new Outline(region)).map((v) => [region.xs[v], region.ys[v]].join());
  expect(cut).toEqual(['2,0', '0,2', '4,2', '5,2', '2,4']);
});
