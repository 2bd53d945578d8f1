// Every segment kind, compared with the fuzz oracle's independent kinematics.
import { describe, expect, it } from 'vitest';
import {
  computeAngleBetween,
  computeDistanceBetween,
  createMotion,
  transformPoint,
} from '../../scripts/fuzz/oracle/kinematics.js';
import { Random } from '../../src/core/random.js';
import { computeRotationDeviation } from '../../src/geometry/clothoid.js';
import { isSegmentConsistent } from '../../src/geometry/continuity.js';
import { packSegments, unpackSegments } from '../../src/geometry/packed-segments.js';
import { SEGMENT_KINDS } from '../../src/geometry/segment-kinds.js';
import {
  createClothoidSegment,
  getTravelDirection,
  getCurvature,
  createDriveSegment,
  getPeakRotation,
  sliceSegment,
  poseAlong,
  reverseSegment,
  getSharpness,
  slideSegment,
  computeChordDeviation,
  getAbsoluteRotation,
} from '../../src/geometry/segment.js';

const ORIGIN = { x: 0, y: 0, theta: 0 };
const FACTORIES = {
  line: (from, nextValue) => createDriveSegment(from, nextValue(), 0),
  arc: (from, nextValue) => createDriveSegment(from, nextValue(), nextValue()),
  turn: (from, nextValue) => slideSegment(from, { ...from, theta: nextValue() }),
  slide: (from, nextValue) => slideSegment(from, { x: nextValue(), y: nextValue(), theta: nextValue() }),
  clothoid: (from, nextValue) => createClothoidSegment(from, nextValue(), nextValue(), nextValue()),
};

function createExamples(kind, count = 40) {
  const random = new Random(7);
  const nextValue = () => random.nextInRange(-3, 3);
  return Array.from({ length: count }, () =>
    FACTORIES[kind]({ x: nextValue(), y: nextValue(), theta: nextValue() }, nextValue),
  );
}

const computePoseError = (a, b) => computeDistanceBetween(a, b) + computeAngleBetween(a.theta, b.theta);
const createFractions = (count) => Array.from({ length: count + 1 }, (_, step) => step / count);

describe.each(SEGMENT_KINDS)('a %s', (kind) => {
  const examples = createExamples(kind);

  it('matches the oracle when interpolated, reversed and sliced', () => {
    for (const segment of examples) {
      const getOraclePose = (time) => createMotion(segment).at(segment.from, time);
      const [reversed, part] = [reverseSegment(segment), sliceSegment(segment, 0.2, 0.7)];
      for (const time of createFractions(5)) {
        expect(computePoseError(poseAlong(segment, time), getOraclePose(time))).toBeLessThan(1e-12);
        expect(computePoseError(createMotion(reversed).at(reversed.from, time), getOraclePose(1 - time))).toBeLessThan(
          1e-12,
        );
        expect(computePoseError(createMotion(part).at(part.from, time), getOraclePose(0.2 + time / 2))).toBeLessThan(
          1e-12,
        );
      }
      for (const candidate of [segment, reversed, part]) {
        expect(candidate.kind).toBe(kind);
        expect(computeAngleBetween(candidate.from.theta + candidate.rotation, candidate.to.theta)).toBeLessThan(1e-12);
        expect(isSegmentConsistent(candidate, 0)).toBe(true);
        expect(isSegmentConsistent({ ...candidate, to: { ...candidate.to, x: candidate.to.x + 0.5 } }, 0)).toBe(false);
      }
      expect(sliceSegment(segment, 0.7, 1).from).toEqual(part.to);
    }
  });

  it('has the course, curvature and rotation of its finite differences', () => {
    for (const segment of examples) {
      const getOraclePose = (time) => createMotion(segment).at(segment.from, time);
      const headings = createFractions(200).map((time) => getOraclePose(time).theta);
      const turns = headings.slice(1).map((theta, step) => Math.abs(theta - headings[step]));
      expect(getAbsoluteRotation(segment)).toBeCloseTo(
        turns.reduce((sum, turn) => sum + turn),
        3,
      );
      expect(getPeakRotation(segment)).toBeCloseTo(200 * Math.max(...turns), 1);
      if (segment.length === 0) continue;
      const [a, b] = [getOraclePose(0.3 - 1e-5), getOraclePose(0.3 + 1e-5)];
      expect(computeAngleBetween(getTravelDirection(segment, 0.3), Math.atan2(b.y - a.y, b.x - a.x))).toBeLessThan(
        1e-6,
      );
      expect(getCurvature(segment, 0.3)).toBeCloseTo(
        (b.theta - a.theta) / (segment.direction * computeDistanceBetween(a, b)),
        5,
      );
    }
  });

  it('keeps every robot point within the chord deviation bound', () => {
    for (const segment of examples.map((fullSegment) => sliceSegment(fullSegment, 0.4, 0.6))) {
      for (const bearing of createFractions(8)) {
        const [ahead, left] = [2 * Math.cos(6 * bearing), 2 * Math.sin(6 * bearing)];
        const [a, middle, b] = [0, 0.5, 1].map((time) => transformPoint(poseAlong(segment, time), ahead, left));
        const deviation = computeDistanceBetween(middle, { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
        expect(deviation).toBeLessThanOrEqual(computeChordDeviation(segment, 2) + 1e-12);
      }
    }
  });

  it('round-trips through packing and JSON', () => {
    const mixed = [examples[0], ...SEGMENT_KINDS.flatMap((other) => createExamples(other, 1)), examples[1]];
    const numbers = [];
    packSegments(mixed, numbers);
    expect(unpackSegments(Float64Array.from(numbers))).toStrictEqual(mixed);
    expect(JSON.parse(JSON.stringify(mixed))).toStrictEqual(mixed);
  });
});

describe('clothoids', () => {
  it('end at the values of the Fresnel integrals', () => {
    const { x, y } = createClothoidSegment(ORIGIN, 1, 0, Math.PI).to;
    expect(x).toBeCloseTo(0.7798934003768228, 15);
    expect(y).toBeCloseTo(0.4382591473903548, 15);
  });

  it('are accurate to 1e-13 of their length, from nearly straight to many loops', () => {
    const random = new Random(3);
    for (let trial = 0; trial < 600; trial++) {
      const distance = (trial % 2 ? 1 : -1) * 10 ** random.nextInRange(-9, 4);
      const sampleCurvature = () =>
        (random.nextInRange(-1, 1) * 10 ** random.nextInRange(trial % 3 ? -1 : -12, 2)) / distance;
      const first = trial % 5 === 0 ? 0 : sampleCurvature();
      const last = [sampleCurvature(), first, -first, first * (1 + 1e-9), 0, sampleCurvature(), sampleCurvature()][
        trial % 7
      ];
      const clothoid = createClothoidSegment(ORIGIN, distance, first, last);
      expect(computeDistanceBetween(clothoid.to, createMotion(clothoid).at(ORIGIN, 1))).toBeLessThan(
        1e-13 * clothoid.length,
      );
    }
  });

  it('may have zero length', () => {
    const emptySegment = createClothoidSegment(ORIGIN, 0, 1, -1);
    expect([poseAlong(emptySegment, 0.5), getSharpness(emptySegment), getAbsoluteRotation(emptySegment)]).toEqual([
      ORIGIN,
      0,
      0,
    ]);
  });

  it('stay within their bound of the rigid rotation between their ends', () => {
    let maxRatio = 0;
    for (const fullSegment of createExamples('clothoid', 300)) {
      const subsegment = sliceSegment(fullSegment, 0, Math.min(1, 1 / Math.abs(fullSegment.rotation)));
      const { from, to, rotation, length } = subsegment;
      if (Math.abs(rotation) > Math.PI) continue;
      const lean = 1 / Math.tan(rotation / 2) / 2;
      const center = {
        x: (from.x + to.x) / 2 - (to.y - from.y) * lean,
        y: (from.y + to.y) / 2 + (to.x - from.x) * lean,
      };
      for (const radius of [0, 5]) {
        const corner = transformPoint(from, radius, 0);
        for (const time of createFractions(6)) {
          const rotated = transformPoint(
            { ...center, theta: rotation * time },
            corner.x - center.x,
            corner.y - center.y,
          );
          const deviation = computeDistanceBetween(rotated, transformPoint(poseAlong(subsegment, time), radius, 0));
          maxRatio = Math.max(maxRatio, deviation / computeRotationDeviation(length, getSharpness(subsegment), radius));
        }
      }
    }
    expect(maxRatio).toBeLessThanOrEqual(1);
    expect(maxRatio).toBeGreaterThan(0.9);
  });
});
