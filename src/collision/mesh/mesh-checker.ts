// Collision checks of one mesh against another, at a pose and along a whole motion.
import { BOX_STRIDE, RADIUS } from './box-fit.js';
import { BoxTest } from './box-test.js';
import { getCurrentHierarchy, type Hierarchy } from './hierarchy.js';
import { RigidMotion, SLIDE, INTERVAL_STRIDE, TURN } from './rigid-motion.js';
import { TriangleTest } from './triangle-test.js';
import { norm3, type Triangles } from '../../world/mesh/triangles.js';

/** In world units. */
export interface CheckResolution {
  /** Minimum distance between the meshes in a free result. It must exceed rounding error. */
  readonly clearance: number;
  /** An interval that cannot be proved free counts as blocked once no point moves more than this within it. */
  readonly checkStep: number;
}

/**
 * An interval is bisected before descending into a box that it moves by more than this fraction of the box's radius.
 */
const MAX_DISPLACEMENT_RATIO = 0.2;
/** Translation widens a box in one direction only, so it weighs less than rotation. */
const SLIDE_WEIGHT = 0.3;
/** Poses checked first, in quarters of the motion. They reject most blocked motions before any refinement. */
const EARLY_POSES = [2, 1, 3];

/**
 * Continuous collision checking that descends both hierarchies while bisecting the motion. Each test is made at an
 * interval's midpoint and requires a clearance equal to the displacement within it, so no contact is missed. Only parts
 * that pass near each other are refined.
 */
export class MeshChecker {
  private readonly motion = new RigidMotion();
  private readonly fixed: Hierarchy;
  private readonly moving: Hierarchy;
  private readonly boxTest: BoxTest;
  private readonly triangleTest: TriangleTest;
  private readonly baseClearance: number;
  private clearance: number;
  private readonly checkStep: number;

  constructor(meshes: { readonly obstacles: Triangles; readonly robot: Triangles }, checkResolution: CheckResolution) {
    this.fixed = getCurrentHierarchy(meshes.obstacles);
    this.moving = getCurrentHierarchy(meshes.robot);
    this.baseClearance = this.clearance = checkResolution.clearance;
    this.checkStep = checkResolution.checkStep;
    this.boxTest = new BoxTest(this.fixed.boxes, this.moving.boxes, this.motion.intervals);
    this.triangleTest = new TriangleTest(meshes.obstacles, meshes.robot, this.motion, this.clearance);
  }

  /** Adds `extraClearance` to the clearance that later checks require. */
  setExtraClearance(extraClearance: number): void {
    this.triangleTest.clearance = this.clearance = this.baseClearance + extraClearance;
  }

  isPoseFree(states: Float64Array, offset: number): boolean {
    this.motion.setPose(states, offset);
    return this.isIntervalClear(0);
  }

  /** Checks the motion that `interpolateState` defines. */
  isSlideFree(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): boolean {
    this.motion.setSlide(from, fromOffset, to, toOffset);
    return this.isMotionClear();
  }

  /** A turn by a signed angle about the line along z through (`x`, `y`). */
  isOrbitFree(from: Float64Array, x: number, y: number, angle: number): boolean {
    this.motion.setOrbit(from, x, y, angle);
    return this.isMotionClear();
  }

  private isMotionClear(): boolean {
    for (let i = 0; i < EARLY_POSES.length; i++) {
      this.motion.setQuarterPose(EARLY_POSES[i]);
      if (!this.isIntervalClear(INTERVAL_STRIDE)) return false;
    }
    return this.isIntervalClear(0);
  }

  private isIntervalClear(s: number): boolean {
    return this.fixed.links.length === 0 || this.areNodesClear(0, 0, s);
  }

  /** Whether the robot's node `b` stays clear of the obstacles' node `a` in the interval at `s`. */
  private areNodesClear(a: number, b: number, s: number): boolean {
    const { fixed, moving, motion, boxTest } = this;
    const { intervals } = motion;
    const radiusB = moving.boxes[BOX_STRIDE * b + RADIUS];
    const turn = intervals[s + TURN];
    const swing = turn === 0 ? 0 : turn * (motion.computeLeverArm(moving.boxes, BOX_STRIDE * b) + radiusB);
    boxTest.margin = this.clearance + swing;
    if (boxTest.areSeparated(BOX_STRIDE * a, BOX_STRIDE * b, s)) return true;

    const linkA = fixed.links[a];
    const linkB = moving.links[b];
    if (linkA < 0 && linkB < 0) return this.areTrianglesClear(9 * ~linkA, 9 * ~linkB, s);
    const radiusA = fixed.boxes[BOX_STRIDE * a + RADIUS];
    const descendsA = linkB < 0 || (linkA >= 0 && radiusA > radiusB);
    const movement = swing + SLIDE_WEIGHT * this.getTranslationLength(s);
    if (movement > MAX_DISPLACEMENT_RATIO * (descendsA ? radiusA : radiusB) && movement > this.checkStep) {
      motion.splitInterval(s, -1, 0);
      if (!this.areNodesClear(a, b, s + INTERVAL_STRIDE)) return false;
      motion.splitInterval(s, 1, 0);
      return this.areNodesClear(a, b, s + INTERVAL_STRIDE);
    }
    return descendsA
      ? this.areNodesClear(linkA, b, s) && this.areNodesClear(linkA + 1, b, s)
      : this.areNodesClear(a, linkB, s) && this.areNodesClear(a, linkB + 1, s);
  }

  private areTrianglesClear(a: number, b: number, s: number): boolean {
    const { triangleTest, motion } = this;
    if (triangleTest.areSeparated(a, b, s)) return true;
    const { clearFraction, rotationDisplacement } = triangleTest;
    if (clearFraction === 0 || 2 * (rotationDisplacement + this.getTranslationLength(s)) <= this.checkStep)
      return false;
    motion.splitInterval(s, -1, clearFraction);
    if (!this.areTrianglesClear(a, b, s + INTERVAL_STRIDE)) return false;
    motion.splitInterval(s, 1, clearFraction);
    return this.areTrianglesClear(a, b, s + INTERVAL_STRIDE);
  }

  private getTranslationLength(s: number): number {
    const { intervals } = this.motion;
    return norm3(intervals[s + SLIDE], intervals[s + SLIDE + 1], intervals[s + SLIDE + 2]);
  }
}
