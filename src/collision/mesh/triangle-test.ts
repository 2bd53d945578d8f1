// Finds the fraction of a motion interval in which a robot triangle stays clear of an obstacle triangle.
import { POSITION, SLIDE, TURN, type RigidMotion } from './rigid-motion.js';
import { norm3, type Triangles } from '../../world/mesh/triangles.js';
import { UNSET_FLOAT } from '../../geometry/unset-float.js';

/** Offset of the moving triangle in `vertices` and `edges`. */
const MOVING = 9;

/**
 * Separating-axis test. Separation along any direction is a proof, so rounding in a direction cannot hide a contact.
 * The two normals and the line between the closest edges include the maximum separation, which is the distance.
 */
export class TriangleTest {
  /** After `areSeparated` returns false: the central fraction of the interval that is proved clear. 0 for a contact. */
  clearFraction = UNSET_FLOAT;
  /** Upper bound on how far rotation moves a vertex of the moving triangle from the interval's midpoint. */
  rotationDisplacement = UNSET_FLOAT;

  /** In world orientation, relative to the fixed triangle's first vertex. Edge i leads from vertex i to the next. */
  private readonly vertices = new Float64Array(18);
  private readonly edges = new Float64Array(18);
  private readonly direction = new Float64Array(3);

  constructor(
    private readonly fixed: Triangles,
    private readonly moving: Triangles,
    private readonly motion: RigidMotion,
    public clearance: number,
  ) {}

  /** Whether the triangles at offsets `a` and `b` are proved clear throughout the interval at `s`. */
  areSeparated(a: number, b: number, s: number): boolean {
    this.loadTriangles(a, b, s);
    this.clearFraction = 0;
    if (this.isSeparatedByCrossProduct(0, 3, s) || this.isSeparatedByCrossProduct(MOVING, MOVING + 3, s)) return true;
    // These axes are redundant, but decide most pairs more cheaply than the closest edges.
    for (let i = 0; i < MOVING; i += 3) {
      for (let j = MOVING; j < 2 * MOVING; j += 3) if (this.isSeparatedByCrossProduct(i, j, s)) return true;
    }
    this.findClosestEdgeDirection();
    return this.isSeparatedAlongDirection(s);
  }

  private loadTriangles(a: number, b: number, s: number): void {
    const { fixed, moving, vertices, edges, motion } = this;
    const { intervals } = motion;
    for (let offset = 0; offset < 9; offset += 3) {
      const x = moving[b + offset];
      const y = moving[b + offset + 1];
      const z = moving[b + offset + 2];
      for (let i = 0; i < 3; i++) {
        const turned = intervals[s + i] * x + intervals[s + 3 + i] * y + intervals[s + 6 + i] * z;
        vertices[MOVING + offset + i] = turned + (intervals[s + POSITION + i] - fixed[a + i]);
        vertices[offset + i] = fixed[a + offset + i] - fixed[a + i];
      }
    }
    for (let i = 0; i < 9; i++) {
      const next = i < 6 ? i + 3 : i - 6;
      edges[i] = vertices[next] - vertices[i];
      edges[MOVING + i] = vertices[MOVING + next] - vertices[MOVING + i];
    }
    const turn = intervals[s + TURN];
    this.rotationDisplacement =
      turn &&
      turn *
        Math.max(
          motion.computeLeverArm(moving, b),
          motion.computeLeverArm(moving, b + 3),
          motion.computeLeverArm(moving, b + 6),
        );
  }

  /** Tests the axis perpendicular to edges `i` and `j`. */
  private isSeparatedByCrossProduct(i: number, j: number, s: number): boolean {
    const { edges, direction } = this;
    direction[0] = edges[i + 1] * edges[j + 2] - edges[i + 2] * edges[j + 1];
    direction[1] = edges[i + 2] * edges[j] - edges[i] * edges[j + 2];
    direction[2] = edges[i] * edges[j + 1] - edges[i + 1] * edges[j];
    return this.isSeparatedAlongDirection(s);
  }

  private isSeparatedAlongDirection(s: number): boolean {
    const { vertices, direction } = this;
    const x = direction[0];
    const y = direction[1];
    const z = direction[2];
    const a1 = x * vertices[3] + y * vertices[4] + z * vertices[5];
    const a2 = x * vertices[6] + y * vertices[7] + z * vertices[8];
    const b0 = x * vertices[9] + y * vertices[10] + z * vertices[11];
    const b1 = x * vertices[12] + y * vertices[13] + z * vertices[14];
    const b2 = x * vertices[15] + y * vertices[16] + z * vertices[17];
    const separation = Math.max(Math.min(b0, b1, b2) - Math.max(0, a1, a2), Math.min(0, a1, a2) - Math.max(b0, b1, b2));
    if (!(separation > 0)) return false;
    const length = norm3(x, y, z);
    const excessClearance = separation - this.clearance * length;
    if (!(excessClearance > 0 && length > 1e-150)) return false;

    // A turn moves no point along its own axis.
    const { intervals, axis } = this.motion;
    const slide = x * intervals[s + SLIDE] + y * intervals[s + SLIDE + 1] + z * intervals[s + SLIDE + 2];
    const offAxis = norm3(y * axis[2] - z * axis[1], z * axis[0] - x * axis[2], x * axis[1] - y * axis[0]);
    const movement = Math.abs(slide) + this.rotationDisplacement * offAxis;
    if (excessClearance >= movement) return true;
    this.clearFraction = Math.max(this.clearFraction, excessClearance / movement);
    return false;
  }

  /** Sets `direction` to the shortest line from a side of one triangle to a side of the other. */
  private findClosestEdgeDirection(): void {
    const { vertices, edges, direction } = this;
    let minSquared = Infinity;
    for (let i = 0; i < MOVING; i += 3) {
      for (let j = MOVING; j < 2 * MOVING; j += 3) {
        /* prettier-ignore */
        const
          ux = edges[i], uy = edges[i + 1], uz = edges[i + 2],
          vx = edges[j], vy = edges[j + 1], vz = edges[j + 2],
          dx = vertices[j] - vertices[i], dy = vertices[j + 1] - vertices[i + 1], dz = vertices[j + 2] - vertices[i + 2],
          uu = ux * ux + uy * uy + uz * uz, vv = vx * vx + vy * vy + vz * vz, uv = ux * vx + uy * vy + uz * vz,
          ud = ux * dx + uy * dy + uz * dz, vd = vx * dx + vy * dy + vz * dz;
        const guess = clampToUnit((ud * vv - vd * uv) / (uu * vv - uv * uv));
        const alongV = clampToUnit((guess * uv - vd) / vv);
        const alongU = clampToUnit((alongV * uv + ud) / uu);
        const x = dx + alongV * vx - alongU * ux;
        const y = dy + alongV * vy - alongU * uy;
        const z = dz + alongV * vz - alongU * uz;
        const squared = x * x + y * y + z * z;
        if (squared >= minSquared) continue;
        minSquared = squared;
        direction[0] = x;
        direction[1] = y;
        direction[2] = z;
      }
    }
  }
}

/** Maps NaN, from parallel or zero-length edges, to 0. Any point on such edges is valid. */
function clampToUnit(fraction: number): number {
  return fraction > 0 ? (fraction < 1 ? fraction : 1) : 0;
}
