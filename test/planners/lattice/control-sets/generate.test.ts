import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { controlSetToMprim } from '../../../../src/io/control-sets/mprim-writer.js';
import { dubinsPath } from '../../../../src/core/curves.js';
import { poseAlong } from '../../../../src/geometry/segment.js';
import { validateControlSet } from '../../../../src/planners/lattice/control-sets/validation.js';
import { generateControlSet } from '../../../../src/planners/lattice/control-sets/generate.js';
import { namedControlSet } from '../../../../src/planners/lattice/control-sets/presets.js';
import { MinHeap } from '../../../../src/structures/heap.js';
import { expectRoadspanError, computeAngleDifference } from '../../../support/expect.js';

const getLength = ({ segments }) => segments.reduce((sum, { length }) => sum + length, 0);
const getCost = (primitive) => getLength(primitive) * primitive.multiplier;
const getPrimitivesFrom = (set, heading) => set.primitives.filter(({ startHeading }) => startHeading === heading);
const countPerHeading = (set) => set.headings.map((_, heading) => getPrimitivesFrom(set, heading).length);

/** Returns a lookup of Dijkstra costs from heading 0 at the origin, in an obstacle-free square. */
function computeFreeSpaceCosts(set, radius: number) {
  const side = 2 * radius + 1;
  const groups = set.headings.map((_, heading) => getPrimitivesFrom(set, heading));
  const getStateIndex = (x, y, heading) => (heading * side + y + radius) * side + x + radius;
  const costs = new Float64Array(side * side * groups.length).fill(Infinity);
  const heap = new MinHeap();
  heap.push(getStateIndex(0, 0, 0), (costs[getStateIndex(0, 0, 0)] = 0));
  while (heap.size > 0) {
    const [cost, state] = [heap.minKey, heap.pop()];
    if (cost > costs[state]) continue;
    for (const step of groups[Math.floor(state / side / side)]) {
      const [x, y] = [(state % side) - radius + step.dx, (Math.floor(state / side) % side) - radius + step.dy];
      const next = getStateIndex(x, y, step.endHeading);
      if (Math.max(Math.abs(x), Math.abs(y)) > radius || cost + getCost(step) >= costs[next]) continue;
      heap.push(next, (costs[next] = cost + getCost(step)));
    }
  }
  return (x, y, heading) => costs[getStateIndex(x, y, heading)];
}

const SETS = Object.entries({
  unicycle: namedControlSet('unicycle', 0.025),
  urban: namedControlSet('urban', 0.25),
  'four headings': generateControlSet({ resolution: 1, turningRadius: 2, headings: 4 }),
  'the fewest': generateControlSet({ resolution: 0.1, turningRadius: 0.3, headings: 8, perHeading: 3 }),
  'a tiny radius': generateControlSet({ resolution: 2, turningRadius: 0.01, headings: 24, turnInPlace: true }),
  'many a heading': generateControlSet({
    resolution: 0.05,
    turningRadius: 0.26,
    perHeading: 44,
    reverse: true,
    steeringCost: 1.5,
  }),
});

describe.each(SETS)('the set with %s', (_, set) => {
  const { resolution, headings, primitives, turningRadius } = set;

  it('is valid and round-trips through JSON', () => {
    validateControlSet(set, 'primitives');
    expect(JSON.parse(JSON.stringify(set))).toEqual(set);
  });

  it('connects lattice states and respects the turning radius', () => {
    for (const { startHeading, endHeading, dx, dy, segments } of primitives) {
      let [x, y, theta] = [0, 0, headings[startHeading]];
      for (const { kind, length, rotation, direction } of segments) {
        if (kind !== 'turn') expect(Math.abs(rotation) * turningRadius).toBeLessThanOrEqual(length * (1 + 1e-9));
        for (let step = 0; step < 500; step++, theta += rotation / 500) {
          x += ((direction * length) / 500) * Math.cos(theta + rotation / 1000);
          y += ((direction * length) / 500) * Math.sin(theta + rotation / 1000);
        }
      }
      expect(Math.hypot(x / resolution - dx, y / resolution - dy)).toBeLessThan(1e-4);
      expect(computeAngleDifference(theta, headings[endHeading])).toBeCloseTo(0, 9);
    }
  });

  it('has the symmetry of the grid, with equal costs', () => {
    const count = headings.length;
    const listKeys = (heading, offset) =>
      primitives.map((p) => [heading(p.startHeading), heading(p.endHeading), ...offset(p), getCost(p)].join()).sort();
    const original = listKeys(
      (h) => h,
      ({ dx, dy }) => [dx, dy],
    );
    expect(new Set(original).size).toBe(original.length);
    expect(
      listKeys(
        (h) => (h + count / 4) % count,
        ({ dx, dy }) => [-dy, dx],
      ),
    ).toEqual(original);
    expect(
      listKeys(
        (h) => (count - h) % count,
        ({ dx, dy }) => [dx, -dy],
      ),
    ).toEqual(original);
  });

  it('reaches every state nearby', () => {
    const getCostTo = computeFreeSpaceCosts(set, 30);
    for (const heading of headings.keys()) {
      for (let cell = 0; cell < 9; cell++)
        expect(getCostTo((cell % 3) - 1, Math.floor(cell / 3) - 1, heading)).toBeLessThan(Infinity);
    }
  });

  it('has no primitive that two others can replace', () => {
    const listCells = ({ segments }, dx, dy, margin) =>
      segments.flatMap((segment) =>
        Array.from({ length: 401 }, (_, step) => poseAlong(segment, step / 400)).flatMap(({ x, y }) =>
          [-margin, margin].flatMap((u) =>
            [-margin, margin].map(
              (v) => `${Math.round(x / resolution + dx + u)} ${Math.round(y / resolution + dy + v)}`,
            ),
          ),
        ),
      );
    const getMovingPrimitives = (heading) =>
      getPrimitivesFrom(set, heading).filter((primitive) => getLength(primitive) > 0);
    for (const target of [0, 1, 2].flatMap(getMovingPrimitives)) {
      for (const first of getMovingPrimitives(target.startHeading)) {
        for (const second of getMovingPrimitives(first.endHeading)) {
          const isSameMove =
            first.dx + second.dx === target.dx &&
            first.dy + second.dy === target.dy &&
            second.endHeading === target.endHeading;
          if (!isSameMove || getCost(first) + getCost(second) > getCost(target) * (1 + 1e-13)) continue;
          const original = new Set(listCells(target, 0, 0, 0));
          const replacementCells = [...listCells(first, 0, 0, 0.01), ...listCells(second, first.dx, first.dy, 0.01)];
          expect(replacementCells.some((cell) => !original.has(cell))).toBe(true);
        }
      }
    }
  });
});

describe('generateControlSet', () => {
  it('generates more than 32 primitives per heading, and at most perHeading', () => {
    const sizes = countPerHeading(
      generateControlSet({ resolution: 1, turningRadius: 10, headings: 32, perHeading: 45 }),
    );
    expect(Math.min(...sizes)).toBeGreaterThan(40);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(45);
  });

  it('multiplies the costs of steering and of reversing', () => {
    const set = generateControlSet({
      resolution: 1,
      turningRadius: 3,
      steeringCost: 2,
      reverseCost: 3,
      turnInPlace: true,
    });
    const kinds = set.primitives.map(
      ({ segments, multiplier }) =>
        `${segments.find(({ kind }) => kind !== 'line')?.kind ?? 'line'} ${segments[0].direction} ×${multiplier}`,
    );
    expect(new Set(kinds)).toEqual(new Set(['line 1 ×1', 'line -1 ×3', 'arc 1 ×2', 'arc -1 ×6', 'turn 1 ×1']));
  });

  it.each([
    [{ turningRadius: undefined }, 'invalid-argument', /needs `turningRadius`/],
    [{ resolution: 0 }, 'invalid-argument', /`resolution` must be/],
    [{ headings: 12 }, 'invalid-argument', /`headings` must be one of 4, 8, 16/],
    [{ turningRadius: 1000 }, 'limit-exceeded', /1000 cells.*`resolution` of at least 4/],
    [{ perHeading: 5, reverse: true, turnInPlace: true }, 'invalid-argument', /`perHeading` must be at least 6/],
    [{ reverse: false, reverseCost: 2 }, 'invalid-argument', /`reverseCost` has no use/],
    [{ steeringCost: 0.5 }, 'invalid-argument', /`steeringCost` must be/],
    [{ steeringCost: 1e4, reverseCost: 1e4 }, 'limit-exceeded', /100,000,000/],
    [{ heading: 8 }, 'unknown-option', /did you mean `headings`/],
  ])('rejects %o', (options, code, message) => {
    expectRoadspanError(() => generateControlSet({ resolution: 1, turningRadius: 2, ...options }), code, message);
  });
});

describe('the named sets', () => {
  it('have the stated sizes and reverse costs', () => {
    const [unicycle, urban] = [namedControlSet('unicycle', 1), namedControlSet('urban', 1)];
    expect(countPerHeading(unicycle)).toEqual(Array(16).fill(8));
    expect(countPerHeading(urban).filter((count) => count >= 27 && count <= 32)).toHaveLength(32);
    for (const { multiplier, segments } of urban.primitives)
      expect(multiplier).toBe(segments[0].direction === 1 ? 1 : 3);
    expectRoadspanError(() => namedControlSet('car' as never, 1), 'invalid-argument', /one of unicycle, urban/);
  });

  it.each([
    ['unicycle', 1.12],
    ['urban', 1.05],
  ] as const)('%s has a mean cost close to that of Dubins paths', (name, bound) => {
    const set = namedControlSet(name, 1);
    const getCostTo = computeFreeSpaceCosts(set, 45);
    const ratios = [...set.headings.entries()].flatMap(([heading, theta]) =>
      [
        [25, 3],
        [-20, 17],
        [4, -26],
        [19, 22],
      ].map(
        ([x, y]) =>
          getCostTo(x, y, heading) / dubinsPath({ x: 0, y: 0, theta: 0 }, { x, y, theta }, set.turningRadius).length,
      ),
    );
    expect(ratios.reduce((sum, ratio) => sum + ratio) / ratios.length).toBeLessThan(bound);
  });

  it.each(['unicycle', 'urban'] as const)('primitives/%s.mprim is up to date', (name) => {
    const shipped = readFileSync(new URL(`../../../../primitives/${name}.mprim`, import.meta.url), 'utf8');
    const isCurrent = shipped.replaceAll('\r', '') === controlSetToMprim(namedControlSet(name, 0.1));
    expect(isCurrent, `run: roadspan primitives ${name} -o primitives/${name}.mprim`).toBe(true);
  });
});

describe('validateControlSet', () => {
  it.each([
    [(set) => (set.resolution = -1), /`mine.resolution` must be/],
    [(set) => set.headings.reverse(), /`mine.headings\[1\]` must be in radians/],
    [(set) => (set.primitives = []), /`mine.primitives` must be a list of 1 to/],
    [(set) => set.primitives.reverse(), /out of order/],
    [(set) => (set.primitives[0].endHeading = 16), /endHeading` must be a whole number from 0 to 15/],
    [(set) => (set.primitives[0].multiplier = 0.9), /multiplier` must be a number from 1/],
    [(set) => (set.primitives[0].dx = 2), /must end at \(2, 0, 0\), not \(1, 0, 0\)/],
    [(set) => (set.primitives[0].segments[0].length = 0.5), /is no line/],
    [(set) => (set.primitives[0].segments[0].direction = -1), /is no line/],
    [(set) => (set.primitives[2].segments.find(({ kind }) => kind === 'arc').length *= 0.99), /is no arc/],
    [(set) => (set.primitives[0].segments = set.primitives[8].segments), /must start at \(0, 0, 0\)/],
  ])('rejects %s', (corruptSet, message) => {
    const set = namedControlSet('unicycle', 1);
    corruptSet(set);
    expectRoadspanError(() => validateControlSet(set, 'mine'), 'invalid-argument', message);
  });
});
