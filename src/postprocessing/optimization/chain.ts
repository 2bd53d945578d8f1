// A subpath parameterized as a chain of short subsegments, each with a variable length and curvature.
import { integrateClothoid } from '../../geometry/clothoid.js';
import { computeNorm, wrapAngle, type Pose } from '../../geometry/pose.js';
import { createClothoidSegment, createDriveSegment, type Direction, type Segment } from '../../geometry/segment.js';

/** A state is x, y, heading and incoming curvature. The subsegment's two controls follow it. */
export const X = 0;
export const Y = 1;
export const THETA = 2;
export const START_CURVATURE = 3;
/** The length, or for a robot at rest the angle that it turns by. */
export const AMOUNT = 4;
/** The subsegment's end curvature. */
export const CURVATURE = 5;
export const STATE_SIZE = 4;
export const STRIDE = 6;

export interface Subsegment {
  /** 0 at rest: to turn in place, or to steer. */
  readonly gear: Direction | 0;
  /** Whether curvature changes linearly from the incoming value to the end value, rather than jumping. */
  readonly isClothoid: boolean;
  /** Number of cost samples. */
  readonly sampleCount: number;
  /** The bounds on its two controls. */
  readonly low: [amount: number, curvature: number];
  readonly high: [amount: number, curvature: number];
}

export class Chain {
  /** The required final state. */
  readonly target: readonly number[];

  /**
   * `values` holds `STRIDE` numbers per subsegment, then the final state. Positions are relative to `start`; headings
   * do not wrap.
   */
  constructor(
    readonly subsegments: readonly Subsegment[],
    public values: Float64Array,
    readonly start: Pose,
    readonly end: Pose,
  ) {
    this.target = [...values.subarray(STRIDE * subsegments.length)];
  }

  /** Computes the state after subsegment `index` from the state before it. */
  integrateStep(values: Float64Array, index: number): void {
    const { gear, isClothoid } = this.subsegments[index];
    const offset = STRIDE * index;
    const distance = gear * values[offset + AMOUNT];
    const rotation = this.computeRotation(values, index);
    let dx, dy;
    if (isClothoid && gear !== 0) {
      const from = { x: 0, y: 0, theta: values[offset + THETA] };
      ({ x: dx, y: dy } = integrateClothoid(
        from,
        distance,
        values[offset + START_CURVATURE],
        values[offset + CURVATURE],
      ));
    } else {
      const half = rotation / 2;
      const chord = half === 0 ? distance : (distance * Math.sin(half)) / half;
      dx = chord * Math.cos(values[offset + THETA] + half);
      dy = chord * Math.sin(values[offset + THETA] + half);
    }
    values[offset + STRIDE + X] = values[offset + X] + dx;
    values[offset + STRIDE + Y] = values[offset + Y] + dy;
    values[offset + STRIDE + THETA] = values[offset + THETA] + rotation;
    values[offset + STRIDE + START_CURVATURE] = values[offset + CURVATURE];
  }

  computeRotation(values: Float64Array, index: number): number {
    return values[STRIDE * index + AMOUNT] * this.computeRotationRate(values, index);
  }

  /** The mean curvature with the gear's sign, or 1 at rest. */
  computeRotationRate(values: Float64Array, index: number): number {
    const { gear, isClothoid } = this.subsegments[index];
    const endCurvature = values[STRIDE * index + CURVATURE];
    return gear === 0
      ? 1
      : gear * (isClothoid ? (endCurvature + values[STRIDE * index + START_CURVATURE]) / 2 : endCurvature);
  }

  /** Returns the index of the subsegment whose midpoint is nearest to a pose. */
  findNearestSubsegment({ x, y, theta }: Pose, rotationWeight: number): number {
    const { values, start } = this;
    const distances = this.subsegments.map((_, index) => {
      const [offset, next] = [STRIDE * index, STRIDE * (index + 1)];
      const getMidpoint = (coordinate: number): number => (values[offset + coordinate] + values[next + coordinate]) / 2;
      return (
        computeNorm(start.x + getMidpoint(X) - x, start.y + getMidpoint(Y) - y) +
        rotationWeight * Math.abs(wrapAngle(getMidpoint(THETA) - theta))
      );
    });
    return distances.indexOf(Math.min(...distances));
  }

  /** Merges consecutive subsegments of equal gear and constant curvature into one segment. */
  toSegments(anyEndHeading: boolean): Segment[] {
    const { values, start, subsegments } = this;
    const getCurvatures = (index: number): [number, number] => {
      const endCurvature = values[STRIDE * index + CURVATURE];
      return [subsegments[index].isClothoid ? values[STRIDE * index + START_CURVATURE] : endCurvature, endCurvature];
    };
    const segments: Segment[] = [];
    let from = start;
    let amount = 0;
    subsegments.forEach(({ gear }, index) => {
      const [first, last] = getCurvatures(index);
      amount += values[STRIDE * index + AMOUNT];
      const continues =
        subsegments[index + 1]?.gear === gear &&
        (gear === 0 || [first, ...getCurvatures(index + 1)].every((each) => each === last));
      if (amount === 0 || continues) return;
      const next = STRIDE * (index + 1);
      const to = {
        x: start.x + values[next + X],
        y: start.y + values[next + Y],
        theta: wrapAngle(values[next + THETA]),
      };
      if (gear === 0) segments.push({ kind: 'turn', from, to, length: 0, rotation: amount, direction: 1 });
      else if (first === last) segments.push(createDriveSegment(from, gear * amount, last, to));
      else segments.push(createClothoidSegment(from, gear * amount, first, last, to));
      [from, amount] = [to, 0];
    });
    // The last moving segment absorbs the residual endpoint error, since a turn in place cannot translate.
    const { x, y } = this.end;
    const lastMove = segments.findLastIndex(({ length }) => length > 0);
    return segments.map((segment, index) => {
      const { from, to } = segment;
      const theta = index === segments.length - 1 && !anyEndHeading ? this.end.theta : to.theta;
      return index < lastMove
        ? segment
        : { ...segment, from: index === lastMove ? from : { x, y, theta: from.theta }, to: { x, y, theta } };
    });
  }
}
