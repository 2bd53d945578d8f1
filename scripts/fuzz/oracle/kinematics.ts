// The oracle's independent model of motion along a segment. It imports only types from the library.
import type { Point, Pose, Segment } from '../../../src/index.js';

/** A motion parameterized by time in [0, 1]. */
export interface Motion {
  /** The pose at a time, for a motion that begins at `from`. */
  at(from: Pose, time: number): Pose;
  /** The distance that the reference point travels, at a steady speed. */
  readonly length: number;
  /** Upper bounds on the angular velocity and the angular acceleration. */
  readonly turnRate: number;
  readonly turnAcceleration: number;
  /** Upper bound on the reference point's acceleration. */
  readonly acceleration: number;
}

const MOTIONS: Record<Segment['kind'], (segment: Segment) => Motion> = {
  line: ({ length, direction }) => createArcMotion(direction * length, 0),
  arc: ({ length, direction, rotation }) => createArcMotion(direction * length, rotation),
  turn: ({ rotation }) => createSlideMotion(0, 0, rotation),
  slide: ({ from, to, rotation }) => createSlideMotion(to.x - from.x, to.y - from.y, rotation),
  clothoid: ({ length, direction, startCurvature = NaN, endCurvature = NaN }) =>
    createClothoidMotion(direction * length, startCurvature, endCurvature),
};

export function createMotion(segment: Segment): Motion {
  return MOTIONS[segment.kind](segment);
}

/** `distance` is negative in reverse. */
function createArcMotion(distance: number, rotation: number): Motion {
  const [length, turnRate] = [Math.abs(distance), Math.abs(rotation)];
  const at = (from: Pose, time: number): Pose => advancePose(from, distance * time, rotation * time);
  return { at, length, turnRate, turnAcceleration: 0, acceleration: length * turnRate };
}

/** Five-point Gauss–Legendre quadrature over 0 to 1, as nodes and weights. */
const QUADRATURE = [
  [0, 128 / 225],
  ...[1, -1].flatMap((sign) => {
    const node = Math.sqrt(5 - sign * 2 * Math.sqrt(10 / 7)) / 3;
    const weight = (322 + sign * 13 * Math.sqrt(70)) / 900;
    return [node, -node].map((each) => [each, weight]);
  }),
].map(([node, weight]) => [(1 + node) / 2, weight / 2]);
/** Quadrature intervals per radian; enough to keep the error below rounding error. */
const STRIPS = 16;

/** Clothoid whose curvature varies linearly from `first` to `last`, by numerical integration. */
function createClothoidMotion(distance: number, first: number, last: number): Motion {
  const length = Math.abs(distance);
  const turnRate = length * Math.max(Math.abs(first), Math.abs(last));
  const computeRotation = (time: number): number => distance * time * (first + ((last - first) * time) / 2);
  const at = (from: Pose, time: number): Pose => {
    const strips = Math.ceil(STRIPS * (1 + turnRate * time));
    let [ahead, left] = [0, 0];
    for (let strip = 0; strip < strips; strip++) {
      for (const [node, weight] of QUADRATURE) {
        const turn = computeRotation((time * (strip + node)) / strips);
        ahead += weight * Math.cos(turn);
        left += weight * Math.sin(turn);
      }
    }
    const width = (distance * time) / strips;
    return { ...transformPoint(from, width * ahead, width * left), theta: from.theta + computeRotation(time) };
  };
  return { at, length, turnRate, turnAcceleration: length * Math.abs(last - first), acceleration: length * turnRate };
}

export function createSlideMotion(dx: number, dy: number, rotation: number): Motion {
  const at = ({ x, y, theta }: Pose, t: number): Pose => ({
    x: x + dx * t,
    y: y + dy * t,
    theta: theta + rotation * t,
  });
  return { at, length: Math.hypot(dx, dy), turnRate: Math.abs(rotation), turnAcceleration: 0, acceleration: 0 };
}

export function integrateArc(from: Pose, distance: number, curvature: number): Pose {
  return advancePose(from, distance, distance * curvature);
}

function advancePose(from: Pose, distance: number, turn: number): Pose {
  const ahead = turn === 0 ? 1 : Math.sin(turn) / turn;
  const lateral = turn === 0 ? 0 : (2 * Math.sin(turn / 2) ** 2) / turn;
  const { x, y } = transformPoint(from, distance * ahead, distance * lateral);
  return { x, y, theta: from.theta + turn };
}

/** The point that lies `ahead` of a pose and to its `left`. */
export function transformPoint({ x, y, theta }: Pose, ahead: number, left: number): Point {
  const cos = Math.cos(theta);
  const sin = Math.sin(theta);
  return { x: x + (cos * ahead - sin * left), y: y + (sin * ahead + cos * left) };
}

export function computeDistanceBetween(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

/** Returns the absolute angle difference, in [0, π]. */
export function computeAngleBetween(a: number, b: number): number {
  return Math.abs(a - b - 2 * Math.PI * Math.round((a - b) / (2 * Math.PI)));
}

/** Returns the rounding tolerance at a position, which grows with distance from the origin. */
export function computeRoundingError({ x, y }: Point): number {
  return 1e-8 + 16 * Number.EPSILON * Math.max(Math.abs(x), Math.abs(y));
}
