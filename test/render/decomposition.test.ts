import { expect, test } from 'vitest';
import { decomposeConvex } from '../../src/planners/grid/convex/decomposition.js';
import { renderDecompositionSvg } from '../../src/render/decomposition.js';
import { createBoxMap, createMap } from '../planners/grid/support.js';
import { expectRoadspanError } from '../support/expect.js';
import { findElements, parseNumbers } from '../support/svg-reader.js';

const parseCells = (data) =>
  data.match(/M[^z]*/g).flatMap((rectangle) => {
    const [x, y, width, height] = parseNumbers(rectangle);
    return Array.from({ length: width * height }, (_, i) => `${x + (i % width)},${y + Math.floor(i / width)}`);
  });

test('draws the separators of each level, and every other free cell as a part', () => {
  const map = createBoxMap(2, 30, 24, 6);
  const decomposition = decomposeConvex(map);
  const svg = renderDecompositionSvg(map, decomposition, { levels: 2, title: 'a < b' });
  const isSeparator = (bag, depth) => bag.depth === depth && bag.children.length > 0;
  const listBagCells = (test) =>
    decomposition.bags.filter(test).flatMap((bag) => bag.cells().map(({ x, y }) => `${x},${y}`));
  const listDrawnCells = (name) => findElements(svg, name).flatMap(({ d }) => parseCells(d));
  expect(listDrawnCells('level-1').sort()).toEqual(listBagCells((bag) => isSeparator(bag, 0)).sort());
  expect(listDrawnCells('level-2').sort()).toEqual(listBagCells((bag) => isSeparator(bag, 1)).sort());
  expect(listDrawnCells('part').sort()).toEqual(
    listBagCells((bag) => !isSeparator(bag, 0) && !isSeparator(bag, 1)).sort(),
  );
  expect(svg).toContain('a &lt; b');
});

test('aligns with the cells of a rotated map', () => {
  const map = createBoxMap(2, 30, 24, 6, { resolution: 0.2, origin: [1, -1, 0.7] });
  const svg = renderDecompositionSvg(map, decomposeConvex(map));
  expect(findElements(svg, 'bags')[0].transform).toBe(findElements(svg, 'cells')[0].transform);
});

test('draws a map with no free cell, and rejects invalid arguments', () => {
  const map = createMap(3, 3, () => true);
  const decomposition = decomposeConvex(map);
  expect(findElements(renderDecompositionSvg(map, decomposition), 'part')).toEqual([]);
  expectRoadspanError(() => renderDecompositionSvg(map, {}), 'invalid-argument', /`decomposition`/);
  expectRoadspanError(() => renderDecompositionSvg(map, decomposition, { levels: 0 }), 'invalid-argument', /`levels`/);
});
