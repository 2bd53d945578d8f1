// A rigid body of boxes among upright boxes, in space.
import type { Pose3 } from '../../../src/mesh.js';

type Triple = readonly [number, number, number];

export interface Box {
  readonly centre: Triple;
  /** Half extents. */
  readonly half: Triple;
}

const CONTACT = 1e-9;
const AXES: readonly Triple[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const computeDot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const computeCross = (a: Triple, b: Triple): Triple => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export class BoxScene {
  readonly #reach: number;

  constructor(
    readonly obstacles: readonly Box[],
    readonly robot: readonly Box[],
  ) {
    this.#reach = Math.max(...robot.map(({ centre, half }) => Math.hypot(...centre) + Math.hypot(...half)));
  }

  /** Returns a lower bound on the clearance, which is positive if and only if the pose is collision-free. */
  computeClearance(pose: Pose3): number {
    const [u, v, w] = computeRotatedAxes(pose);
    // Separating axis test, on the axes of both boxes and their pairwise cross products.
    const lines = [...AXES, u, v, w];
    for (const axis of AXES) lines.push(computeCross(axis, u), computeCross(axis, v), computeCross(axis, w));
    let minimum = Infinity;
    for (const { centre, half } of this.robot) {
      const computeAxisSeparation = (axis: number): number =>
        u[axis] * centre[0] + v[axis] * centre[1] + w[axis] * centre[2];
      const middle: Triple = [
        pose.x + computeAxisSeparation(0),
        pose.y + computeAxisSeparation(1),
        pose.z + computeAxisSeparation(2),
      ];
      for (const box of this.obstacles) {
        const centerOffset: Triple = [middle[0] - box.centre[0], middle[1] - box.centre[1], middle[2] - box.centre[2]];
        let widest = -Infinity;
        for (const line of lines) {
          const size = Math.sqrt(computeDot(line, line));
          if (size < 1e-6) continue;
          const faceAxes =
            half[0] * Math.abs(computeDot(u, line)) +
            half[1] * Math.abs(computeDot(v, line)) +
            half[2] * Math.abs(computeDot(w, line));
          const other =
            box.half[0] * Math.abs(line[0]) + box.half[1] * Math.abs(line[1]) + box.half[2] * Math.abs(line[2]);
          widest = Math.max(widest, (Math.abs(computeDot(centerOffset, line)) - faceAxes - other) / size);
          if (widest >= minimum) break;
        }
        minimum = Math.min(minimum, widest);
      }
    }
    return minimum;
  }

  /** Conservative advancement: each step is bounded by the clearance. */
  isMotionFree(from: Pose3, to: Pose3): boolean {
    const travel = computeTranslation(from, to) + this.#reach * computeRotation(from, to);
    for (let time = 0; time <= 1;) {
      const clearance = this.computeClearance(interpolatePose(from, to, time));
      if (!(clearance > CONTACT)) return false;
      time += clearance / travel;
    }
    return true;
  }
}

export function computeTranslation(a: Pose3, b: Pose3): number {
  return Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);
}

/** The angle of the shorter rotation from one pose to the other. */
export function computeRotation(a: Pose3, b: Pose3): number {
  const [sum, difference] = [1, -1].map((sign) =>
    Math.hypot(a.qx + sign * b.qx, a.qy + sign * b.qy, a.qz + sign * b.qz, a.qw + sign * b.qw),
  );
  return 4 * Math.atan2(Math.min(sum, difference), Math.max(sum, difference));
}

export function interpolatePose(a: Pose3, b: Pose3, time: number): Pose3 {
  const angle = Math.max(1e-12, computeRotation(a, b) / 2);
  const side = a.qx * b.qx + a.qy * b.qy + a.qz * b.qz + a.qw * b.qw < 0 ? -1 : 1;
  const p = Math.sin((1 - time) * angle) / Math.sin(angle);
  const q = (side * Math.sin(time * angle)) / Math.sin(angle);
  return {
    x: a.x + time * (b.x - a.x),
    y: a.y + time * (b.y - a.y),
    z: a.z + time * (b.z - a.z),
    qx: p * a.qx + q * b.qx,
    qy: p * a.qy + q * b.qy,
    qz: p * a.qz + q * b.qz,
    qw: p * a.qw + q * b.qw,
  };
}

function computeRotatedAxes({ qx, qy, qz, qw }: Pose3): Triple[] {
  return [
    [1 - 2 * (qy * qy + qz * qz), 2 * (qx * qy + qz * qw), 2 * (qx * qz - qy * qw)],
    [2 * (qx * qy - qz * qw), 1 - 2 * (qx * qx + qz * qz), 2 * (qy * qz + qx * qw)],
    [2 * (qx * qz + qy * qw), 2 * (qy * qz - qx * qw), 1 - 2 * (qx * qx + qy * qy)],
  ];
}
