// Adapts mesh checking to the planar checker interface: the robot moves in the plane, and is tested in 3-D.
import { computeNorm, toPositiveAngle, type Bounds, type Pose } from '../../geometry/pose.js';
import { getCollisionScene } from '../collision-scene.js';
import { SweepChecker } from '../sweep-checker.js';
import { MeshChecker, type CheckResolution } from './mesh-checker.js';
import type { PlanarMeshWorld } from '../../world/mesh/mesh-world.js';
import { liftPose } from '../../world/mesh/pose3.js';
import { computeMeshRadius } from '../../world/mesh/triangles.js';

export class PlanarMeshChecker extends SweepChecker {
  private readonly meshes: MeshChecker;
  private readonly bounds: Bounds;
  private readonly from = new Float64Array(7);
  private readonly to = new Float64Array(7);
  /** Extra clearance that the current motion needs from the meshes and the bounds. */
  private extraClearance = 0;

  constructor(world: PlanarMeshWorld, checkResolution: CheckResolution) {
    // The scene only provides the sampling bounds.
    super(getCollisionScene({ kind: 'polygons', bounds: world.bounds, obstacles: [] }), computeMeshRadius(world.robot));
    this.meshes = new MeshChecker(world, checkResolution);
    this.bounds = world.bounds;
  }

  isPoseFree(x: number, y: number, theta: number): boolean {
    return this.isInBounds(x, y) && this.meshes.isPoseFree(liftPose({ x, y, theta }, this.from), 0);
  }

  override isConservativelyFree(): boolean {
    return false;
  }

  protected override isRigidMotionFree(
    from: Pose,
    to: Pose,
    length: number,
    rotation: number,
    extraClearance: number,
  ): boolean {
    if (extraClearance === 0) return super.isRigidMotionFree(from, to, length, rotation, 0);
    this.meshes.setExtraClearance((this.extraClearance = extraClearance));
    const free = this.isInBounds(from.x, from.y) && super.isRigidMotionFree(from, to, length, rotation, extraClearance);
    this.meshes.setExtraClearance((this.extraClearance = 0));
    return free;
  }

  protected isSlideFree(from: Pose, to: Pose): boolean {
    return (
      this.isInBounds(to.x, to.y) && this.meshes.isSlideFree(liftPose(from, this.from), 0, liftPose(to, this.to), 0)
    );
  }

  protected isTranslationFree(from: Pose, to: Pose): boolean {
    return this.isSlideFree(from, to);
  }

  protected isRotationFree(from: Pose, to: Pose, rotation: number): boolean {
    const x = from.x + this.centerX;
    const y = from.y + this.centerY;
    const radius = computeNorm(this.centerX, this.centerY);
    const bearing = Math.atan2(-this.centerY, -this.centerX);
    // An arc reaches farthest at an end, or where it runs along an axis.
    for (let quarter = 0; quarter < 4; quarter++) {
      const angle = (quarter * Math.PI) / 2;
      const passed = toPositiveAngle(Math.sign(rotation) * (angle - bearing)) < Math.abs(rotation);
      if (passed && !this.isInBounds(x + radius * Math.cos(angle), y + radius * Math.sin(angle))) return false;
    }
    return this.isInBounds(to.x, to.y) && this.meshes.isOrbitFree(liftPose(from, this.from), x, y, rotation);
  }

  private isInBounds(x: number, y: number): boolean {
    const { minX, minY, maxX, maxY } = this.bounds;
    const margin = this.scene.margin - this.extraClearance;
    return x >= minX - margin && x <= maxX + margin && y >= minY - margin && y <= maxY + margin;
  }
}
