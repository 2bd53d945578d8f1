// Collision checks for a polygon robot. Lines, arcs and turns are exact; slides and clothoids are conservative.
import { isPointInPolygon } from '../geometry/contact.js';
import { computeNorm, type Pose, type Vertex } from '../geometry/pose.js';
import type { CollisionScene } from './collision-scene.js';
import { computeCircumscribedRadius, type Robot } from '../robot/robot.js';
import { SweepChecker } from './sweep-checker.js';
import { WALL_STRIDE } from './walls.js';

/** A slide may be rejected if its clearance is below this fraction of the circumscribed radius. */
const SLIDE_MARGIN = 1e-4;

/**
 * Two polygons first touch at a vertex of one and an edge of the other. So a sweep tests each robot vertex's trajectory
 * against the walls, and each wall vertex's trajectory in the robot frame against the robot's edges.
 */
export class FootprintChecker extends SweepChecker {
  // Vertices as x0, y0, x1, y1, …: in the robot frame, then at the start and end of the current subsegment.
  private readonly shape: Float64Array;
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(
    scene: CollisionScene,
    private readonly footprint: readonly Vertex[],
    margin = 0,
  ) {
    super(scene, computeCircumscribedRadius({ footprint }), margin);
    this.shape = Float64Array.from(footprint.flat());
    this.before = new Float64Array(this.shape.length);
    this.after = new Float64Array(this.shape.length);
  }

  override get robot(): Robot {
    return { footprint: this.footprint };
  }

  isPoseFree(x: number, y: number, theta: number): boolean {
    const { scene, test, before } = this;
    if (scene.getClearanceBound(x, y) > this.circumscribedRadius + this.contactDistance) return !scene.isSolid(x, y);
    this.transformFootprint(theta, 0, 0);
    const end = this.findWalls(x, y, before, this.contactDistance);
    const walls = this.scene.walls.found;
    for (let offset = 0; offset < end; offset += WALL_STRIDE) {
      test.setTrace(walls[offset] - x, walls[offset + 1] - y, walls[offset + 2] - x, walls[offset + 3] - y);
      test.clearance = this.contactDistance + walls[offset + 4];
      if (this.hasEdgeContact(false) || isPointInPolygon(before, test.fromX, test.fromY)) return false;
    }
    // No wall intersects the robot, so it is entirely free or entirely inside an obstacle; one vertex decides.
    return !scene.isSolid(x + before[0], y + before[1]);
  }

  protected isSlideFree(from: Pose, to: Pose, length: number, rotation: number): boolean | 'undecided' {
    // The rigid rotation between the same poses has the same headings, and deviates from the slide by at most this: up
    // to a quarter circle, an arc stays within chord × angle / 7 of its chord.
    const deviation = (length * Math.abs(rotation)) / 7;
    if (this.isRigidMotionFree(from, to, length, rotation, deviation)) return true;
    if (2 * deviation <= SLIDE_MARGIN * this.circumscribedRadius + this.scene.margin) return false;
    return this.isPoseFree((from.x + to.x) / 2, (from.y + to.y) / 2, from.theta + rotation / 2) && 'undecided';
  }

  protected isTranslationFree(from: Pose, to: Pose, clearance: number): boolean {
    const { test, before, after } = this;
    const moveX = to.x - from.x;
    const moveY = to.y - from.y;
    this.transformFootprint(from.theta, 0, 0);
    for (let corner = 0; corner < before.length; corner += 2) {
      after[corner] = before[corner] + moveX;
      after[corner + 1] = before[corner + 1] + moveY;
    }
    const end = this.findWalls(from.x, from.y, after, clearance);
    const walls = this.scene.walls.found;
    for (let offset = 0; offset < end; offset += WALL_STRIDE) {
      test.setSegment(
        walls[offset] - from.x,
        walls[offset + 1] - from.y,
        walls[offset + 2] - from.x,
        walls[offset + 3] - from.y,
      );
      test.clearance = clearance + walls[offset + 4];
      for (let corner = 0; corner < before.length; corner += 2) {
        test.setTrace(before[corner], before[corner + 1], after[corner], after[corner + 1]);
        if (test.doesLineTouch()) return false;
      }
      test.setTrace(test.ax, test.ay, test.ax - moveX, test.ay - moveY);
      if (this.hasEdgeContact(false)) return false;
    }
    return true;
  }

  protected isRotationFree(from: Pose, _to: Pose, rotation: number, clearance: number): boolean {
    const { test, before, after, centerX, centerY } = this;
    const cos = Math.cos(rotation);
    const sin = Math.sin(rotation);
    this.transformFootprint(from.theta, -centerX, -centerY);
    for (let corner = 0; corner < before.length; corner += 2) {
      after[corner] = cos * before[corner] - sin * before[corner + 1];
      after[corner + 1] = sin * before[corner] + cos * before[corner + 1];
    }
    // Sagitta of the farthest vertex's arc.
    const sagitta = ((computeNorm(centerX, centerY) + this.circumscribedRadius) * rotation * rotation) / 8;
    const end = this.findWalls(from.x + centerX, from.y + centerY, after, clearance + sagitta);
    // Arc tests run counter-clockwise.
    const first = rotation > 0 ? before : after;
    const last = rotation > 0 ? after : before;
    const walls = this.scene.walls.found;
    for (let offset = 0; offset < end; offset += WALL_STRIDE) {
      const x = walls[offset] - from.x - centerX;
      const y = walls[offset + 1] - from.y - centerY;
      test.setSegment(x, y, walls[offset + 2] - from.x - centerX, walls[offset + 3] - from.y - centerY);
      test.clearance = clearance + walls[offset + 4];
      for (let corner = 0; corner < before.length; corner += 2) {
        test.setTrace(first[corner], first[corner + 1], last[corner], last[corner + 1]);
        if (test.doesArcTouch()) return false;
      }
      if (rotation > 0) test.setTrace(cos * x + sin * y, cos * y - sin * x, x, y);
      else test.setTrace(x, y, cos * x + sin * y, cos * y - sin * x);
      if (this.hasEdgeContact(true)) return false;
    }
    return true;
  }

  /** Fills `before` with the corners at a heading, about a reference point at (`x`, `y`). */
  private transformFootprint(theta: number, x: number, y: number): void {
    const { shape, before } = this;
    const cos = Math.cos(theta);
    const sin = Math.sin(theta);
    for (let corner = 0; corner < shape.length; corner += 2) {
      before[corner] = x + (cos * shape[corner] - sin * shape[corner + 1]);
      before[corner + 1] = y + (sin * shape[corner] + cos * shape[corner + 1]);
    }
  }

  private hasEdgeContact(curved: boolean): boolean {
    const { test, before } = this;
    for (let b = 0, a = before.length - 2; b < before.length; a = b, b += 2) {
      test.setSegment(before[a], before[a + 1], before[b], before[b + 1]);
      if (curved ? test.doesArcTouch() : test.doesLineTouch()) return true;
    }
    return false;
  }

  /** Finds the walls within `range` of the bounding box of `before` and `other`, whose origin is at (`x`, `y`). */
  private findWalls(x: number, y: number, other: Float64Array, range: number): number {
    const { before } = this;
    let minX = Infinity;
    let minY = Infinity;
    let maxX = -Infinity;
    let maxY = -Infinity;
    for (let corner = 0; corner < before.length; corner += 2) {
      minX = Math.min(minX, before[corner], other[corner]);
      maxX = Math.max(maxX, before[corner], other[corner]);
      minY = Math.min(minY, before[corner + 1], other[corner + 1]);
      maxY = Math.max(maxY, before[corner + 1], other[corner + 1]);
    }
    return this.scene.walls.search(x + minX - range, y + minY - range, x + maxX + range, y + maxY + range);
  }
}
