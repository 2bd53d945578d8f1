// Whether a box of the robot stays clear of a box of the obstacles, by the separating-axis test.
import { AXES, HALF_EXTENTS } from './box-fit.js';
import { POSITION, SLIDE } from './rigid-motion.js';
import { UNSET_FLOAT } from '../../geometry/unset-float.js';

const { abs } = Math;

export class BoxTest {
  /** Required separation. It is a field because a floating-point argument would be heap-allocated. */
  margin = UNSET_FLOAT;

  constructor(
    private readonly fixed: Float64Array,
    private readonly moving: Float64Array,
    private readonly intervals: Float64Array,
  ) {}

  /** True proves that the box at `b` stays clear of the one at `a` while it translates through the interval at `s`. */
  areSeparated(a: number, b: number, s: number): boolean {
    const { fixed, moving, intervals, margin } = this;
    /* prettier-ignore */
    const
      // The robot's rotation, and the fixed box's axes.
      m00 = intervals[s], m10 = intervals[s + 1], m20 = intervals[s + 2],
      m01 = intervals[s + 3], m11 = intervals[s + 4], m21 = intervals[s + 5],
      m02 = intervals[s + 6], m12 = intervals[s + 7], m22 = intervals[s + 8],
      ux = fixed[a + AXES], uy = fixed[a + AXES + 1], uz = fixed[a + AXES + 2],
      vx = fixed[a + AXES + 3], vy = fixed[a + AXES + 4], vz = fixed[a + AXES + 5],
      wx = fixed[a + AXES + 6], wy = fixed[a + AXES + 7], wz = fixed[a + AXES + 8],
      a0 = fixed[a + HALF_EXTENTS], a1 = fixed[a + HALF_EXTENTS + 1], a2 = fixed[a + HALF_EXTENTS + 2],
      // The moving box, in the robot's frame.
      cx = moving[b], cy = moving[b + 1], cz = moving[b + 2],
      px = moving[b + AXES], py = moving[b + AXES + 1], pz = moving[b + AXES + 2],
      qx = moving[b + AXES + 3], qy = moving[b + AXES + 4], qz = moving[b + AXES + 5],
      rx = moving[b + AXES + 6], ry = moving[b + AXES + 7], rz = moving[b + AXES + 8],
      b0 = moving[b + HALF_EXTENTS], b1 = moving[b + HALF_EXTENTS + 1], b2 = moving[b + HALF_EXTENTS + 2],
      // From centre to centre, and the slide, in the world's frame.
      dx = m00 * cx + m01 * cy + m02 * cz + intervals[s + POSITION] - fixed[a],
      dy = m10 * cx + m11 * cy + m12 * cz + intervals[s + POSITION + 1] - fixed[a + 1],
      dz = m20 * cx + m21 * cy + m22 * cz + intervals[s + POSITION + 2] - fixed[a + 2],
      sx = intervals[s + SLIDE], sy = intervals[s + SLIDE + 1], sz = intervals[s + SLIDE + 2];

    // Along the fixed box's axis i, the offset is d‹i› and the slide s‹i›. r‹ij› is the cosine to the other's axis j.
    let x = wx * m00 + wy * m10 + wz * m20;
    let y = wx * m01 + wy * m11 + wz * m21;
    let z = wx * m02 + wy * m12 + wz * m22;
    const r20 = x * px + y * py + z * pz;
    const r21 = x * qx + y * qy + z * qz;
    const r22 = x * rx + y * ry + z * rz;
    const d2 = wx * dx + wy * dy + wz * dz;
    const s2 = wx * sx + wy * sy + wz * sz;
    if (abs(d2) - abs(s2) - margin > a2 + b0 * abs(r20) + b1 * abs(r21) + b2 * abs(r22)) return true;

    x = vx * m00 + vy * m10 + vz * m20;
    y = vx * m01 + vy * m11 + vz * m21;
    z = vx * m02 + vy * m12 + vz * m22;
    const r10 = x * px + y * py + z * pz;
    const r11 = x * qx + y * qy + z * qz;
    const r12 = x * rx + y * ry + z * rz;
    const d1 = vx * dx + vy * dy + vz * dz;
    const s1 = vx * sx + vy * sy + vz * sz;
    if (abs(d1) - abs(s1) - margin > a1 + b0 * abs(r10) + b1 * abs(r11) + b2 * abs(r12)) return true;

    // Both boxes are right-handed, so the last row is the cross product of the others.
    const r00 = r11 * r22 - r12 * r21;
    const r01 = r12 * r20 - r10 * r22;
    const r02 = r10 * r21 - r11 * r20;
    const d0 = ux * dx + uy * dy + uz * dz;
    const s0 = ux * sx + uy * sy + uz * sz;
    if (abs(d0) - abs(s0) - margin > a0 + b0 * abs(r00) + b1 * abs(r01) + b2 * abs(r02)) return true;

    // The moving box's axes, then the nine cross products. These are at most 1 long, so the margin is enough.
    /* prettier-ignore */
    const
      c00 = abs(r00), c01 = abs(r01), c02 = abs(r02),
      c10 = abs(r10), c11 = abs(r11), c12 = abs(r12),
      c20 = abs(r20), c21 = abs(r21), c22 = abs(r22);
    /* prettier-ignore */
    return (
      abs(d0 * r02 + d1 * r12 + d2 * r22) - abs(s0 * r02 + s1 * r12 + s2 * r22) - margin > b2 + a0 * c02 + a1 * c12 + a2 * c22 ||
      abs(d0 * r01 + d1 * r11 + d2 * r21) - abs(s0 * r01 + s1 * r11 + s2 * r21) - margin > b1 + a0 * c01 + a1 * c11 + a2 * c21 ||
      abs(d0 * r00 + d1 * r10 + d2 * r20) - abs(s0 * r00 + s1 * r10 + s2 * r20) - margin > b0 + a0 * c00 + a1 * c10 + a2 * c20 ||
      abs(d2 * r10 - d1 * r20) - abs(s2 * r10 - s1 * r20) - margin > a1 * c20 + a2 * c10 + b1 * c02 + b2 * c01 ||
      abs(d2 * r11 - d1 * r21) - abs(s2 * r11 - s1 * r21) - margin > a1 * c21 + a2 * c11 + b0 * c02 + b2 * c00 ||
      abs(d2 * r12 - d1 * r22) - abs(s2 * r12 - s1 * r22) - margin > a1 * c22 + a2 * c12 + b0 * c01 + b1 * c00 ||
      abs(d0 * r20 - d2 * r00) - abs(s0 * r20 - s2 * r00) - margin > a0 * c20 + a2 * c00 + b1 * c12 + b2 * c11 ||
      abs(d0 * r21 - d2 * r01) - abs(s0 * r21 - s2 * r01) - margin > a0 * c21 + a2 * c01 + b0 * c12 + b2 * c10 ||
      abs(d0 * r22 - d2 * r02) - abs(s0 * r22 - s2 * r02) - margin > a0 * c22 + a2 * c02 + b0 * c11 + b1 * c10 ||
      abs(d1 * r00 - d0 * r10) - abs(s1 * r00 - s0 * r10) - margin > a0 * c10 + a1 * c00 + b1 * c22 + b2 * c21 ||
      abs(d1 * r01 - d0 * r11) - abs(s1 * r01 - s0 * r11) - margin > a0 * c11 + a1 * c01 + b0 * c22 + b2 * c20 ||
      abs(d1 * r02 - d0 * r12) - abs(s1 * r02 - s0 * r12) - margin > a0 * c12 + a1 * c02 + b0 * c21 + b1 * c20
    );
  }
}
