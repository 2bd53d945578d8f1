import { expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createCostRaster } from '../../../src/cost/cost-raster.js';
import { createObjective } from '../../../src/robot/objective.js';
import { createHolonomicModel } from '../../../src/robot/robot-model.js';
import { occupancyWorld, polygonWorld, randomField } from '../../../src/index.js';
import { computeDistanceTransform } from '../../../src/world/cells/distance-transform.js';
import { computeWindowDistanceTransform, rasterizeWindow, getRaster } from '../../../src/collision/rasterize.js';
import { cropValues, pasteValues, getFullWindow } from '../../../src/world/cells/cell-window.js';

const random = new Random(3);
const createCells = (value) => Array.from({ length: 40 * 30 }, value);
const { bounds, obstacles } = randomField({ obstacles: 8 });
const worlds = {
  polygons: polygonWorld({ bounds, obstacles: [...obstacles, { circle: [4, 4], radius: 2 }] }),
  map: occupancyWorld({
    width: 40,
    height: 30,
    resolution: 0.25,
    blocked: createCells(() => random.next() < 0.02),
    costs: createCells(() => random.nextInt(60)),
  }),
};

it.each(Object.entries(worlds))('computes the same values in a window as in the full raster: %s', (_, world) => {
  const map = getRaster(world, 0.25);
  for (let trial = 0; trial < 30; trial++) {
    const [column, row] = [random.nextInt(map.width), random.nextInt(map.height)];
    const window = {
      column,
      row,
      width: 1 + random.nextInt(map.width - column),
      height: 1 + random.nextInt(map.height - row),
    };
    const cropToWindow = (values) => cropValues(values, getFullWindow(map), window);
    expect(rasterizeWindow(world, 0.25, window)).toEqual(cropToWindow(map.blocked));
    // 0.75 is 6 half cells.
    const clampToRange = (distances) => distances.map((distance) => Math.min(distance, 37));
    expect(clampToRange(computeWindowDistanceTransform(world, 0.25, window, 0.75))).toEqual(
      clampToRange(cropToWindow(computeDistanceTransform(map))),
    );
    const options = [{ cellCosts: true }, { inflation: 0.6 }, { cellCosts: true, inflation: 1 }][trial % 3];
    const model = createHolonomicModel(world, { radius: 0.3 }, false);
    const objective = createObjective(options, { inflationProfile: 'linear', isPostProcessed: false });
    const createRaster = (source) =>
      createCostRaster(source, { resolution: 0.25, subdivision: 1 }, { model, objective });
    const fullWindow = { column: 0, row: 0, width: map.width, height: map.height };
    expect(createRaster(world).computeFactors(window)).toEqual(
      cropToWindow(createRaster(map).computeFactors(fullWindow)),
    );
  }
});

it('pastes a window at its offset', () => {
  const values = new Uint8Array(6);
  pasteValues(Uint8Array.of(1, 2), { column: 6, row: 1, width: 1, height: 2 }, values, {
    column: 5,
    row: 1,
    width: 3,
    height: 2,
  });
  expect([...values]).toEqual([0, 1, 0, 0, 2, 0]);
});
