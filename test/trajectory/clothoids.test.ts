// Tests every consumer of a path with a path of clothoids.
import { expect, it } from 'vitest';
import { computeDistanceBetween } from '../../scripts/fuzz/oracle/kinematics.js';
import { findDrivingFaults, sampleFaults } from '../../scripts/fuzz/oracle/path.js';
import { packResults, unpackResults } from '../../src/core/packed-results.js';
import { Path } from '../../src/core/path.js';
import { createClothoidSegment, createDriveSegment } from '../../src/geometry/segment.js';
import { checkPath, createPlanner, pathThrough, polygonWorld, renderSvg, timePath } from '../../src/index.js';
import { namedControlSet } from '../../src/planners/lattice/control-sets/presets.js';
import { findElements, tracePath } from '../support/svg-reader.js';

const world = polygonWorld({ bounds: { minX: -10, minY: -10, maxX: 10, maxY: 10 }, obstacles: [] });

/** A turn entry, an S-curve, and a spiral in reverse. */
function createWindingPath(coordinate = 0) {
  const start = { x: coordinate, y: coordinate, theta: 0.3 };
  let pose = start;
  const moves = [
    [1, 0, 0],
    [1.5, 0, 1],
    [0.5, 1, 1],
    [2, 1, -1],
    [1, -1, 0],
    [-6, 0, 0.9],
  ];
  const segments = moves.map(([distance, first, last]) => {
    const segment =
      first === last ? createDriveSegment(pose, distance, first) : createClothoidSegment(pose, distance, first, last);
    pose = segment.to;
    return segment;
  });
  return Path.fromSegments(start, segments);
}
const path = createWindingPath();

it('has samples with continuous curvature', () => {
  const samples = path.sample(0.01);
  samples.slice(1).forEach((next, index) => {
    const { curvature, sharpness = 0 } = samples[index];
    expect(next.curvature).toBeCloseTo(curvature + sharpness * computeDistanceBetween(samples[index], next), 6);
  });
  expect(path.at(0.5)).not.toHaveProperty('sharpness');
});

it('passes the fuzz oracle, which detects a wrong curvature', () => {
  const car = { kinds: ['line', 'arc', 'clothoid'], plansHeadings: true, reverses: true, turningRadius: 1 };
  const getFaultKinds = (faults) => [...new Set([...faults].map(({ kind }) => kind))];
  expect([...findDrivingFaults(path, car), ...sampleFaults(path, 0.3), ...sampleFaults(path, 0.8)]).toEqual([]);
  const spiral = path.segments[5];
  const toSinglePath = (segment) => Path.fromSegments(segment.from, [segment]);
  expect(getFaultKinds(findDrivingFaults(toSinglePath(spiral), { ...car, turningRadius: 1.2 }))).toEqual(['curvature']);
  expect(
    getFaultKinds(findDrivingFaults(toSinglePath({ ...spiral, startCurvature: 0.1, endCurvature: 0.8 }), car)),
  ).toEqual(['discontinuity']);
});

it.each([
  [0.01, 0],
  [0.4, 0],
  [100, 0],
  [0.05, 1e6],
])('is rebuilt from samples %d apart, near %d', (step, coordinate) => {
  const original = createWindingPath(coordinate);
  const rebuilt = pathThrough(JSON.parse(JSON.stringify(original.sample(step))));
  expect(rebuilt.length).toBeCloseTo(original.length, 7);
  for (let s = 0.013; s < original.length; s += 0.1) {
    expect(computeDistanceBetween(rebuilt.at(s), original.at(s))).toBeLessThan(1e-7);
    expect(rebuilt.at(s).curvature).toBeCloseTo(original.at(s).curvature, 6);
  }
});

it('fits no clothoid if `sharpness` is missing or does not lead to the next pose', () => {
  for (const sharpness of [undefined, 5, 1e300, NaN, 'sharp']) {
    const poses = path.sample(0.1).map((pose) => ({ ...pose, sharpness }));
    const rebuilt = pathThrough(poses);
    expect(rebuilt.segments.map(({ kind }) => kind)).not.toContain('clothoid');
    expect(computeDistanceBetween(rebuilt.at(4.05), path.at(4.05))).toBeLessThan(0.005);
    expect(checkPath(world, poses, { turningRadius: 1 }).ok).toBe(true);
  }
});

it('is checked for maximum curvature and for discontinuities', () => {
  const entryClothoid = path.segments[1];
  const getFaultKind = (segment, options?) =>
    checkPath(world, Path.fromSegments(entryClothoid.from, [segment]), options).firstFault?.kind;
  expect(checkPath(world, path, { turningRadius: 1 }).ok).toBe(true);
  expect(getFaultKind(entryClothoid, { turningRadius: 1.01 })).toBe('turning-radius');
  expect(getFaultKind({ ...entryClothoid, startCurvature: 1, endCurvature: 0 })).toBe('gap');
});

it('is timed within the limits', () => {
  const limits = { maxSpeed: 3, maxAcceleration: 2, maxLateralAcceleration: 0.5, maxTurnRate: 0.9 };
  const points = timePath(path, limits).sample(0.01).slice(0, -1);
  const lateral = points.slice(1).map((next, index) => {
    const turnRate = Math.abs(Math.sin(next.theta - points[index].theta)) / 0.01;
    return (turnRate * computeDistanceBetween(points[index], next)) / 0.01;
  });
  expect(Math.max(...lateral)).toBeLessThan(0.5001);
  expect(Math.max(...lateral)).toBeGreaterThan(0.49);
});

it('is rebuilt from the points of its trajectory', () => {
  const points = timePath(path, { maxSpeed: 1, maxAcceleration: 1, wheelbase: 0.5 }).sampleByDistance(0.5);
  expect(pathThrough(points).length).toBeCloseTo(path.length, 9);
});

it('has metrics that cover the whole curve', () => {
  const farthest = Math.max(...path.sample(0.001).flatMap(({ x, y }) => [Math.abs(x), Math.abs(y)]));
  const { turning, reverseLength, clearance } = checkPath(world, path);
  expect(turning).toBeCloseTo(0.75 + 0.5 + 1 + 0.5 + 2.7, 12);
  expect(reverseLength).toBe(6);
  expect(clearance).toBeCloseTo(10 - farthest, 4);
});

it('survives transfer between threads', () => {
  const offset = { distance: 0, heading: 0 };
  const solved = { status: 'solved', path, goalIndex: 0, expanded: 1, startOffset: offset, goalOffset: offset };
  const results = unpackResults(structuredClone(packResults([solved, solved])), {});
  expect(JSON.stringify(results.map((result) => result.path))).toBe(JSON.stringify([path, path]));
});

it('is rendered with subpixel accuracy', () => {
  const svg = renderSvg(world, { paths: [path] });
  const scale = Number(findElements(svg, 'svg')[1].width) / 20;
  const [stroke] = tracePath(findElements(svg, 'reverse')[0].d);
  const track = path.sample(0.002).filter(({ direction }) => direction === -1);
  stroke.slice(1).forEach(([x, y], index) => {
    const midpoint = { x: (x + stroke[index][0]) / 2 / scale - 10, y: 10 - (y + stroke[index][1]) / 2 / scale };
    expect(scale * Math.min(...track.map((pose) => computeDistanceBetween(pose, midpoint)))).toBeLessThan(0.2);
  });
  expect(stroke.length).toBeGreaterThan(10);
});

it('is rejected in a control set', () => {
  const primitives = structuredClone(namedControlSet('unicycle', 0.5));
  primitives.primitives[0].segments[0].kind = 'clothoid';
  expect(() => createPlanner('lattice', world, { primitives })).toThrow(/kind.*must be.*"clothoid"/);
});
