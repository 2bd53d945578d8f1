// Speed-zone cost: the time lost in zones, expressed as the length drivable in that time.
import type { Segment } from '../geometry/segment.js';
import type { MotionLimits } from '../robot/motion-limits.js';
import type { PlanarWorld } from '../world/world.js';
import { getSpeedField, type SpeedField } from '../collision/speed-field.js';
import type { CostModel } from './cost-model.js';

/** Cap on the slowdown factor, so that searches can bound step costs. It matches a mask's minimum speed, 1%. */
const MAX_SLOWDOWN = 100;
/** Placeholder for an unknown top speed: lower than any absolute limit, so only relative limits apply. */
const UNKNOWN_SPEED = 2 ** -200;

/** Returns undefined if no zone slows the robot. Without `maxSpeed`, only zones with a `share` apply. */
export function createSpeedZoneCost(
  world: PlanarWorld,
  maxSpeed: number | undefined,
  { maxAcceleration = Infinity, maxBraking = maxAcceleration }: Partial<MotionLimits> = {},
): SpeedZoneCost | undefined {
  const field = getSpeedField(world);
  const speedZoneCost =
    field && new SpeedZoneCost(field, maxSpeed ?? UNKNOWN_SPEED, (1 / maxAcceleration + 1 / maxBraking) / 2);
  return speedZoneCost && speedZoneCost.maxFactor > 1 ? speedZoneCost : undefined;
}

export class SpeedZoneCost {
  readonly maxFactor: number;
  /** Multiplies all zone costs. See `runWithWeight`. */
  private weight = 1;

  /** `inertia` is the seconds that it takes to change speed by 1: the mean of speeding up and braking. */
  constructor(
    private readonly field: SpeedField,
    private readonly topSpeed: number,
    private readonly inertia: number,
  ) {
    this.maxFactor = this.computeFactor(field.getMinSpeed(topSpeed));
  }

  /** The factor, at least 1, by which driving at a point takes longer. */
  at(x: number, y: number): number {
    return this.computeFactor(this.field.getSpeed(x, y, this.topSpeed));
  }

  /** Like `at`, but decays to 1 over `width` outside a zone, so that a gradient exists. */
  computeSmoothedFactor(x: number, y: number, width: number): number {
    let factor = 1;
    this.field.forEachNearbyZone(x, y, width, this.topSpeed, (speed, zoneDistance) => {
      factor = Math.max(factor, 1 + (this.computeFactor(speed) - 1) * (1 - zoneDistance / width) ** 2);
    });
    return factor;
  }

  /**
   * Returns the cost that zones add to `segment`. `computeIntervalCost` gives the zone-free cost between two fractions.
   * Zone boundaries are intersected exactly, so a path cannot exploit sampling gaps.
   */
  computeAddedCost(segment: Segment, computeIntervalCost: (begin: number, end: number) => number): number {
    const { field, topSpeed } = this;
    if (!field.isNear(segment)) return 0;
    let added = 0;
    let before = field.getSpeed(segment.from.x, segment.from.y, topSpeed);
    for (const { begin, end, speed } of field.splitByLimit(segment, topSpeed)) {
      if (speed < topSpeed) added += (this.computeFactor(speed) - 1) * computeIntervalCost(begin, end);
      added += this.computeTransitionCost(before, speed);
      before = speed;
    }
    return added + this.computeTransitionCost(before, field.getSpeed(segment.to.x, segment.to.y, topSpeed));
  }

  /** What zones add to the length of segments. */
  computeAddedLength(segments: readonly Segment[]): number {
    return segments.reduce(
      (sum, each) => sum + this.computeAddedCost(each, (begin, end) => each.length * (end - begin)),
      0,
    );
  }

  /** Runs `action` with every loss multiplied by `weight`, in all the costs that are built on this. */
  runWithWeight<Result>(weight: number, action: () => Result): Result {
    this.weight = weight;
    try {
      return action();
    } finally {
      this.weight = 1;
    }
  }

  /** Returns a cost model that adds speed-zone costs to another model's lower bound. */
  wrapCostModel({ computeLowerBound }: CostModel): CostModel {
    const computeCost = (segments: readonly Segment[]): number =>
      segments.reduce((sum, segment) => {
        const baseCost = computeLowerBound([segment]);
        return sum + baseCost + this.computeAddedCost(segment, (begin, end) => baseCost * (end - begin));
      }, 0);
    return { computeCost, computeLowerBound, dependsOnPose: true };
  }

  private computeFactor(speed: number): number {
    return 1 + this.weight * (Math.min(MAX_SLOWDOWN, this.topSpeed / speed) - 1);
  }

  /** Cost of the speed change at a zone boundary, which takes place on the faster side. */
  private computeTransitionCost(a: number, b: number): number {
    return (this.weight * this.topSpeed * this.inertia * (a - b) ** 2) / (2 * Math.max(a, b));
  }
}
