// A safety filter on the tracker's commands: each one must leave the robot a collision-free stop.
import { computePointDistance, wrapAngle, type Pose } from '../../geometry/pose.js';
import { slideSegment } from '../../geometry/segment.js';
import { createSceneChecker } from '../../collision/checker.js';
import { computePoseClearance } from '../../collision/endpoint-margin.js';
import { getCollisionScene, type CollisionScene } from '../../collision/collision-scene.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import { computeCircumscribedRadius, type Robot } from '../../robot/robot.js';
import type { PlanarWorld } from '../../world/world.js';
import { computeBrakingDistance } from './braking.js';
import { AT_REST, integrateCommand, isAtRest, type Motion, type State } from './dynamics.js';
import { limitCommand, type ControlOutput, type Follower } from './follower.js';

/** The robot's simulated poses until it is at rest, and the corresponding poses on the path. */
interface Rollout {
  readonly poses: Pose[];
  readonly references: Pose[];
}

type Policy = (state: State, dt: number) => ControlOutput;

/** The largest clearance that is required, as a ratio of `maxError`. */
const MAX_BUFFER_RATIO = 0.2;
/** Clearance is quantized: level 0 is twice that buffer, each level halves it, and the last one is 0. */
const LEVEL_COUNT = 9;
const RETAINED_CLEARANCE_RATIO = 0.995;
/** Seconds. A rollout with the longer step is tried first, and suffices away from obstacles. */
const COARSE_STEP = 0.1;
const MIN_STEP = 0.02;
const MAX_ROLLOUT_STEPS = 1000;

export class CollisionMonitor {
  private readonly scene: CollisionScene;
  private readonly radius: number;
  private readonly maxBuffer: number;
  private readonly checkers: ValidityChecker[] = [];

  constructor(
    world: PlanarWorld,
    private readonly robot: Robot,
    maxError: number,
  ) {
    this.scene = getCollisionScene(world);
    this.radius = computeCircumscribedRadius(robot);
    this.maxBuffer = MAX_BUFFER_RATIO * maxError;
  }

  /**
   * Returns undefined if `output.command` is safe in `state`, and otherwise a braking command.
   * `follower` is the one that produced `output`.
   */
  findOverride(
    follower: Follower,
    output: ControlOutput,
    state: State,
    previousCommand: Motion,
    dt: number,
  ): Motion | undefined {
    const { dynamics } = follower;
    if (isAtRest(output.command) && isAtRest(state.motion)) return undefined;
    const speed = Math.max(Math.abs(state.motion.speed), Math.abs(output.command.speed));
    const range = this.radius + this.maxBuffer + 2 * (speed * dt + computeBrakingDistance(speed, dynamics));
    if (this.scene.getClearanceBound(state.pose.x, state.pose.y) > range) return undefined;

    const start = { pose: this.findFreePose(state.pose, output.reference), motion: state.motion };
    const simulateStop = (command: Motion, policy: Policy, step: number): Rollout => {
      const rollout = { poses: [start.pose], references: [output.reference] };
      let next = integrateCommand(start, command, dt, dynamics);
      for (let count = 0; count < MAX_ROLLOUT_STEPS; count++) {
        const control = policy({ pose: next.pose, motion: command }, step);
        rollout.poses.push(next.pose);
        rollout.references.push(control.reference);
        if (isAtRest(next.motion) && isAtRest(control.command)) break;
        command = control.command;
        next = integrateCommand(next, command, step, dynamics, step / 4);
      }
      return rollout;
    };
    const createPathStop = (): Policy => {
      const clone = follower.clone();
      clone.braking = 'hard';
      return (each, step) => clone.computeCommand(each, step);
    };
    const coarse = simulateStop(output.command, createPathStop(), Math.max(dt, COARSE_STEP));
    if (this.isFree(coarse.poses, 1)) return undefined;
    const step = Math.max(dt, MIN_STEP);
    const { poses, references } = dt >= COARSE_STEP ? coarse : simulateStop(output.command, createPathStop(), step);
    // The stop must keep half of the path's own clearance. A robot that is already closer must lose no more.
    const requiredLevel = Math.min(this.findLevel(references) + 1, LEVEL_COUNT - 1);
    if (this.isFree([start.pose], requiredLevel) ? this.isFree(poses, requiredLevel) : this.isClearanceRetained(poses))
      return undefined;

    // Of a stop along the path, and stops along fixed arcs, the first with the most clearance is taken.
    const maxCurvature = 1 / (dynamics.turningRadius ?? this.radius + this.maxBuffer);
    const curvatures = dynamics.drive === 'omni' || start.motion.speed === 0 ? [] : [maxCurvature, -maxCurvature];
    const arcStops = [previousCommand.curvature, ...curvatures].map((curvature): (() => Policy) => {
      const target = { ...AT_REST, slip: previousCommand.slip, curvature };
      return () =>
        ({ motion }, duration) => ({ ...output, command: limitCommand(motion, target, duration, dynamics) });
    });
    let best = { level: Infinity, command: AT_REST };
    for (const createPolicy of [createPathStop, ...arcStops]) {
      const { command } = createPolicy()({ pose: start.pose, motion: previousCommand }, dt);
      const level = this.findLevel(simulateStop(command, createPolicy(), step).poses);
      if (level < best.level) best = { level, command };
      if (level <= requiredLevel) break;
    }
    return best.command;
  }

  /** Noise can put the estimate inside an obstacle. It is then moved toward `reference` until it is free. */
  private findFreePose(pose: Pose, reference: Pose): Pose {
    const rotation = wrapAngle(reference.theta - pose.theta);
    for (const ratio of [0, 0.25, 0.5, 0.75, 1]) {
      const candidate = {
        x: pose.x + ratio * (reference.x - pose.x),
        y: pose.y + ratio * (reference.y - pose.y),
        theta: pose.theta + ratio * rotation,
      };
      if (this.isFree([candidate], LEVEL_COUNT - 1)) return candidate;
    }
    return pose;
  }

  /** Returns the first level at which the sweep through `poses` is free, or `LEVEL_COUNT` if it collides. */
  private findLevel(poses: readonly Pose[]): number {
    let level = 0;
    while (level < LEVEL_COUNT && !this.isFree(poses, level)) level++;
    return level;
  }

  private isFree(poses: readonly Pose[], level: number): boolean {
    const margin = level === LEVEL_COUNT - 1 ? 0 : (2 * this.maxBuffer) / 2 ** level;
    const checker = (this.checkers[level] ??= createSceneChecker(this.scene, this.robot, margin));
    return isSweepFree(checker, poses);
  }

  /** The clearance is not quantized here, or a robot could creep from level to level until it touches. */
  private isClearanceRetained(poses: readonly Pose[]): boolean {
    const clearance = computePoseClearance(this.scene, this.robot, poses[0], this.maxBuffer);
    return isSweepFree(createSceneChecker(this.scene, this.robot, RETAINED_CLEARANCE_RATIO * clearance), poses);
  }
}

function isSweepFree(checker: ValidityChecker, poses: readonly Pose[]): boolean {
  return poses.every((pose, index) => {
    if (index === 0) return checker.isPoseFree(pose.x, pose.y, pose.theta);
    const previous = poses[index - 1];
    const isSame = computePointDistance(previous, pose) === 0 && previous.theta === pose.theta;
    return isSame || checker.isSegmentFree(slideSegment(previous, pose));
  });
}
