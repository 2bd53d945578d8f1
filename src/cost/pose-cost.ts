// Pose-dependent cost factor, from obstacle proximity, the costmap and speed zones.
import type { CollisionScene } from '../collision/collision-scene.js';
import { computeCircumscribedRadius, computeHalfWidth, type Robot } from '../robot/robot.js';
import { computeBodyParts, type BodyPart } from './body-discs.js';
import { DistanceField } from './distance-field.js';
import type { SpeedZoneCost } from './speed-zone-cost.js';

/** Added to the factor per side of the robot at zero clearance. */
export const INFLATION_PENALTY = 2;
/**
 * The inner fraction of the inflation band, and its extra penalty per side: near-contact is far worse than a close
 * pass.
 */
export const INNER_BAND_RATIO = 0.1;
export const INNER_BAND_PENALTY = 8;

/** Upper bound on the factor with one side in the band, including the maximum cell cost. Speed zones multiply it. */
export const MAX_POSE_COST_FACTOR = 1.1 + 2 * INFLATION_PENALTY + INNER_BAND_PENALTY;

/**
 * Distance outside a speed zone over which its cost is smoothed, in robot half widths. Larger values make paths
 * oscillate.
 */
const ZONE_SMOOTHING_WIDTH = 0.15;

/** Returns the penalty for one side of the robot at `clearance` beyond its margin. */
export function computeInflationPenalty(clearance: number, inflation: number): number {
  if (clearance >= inflation || inflation === 0) return 0;
  const depth = Math.min(1, 1 - clearance / inflation);
  const innerDepth = Math.max(0, 1 - (1 - depth) / INNER_BAND_RATIO);
  return INFLATION_PENALTY * depth * depth + INNER_BAND_PENALTY * innerDepth * innerDepth;
}

export interface PoseCostSettings {
  /** Width of the inflation band, or 0. It begins at `margin`. */
  readonly inflation: number;
  readonly margin: number;
  /** Returns the costmap's additive term at a point. */
  readonly costmap?: (x: number, y: number) => number;
  /** It multiplies the whole factor. */
  readonly speedZoneCost?: SpeedZoneCost;
}

export class PoseCost {
  /** The `given` settings, with speed zones smoothed into `costmap`, since the optimizer needs gradients. */
  readonly settings: PoseCostSettings;
  /** Characteristic length: the robot's half width or, for a point, a fraction of the inflation. */
  readonly scale: number;
  readonly parts: readonly BodyPart[];
  /** Set by `measureClearances`. Per part: the clearance beyond the margin, and its derivatives by x, y and heading. */
  readonly clearances: Float64Array;
  /** Clearances are clamped to this value. */
  readonly maxClearance: number;
  readonly circumscribedRadius: number;
  private readonly distances: DistanceField;
  /** x, y, radius, and how far the disc reaches from the reference point, part by part. */
  private readonly discs: Float64Array;
  private readonly partEnds: Int32Array;

  /** `scenes` holds the world's scene, followed by any scenes of extra obstacles. */
  constructor(
    private readonly scenes: readonly CollisionScene[],
    private readonly robot: Robot,
    private readonly given: PoseCostSettings,
  ) {
    const { inflation, margin, costmap, speedZoneCost } = given;
    const { minX, minY, maxX, maxY } = scenes[0].freeBounds;
    // A point robot without inflation takes its scale from the world's size.
    const minScale = (maxX - minX + maxY - minY) / (computeHalfWidth(robot) + inflation > 0 ? 20_000 : 400);
    this.scale = Math.max(computeHalfWidth(robot) + margin, inflation / 4, minScale);
    const computeSmoothedCost = (x: number, y: number): number =>
      (1 + (costmap?.(x, y) ?? 0)) * speedZoneCost!.computeSmoothedFactor(x, y, ZONE_SMOOTHING_WIDTH * this.scale) - 1;
    this.settings = speedZoneCost ? { ...given, costmap: computeSmoothedCost } : given;
    this.circumscribedRadius = computeCircumscribedRadius(robot);
    this.maxClearance = Math.max(inflation, this.scale);
    this.distances = new DistanceField(
      scenes,
      this.scale / 4,
      1.001 * (this.circumscribedRadius + margin + this.maxClearance),
    );
    this.parts = computeBodyParts(robot);
    this.clearances = new Float64Array(4 * this.parts.length);
    const discs = this.parts.flatMap((part) => part.discs);
    this.discs = Float64Array.from(discs.flatMap(({ x, y, radius }) => [x, y, radius, Math.hypot(x, y) + radius]));
    let end = 0;
    this.partEnds = Int32Array.from(this.parts, (part) => (end += 4 * part.discs.length));
  }

  /** Returns a new `PoseCost` that also includes `extraScene`. */
  addScene(extraScene: CollisionScene): PoseCost {
    return new PoseCost([...this.scenes, extraScene], this.robot, this.given);
  }

  /** Whether the factor is 1 everywhere. */
  get isUniform(): boolean {
    return this.settings.inflation === 0 && this.settings.costmap === undefined;
  }

  /** At least 1. */
  computeFactor(x: number, y: number, theta: number): number {
    return this.computeFactorWithoutZones(x, y, theta) * (this.given.speedZoneCost?.at(x, y) ?? 1);
  }

  /**
   * Each side of the robot adds `INFLATION_PENALTY` times its squared depth in the band, and likewise for the inner
   * band.
   */
  computeFactorWithoutZones(x: number, y: number, theta: number): number {
    const { inflation, costmap } = this.given;
    let factor = costmap === undefined ? 1 : 1 + costmap(x, y);
    if (inflation === 0 || !this.measureClearances(x, y, theta)) return factor;
    for (let part = 0; part < this.parts.length; part++) {
      factor += this.parts[part].weight * computeInflationPenalty(this.clearances[4 * part], inflation);
    }
    return factor;
  }

  /** Fills `clearances`. Returns false without doing so if every part has at least `maxClearance`. */
  measureClearances(x: number, y: number, theta: number): boolean {
    const { distances, discs, clearances, partEnds, maxClearance } = this;
    const { margin } = this.settings;
    const central = distances.at(x, y) - margin;
    if (central - this.circumscribedRadius >= maxClearance) return false;
    const cos = Math.cos(theta);
    const sin = Math.sin(theta);
    for (let part = 0, offset = 0; part < partEnds.length; part++) {
      let minClearance = maxClearance;
      for (; offset < partEnds[part]; offset += 4) {
        if (central - discs[offset + 3] >= minClearance) continue;
        const dx = cos * discs[offset] - sin * discs[offset + 1];
        const dy = sin * discs[offset] + cos * discs[offset + 1];
        const clearance = distances.at(x + dx, y + dy) - margin - discs[offset + 2];
        if (clearance >= minClearance) continue;
        minClearance = clearance;
        clearances[4 * part + 1] = distances.gradientX;
        clearances[4 * part + 2] = distances.gradientY;
        clearances[4 * part + 3] = dx * distances.gradientY - dy * distances.gradientX;
      }
      clearances[4 * part] = minClearance;
    }
    return true;
  }
}
