// Keepout and speed masks, from their files to a world's zones.
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { createSpeedZoneCost } from '../../src/cost/speed-zone-cost.js';
import { checkPath, occupancyWorld, parseMask, withMasks } from '../../src/index.js';
import { expectRoadspanError } from '../support/expect.js';
import { computeOracleClearance } from '../support/oracle.js';
import { createBoxWorld } from '../support/vehicles.js';

const createMap = (overrides = {}) =>
  occupancyWorld({
    width: 12,
    height: 10,
    resolution: 0.1,
    origin: [0, 0],
    blocked: new Uint8Array(120),
    ...overrides,
  });
const createRowMask = (values, overrides = {}) => ({
  width: values.length,
  height: 1,
  resolution: 0.1,
  origin: { x: 0, y: 0, theta: 0 },
  values,
  ...overrides,
});
const getCellCenter = ({ origin: { x, y, theta }, resolution, width }, cell) => {
  const [u, v] = [((cell % width) + 0.5) * resolution, (Math.floor(cell / width) + 0.5) * resolution];
  return { x: x + u * Math.cos(theta) - v * Math.sin(theta), y: y + u * Math.sin(theta) + v * Math.cos(theta), theta };
};
const createSquare = (half) => [
  [-half, -half],
  [half, -half],
  [half, half],
  [-half, half],
];

function collectWarnings(world, options) {
  const warnings = [];
  withMasks(world, { ...options, onWarning: ({ message }) => warnings.push(message) });
  return warnings;
}

function createRandomMask(random, choices) {
  const origin = { x: random.nextInRange(0.1, 0.9), y: random.nextInRange(0.1, 0.9), theta: 0 };
  const values = Array.from({ length: 30 }, () => choices[random.nextInt(choices.length)]);
  return { width: 6, height: 5, resolution: random.nextInRange(0.02, 0.3), origin, values };
}

describe('a keepout mask', () => {
  it('blocks exactly its own cells when aligned with the map', () => {
    const { blocked } = withMasks(createMap(), { keepout: createRowMask([0, 100, 100, -1, 0, 0, 100]) });
    expect([...blocked.keys()].filter((cell) => blocked[cell])).toEqual([1, 2, 6]);
  });

  it('blocks exactly the cells that it overlaps, at any resolution and origin', () => {
    const random = new Random(1);
    for (let round = 0; round < 30; round++) {
      const map = createMap({ origin: [0, 0, round % 2 ? 0.1 : 0] });
      // The oracle needs edges that do not coincide, so the mask's origin differs from a rotated map's by rounding.
      const keepout = {
        ...createRandomMask(random, [0, 0, -1, 100]),
        ...(round % 2 && { origin: { ...map.origin, x: 2e-6, y: 3e-6 } }),
      };
      const obstacles = keepout.values.flatMap((value, cell) => {
        const { x, y, theta } = getCellCenter(keepout, cell);
        const [cos, sin] = [Math.cos(theta), Math.sin(theta)];
        const polygon = createSquare(keepout.resolution / 2).map(([u, v]) => [
          x + u * cos - v * sin,
          y + u * sin + v * cos,
        ]);
        return value === 100 ? [{ polygon }] : [];
      });
      const pixels = { kind: 'polygons', bounds: { minX: -9, minY: -9, maxX: 9, maxY: 9 }, obstacles };
      const expected = map.blocked.map(
        (_, cell) =>
          +(computeOracleClearance(pixels, { footprint: createSquare(0.05) }, getCellCenter(map, cell)) <= 0),
      );
      expect(withMasks(map, { keepout }).blocked).toEqual(expected);
    }
  });

  it('converts values below 100 to costs on a map and to keepout zones in a polygon world', () => {
    const keepout = createRowMask([50, 50, 99, -1]);
    const map = withMasks(createMap({ costs: Array.from({ length: 120 }, (_, cell) => (cell % 2) * 200) }), {
      keepout,
    });
    expect([...map.costs.subarray(0, 4)]).toEqual([127, 200, 251, 200]);
    expect(map.blocked.includes(1)).toBe(false);
    expect(withMasks(createBoxWorld(2, 2), { keepout }).keepouts).toHaveLength(2);
  });

  it('blocks a path in a polygon world', () => {
    const world = withMasks(createBoxWorld(2, 2), {
      keepout: createRowMask([100], { origin: { x: 1, y: 0.95, theta: 0 } }),
    });
    const isFree = (y) =>
      checkPath(world, [
        { x: 0.5, y },
        { x: 1.5, y },
      ]).free;
    expect([0.94, 1, 1.06].map(isFree)).toEqual([true, false, true]);
  });
});

describe('a speed mask', () => {
  it('applies the limit of each cell, at any resolution and origin', () => {
    const random = new Random(2);
    const world = { ...createBoxWorld(9, 9), bounds: { minX: -9, minY: -9, maxX: 9, maxY: 9 } };
    for (let round = 0; round < 30; round++) {
      const speedMask = createRandomMask(random, [0, -1, 50, 50, 75]);
      const speedZoneCost = createSpeedZoneCost(withMasks(world, { speedMask }), 3);
      const factors = speedMask.values.map((_, cell) =>
        speedZoneCost.at(getCellCenter(speedMask, cell).x, getCellCenter(speedMask, cell).y),
      );
      expect(factors).toEqual(speedMask.values.map((value) => ({ 50: 2, 75: 4 })[value] ?? 1));
    }
  });

  it.each([
    [{}, [{ share: 0.8 }, { share: 0.4 }]],
    [{ speedBase: 0, speedMultiplier: 2 }, [{ share: 0.4 }]],
    [{ speedUnit: 'absolute', speedMultiplier: 0.05 }, [{ maxSpeed: 1 }, { maxSpeed: 3 }]],
  ])('computes the limit as base + multiplier × value, with %o', (options, limits) => {
    expect(withMasks(createMap(), { speedMask: createRowMask([20, 0, 60]), ...options }).speedZones).toMatchObject(
      limits,
    );
  });

  it('warns if trinary mode discarded its gray values', () => {
    const walled = createMap({ blocked: new Uint8Array(120).fill(1, 0, 1) });
    expect(collectWarnings(walled, { speedMask: createRowMask([100, -1]) })).toEqual([
      expect.stringContaining('mode: scale'),
    ]);
  });

  it('warns about a zero limit over free cells but not over obstacles', () => {
    const speedMask = createRowMask([100, 50]);
    expect(collectWarnings(createMap(), { speedMask })).toEqual([expect.stringContaining('means no limit')]);
    expect(collectWarnings(createMap({ blocked: new Uint8Array(120).fill(1, 0, 1) }), { speedMask })).toEqual([]);
  });
});

it('warns about an empty mask', () => {
  expect(collectWarnings(createMap(), { keepout: createRowMask([0, -1]) })).toEqual([
    expect.stringContaining('marks nothing'),
  ]);
});

it.each([
  [
    { keepout: createRowMask([100], { origin: { x: 1.25, y: 0, theta: 0 } }) },
    /`keepout` does not overlap the world.*x 1.25 to 1.35/,
  ],
  [
    { keepout: createRowMask([100], { origin: { x: 0, y: 0, theta: 0.5 } }) },
    /`keepout` has the yaw 0.5, but the world's has 0/,
  ],
  [
    { speedMask: createRowMask([50], { origin: { x: 0, y: 0, theta: -1 } }) },
    /`speedMask` has the yaw -1, but the world's has 0/,
  ],
  [{ keepout: createRowMask([0, 255]) }, /`keepout.values\[1\]` must be/],
  [{ keepout: createRowMask([0], { width: 2 }) }, /has 1 values/],
  [{ keepout: 'keepout.yaml' }, /`keepout` must be what parseMask returns/],
  [{ speedBase: 5 }, /`speedBase` has no effect without `speedMask`/],
  [{ speedMask: createRowMask([50]), speedUnit: 'absolute' }, /needs `speedMultiplier`/],
  [{ speedMask: createRowMask([50]), speedBase: 20 }, /value 50, which gives the limit -30/],
])('rejects invalid options (%#)', (options, message) => {
  expectRoadspanError(() => withMasks(createMap(), options), 'invalid-argument', message);
});

it("requires a rotated map's mask to have the same origin", () => {
  const map = createMap({ origin: [0, 0, 0.5] });
  const applyMask = (x, theta) => withMasks(map, { keepout: createRowMask([100], { origin: { x, y: 0, theta } }) });
  expect(applyMask(0, 0.5 + 2 * Math.PI).blocked[0]).toBe(1);
  expectRoadspanError(() => applyMask(0, 0), 'invalid-argument', /yaw 0, but the world's has 0.5/);
  expectRoadspanError(
    () => applyMask(0.2, 0.5),
    'invalid-argument',
    /about \(0.2, 0\), but the map has it about \(0, 0\)/,
  );
});

describe('parseMask', () => {
  const image = new TextEncoder().encode('P2 2 2 255\n0 51\n153 255\n');
  const createYaml = (mode, negate = 0) =>
    `image: m.pgm\nmode: ${mode}\nresolution: 0.5\norigin: [1, 2, 0.3]\nnegate: ${negate}\noccupied_thresh: 1\nfree_thresh: 0.1`;

  it.each([
    ['trinary', 0, [-1, 0, 100, -1]],
    ['scale', 0, [33, 0, 100, 78]],
    ['scale', 1, [56, 100, 0, 11]],
    ['raw', 0, [-1, -1, 0, 51]],
  ])('reads the mode %s with negate %i, bottom row first', (mode, negate, values) => {
    expect(parseMask(createYaml(mode, negate), { readFile: () => image })).toEqual({
      ...{ width: 2, height: 2, resolution: 0.5, origin: { x: 1, y: 2, theta: 0.3 } },
      values: Int8Array.from(values),
    });
  });

  it('reports the missing YAML or image file', () => {
    expectRoadspanError(() => parseMask(image), 'unsupported-format', /the mask's .yaml file/);
    expectRoadspanError(
      () => parseMask(createYaml('raw'), { readFile: () => undefined }),
      'file-not-found',
      /the mask's image/,
    );
  });
});
