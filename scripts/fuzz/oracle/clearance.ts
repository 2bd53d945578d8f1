// A robot's clearance at a pose, and its continuous collision check along a motion.
import type { Pose, Robot, Vertex } from '../../../src/index.js';
import type { Motion } from './kinematics.js';
import { isInsideRing, type ObstacleSet } from './obstacle-set.js';

export const WALL_SIZE = 5;
/**
 * Clearance below this is a contact. It is well above the oracle's rounding error, and well below the library's margin.
 */
export const CONTACT = 1e-12;

/** A time in a motion, and the robot's frame at that time. */
interface Frame {
  readonly time: number;
  readonly x: number;
  readonly y: number;
  readonly cos: number;
  readonly sin: number;
}

export class Clearance {
  /** A disc is one vertex, inflated by `radius`. */
  readonly corners: readonly Vertex[];
  readonly radius: number;
  readonly circumscribedRadius: number;
  readonly #everyWall: readonly number[];

  constructor(
    readonly obstacleSet: ObstacleSet,
    robot: Robot,
  ) {
    this.corners = 'footprint' in robot ? robot.footprint : [[0, 0]];
    this.radius = 'radius' in robot ? robot.radius : 0;
    this.circumscribedRadius = computeCircumscribedRadius(robot);
    this.#everyWall = Array.from({ length: obstacleSet.walls.length / WALL_SIZE }, (_, wall) => wall * WALL_SIZE);
  }

  /** The distance from the robot to the nearest obstacle. At most 0 in a collision. */
  at(pose: Pose): number {
    const { corners, obstacleSet } = this;
    const { walls, isSolid } = obstacleSet;
    const frame = createFrame(this.#toLocalFrame(pose), 0);
    if (isSolid?.(computeWorldX(frame, corners[0]), computeWorldY(frame, corners[0]))) return 0;
    let minimum = Infinity;
    for (const wall of this.#everyWall) {
      if (this.#estimateClearance(wall, frame) >= minimum) continue;
      const ax = computeLocalX(frame, walls, wall);
      const ay = computeLocalY(frame, walls, wall);
      if (isSolid && isInsideRing(corners, ax, ay)) return 0;
      const distance = this.#computeOutlineDistance(
        ax,
        ay,
        computeLocalX(frame, walls, wall + 2),
        computeLocalY(frame, walls, wall + 2),
      );
      minimum = Math.min(minimum, distance - walls[wall + 4] - this.radius);
    }
    return minimum;
  }

  /** A time at which a motion from a free pose is within `margin` of an obstacle, if there is one. */
  findContact(from: Pose, motion: Motion, margin = 0): number | undefined {
    const start = this.#toLocalFrame(from);
    const { length, turnRate, turnAcceleration, acceleration } = motion;
    const { walls } = this.obstacleSet;
    const angularTerm = turnRate ** 2 + turnAcceleration;

    // Over a time interval, a point deviates from its chord by at most its acceleration × time² / 8. A wall that
    // is farther than that from the chords is cleared in one step; for the others the interval is bisected.
    const searchInterval = (first: Frame, last: Frame, near: readonly number[]): number | undefined => {
      const span = last.time - first.time;
      const middle = createFrame(motion.at(start, first.time + span / 2), first.time + span / 2);
      const candidateWalls: number[] = [];
      for (const wall of near) {
        if (this.#estimateClearance(wall, middle) > (length * span) / 2 + margin + CONTACT) continue;
        let maxDeviation = acceleration;
        if (this.corners.length > 1) {
          const lever = Math.max(
            this.circumscribedRadius,
            computeMaxEndpointDistance(walls, wall, middle) + length * span,
          );
          maxDeviation += 2 * turnRate * length + angularTerm * lever;
        }
        maxDeviation *= span ** 2 / 8;
        const distance = this.#computeChordDistance(wall, first, last) - margin;
        if (distance > maxDeviation + CONTACT) continue;
        if (maxDeviation < CONTACT || distance < -maxDeviation) return middle.time;
        candidateWalls.push(wall);
      }
      return candidateWalls.length === 0
        ? undefined
        : (searchInterval(first, middle, candidateWalls) ?? searchInterval(middle, last, candidateWalls));
    };
    return searchInterval(createFrame(motion.at(start, 0), 0), createFrame(motion.at(start, 1), 1), this.#everyWall);
  }

  #toLocalFrame({ x, y, theta }: Pose): Pose {
    return { x: x - this.obstacleSet.zero.x, y: y - this.obstacleSet.zero.y, theta };
  }

  /** Clearance of the robot's bounding circle. */
  #estimateClearance(wall: number, { x, y }: Frame): number {
    const { walls } = this.obstacleSet;
    const squared = toLineSquared(x, y, walls[wall], walls[wall + 1], walls[wall + 2], walls[wall + 3]);
    return Math.sqrt(squared) - walls[wall + 4] - this.circumscribedRadius;
  }

  /**
   * First contact is between a vertex of one shape and an edge of the other. Vertex paths are approximated by chords.
   */
  #computeChordDistance(wall: number, first: Frame, last: Frame): number {
    const { walls } = this.obstacleSet;
    let distance = Infinity;
    for (const corner of this.corners) {
      const between = computeSegmentDistance(
        computeWorldX(first, corner),
        computeWorldY(first, corner),
        computeWorldX(last, corner),
        computeWorldY(last, corner),
        walls[wall],
        walls[wall + 1],
        walls[wall + 2],
        walls[wall + 3],
      );
      distance = Math.min(distance, between);
    }
    for (let end = wall; end <= wall + 2 && this.corners.length > 1; end += 2) {
      const x = computeLocalX(first, walls, end);
      const y = computeLocalY(first, walls, end);
      distance = Math.min(
        distance,
        this.#computeOutlineDistance(x, y, computeLocalX(last, walls, end), computeLocalY(last, walls, end)),
      );
    }
    return distance - walls[wall + 4] - this.radius;
  }

  /** Distance from a segment, in the robot's frame, to the footprint outline. */
  #computeOutlineDistance(ax: number, ay: number, bx: number, by: number): number {
    const { corners } = this;
    let distance = Infinity;
    for (let i = 0, j = corners.length - 1; i < corners.length; j = i++) {
      distance = Math.min(
        distance,
        computeSegmentDistance(ax, ay, bx, by, corners[i][0], corners[i][1], corners[j][0], corners[j][1]),
      );
    }
    return distance;
  }
}

export function computeCircumscribedRadius(robot: Robot): number {
  return 'radius' in robot ? robot.radius : Math.max(...robot.footprint.map(([x, y]) => Math.hypot(x, y)));
}

function createFrame({ x, y, theta }: Pose, time: number): Frame {
  return { time, x, y, cos: Math.cos(theta), sin: Math.sin(theta) };
}

const computeWorldX = (frame: Frame, corner: Vertex): number => frame.x + frame.cos * corner[0] - frame.sin * corner[1];
const computeWorldY = (frame: Frame, corner: Vertex): number => frame.y + frame.sin * corner[0] + frame.cos * corner[1];
const computeLocalX = ({ x, y, cos, sin }: Frame, walls: Float64Array, end: number): number =>
  cos * (walls[end] - x) + sin * (walls[end + 1] - y);
const computeLocalY = ({ x, y, cos, sin }: Frame, walls: Float64Array, end: number): number =>
  cos * (walls[end + 1] - y) - sin * (walls[end] - x);

function computeMaxEndpointDistance(walls: Float64Array, wall: number, { x, y }: Frame): number {
  const first = (walls[wall] - x) ** 2 + (walls[wall + 1] - y) ** 2;
  return Math.sqrt(Math.max(first, (walls[wall + 2] - x) ** 2 + (walls[wall + 3] - y) ** 2));
}

function toLineSquared(x: number, y: number, ax: number, ay: number, bx: number, by: number): number {
  const dx = bx - ax;
  const dy = by - ay;
  const ratio = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
  return (x - ax - ratio * dx) ** 2 + (y - ay - ratio * dy) ** 2;
}

// prettier-ignore
function computeSegmentDistance(
  ax: number, ay: number, bx: number, by: number, cx: number, cy: number, dx: number, dy: number,
): number {
  let minimum = Math.min(
    toLineSquared(ax, ay, cx, cy, dx, dy), toLineSquared(bx, by, cx, cy, dx, dy),
    toLineSquared(cx, cy, ax, ay, bx, by), toLineSquared(dx, dy, ax, ay, bx, by),
  );
  const sideOfC = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
  const sideOfD = (bx - ax) * (dy - ay) - (by - ay) * (dx - ax);
  if (sideOfC * sideOfD < 0) {
    // The intersection is measured like any other point, since signs are unreliable for collinear segments.
    const ratio = sideOfC / (sideOfC - sideOfD);
    minimum = Math.min(minimum, toLineSquared(cx + ratio * (dx - cx), cy + ratio * (dy - cy), ax, ay, bx, by));
  }
  return minimum < CONTACT ** 2 ? 0 : Math.sqrt(minimum);
}
