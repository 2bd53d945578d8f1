// The samples that a change requires: in freed space, in new passages, and where it disconnects the roadmap.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { Random } from '../../../core/random.js';
import { computeDistanceToBox, inflateBounds } from '../../../geometry/bounds.js';
import { fromFrame, computeNorm, toFrame, wrapAngle, type Bounds, type Point } from '../../../geometry/pose.js';
import type { PlanarSpace } from '../../../state-space/planar-space.js';
import type { WorldChange } from '../../../world/world-diff.js';
import type { CollisionScene } from '../../../collision/collision-scene.js';
import { AdaptiveSampler, MAX_SAMPLE_ATTEMPTS, type AdaptiveSettings } from '../fit/adaptive-sampler.js';
import { findBridges } from '../fit/component-bridges.js';
import { analyzeFreeSpace, type ClearancePoint } from '../fit/clearance-quadtree.js';
import { GAP_STRIDE } from '../repair-state.js';
import type { Roadmap } from '../roadmap.js';
import { FreeSpaceTiles } from './freed-tiles.js';

/** A bridge with this many samples from earlier repairs gets no more. */
const MAX_SAMPLES_AT_BRIDGE = 150;
/** A wall counts as removed if its distance grew by this fraction of the passage width. */
const WALL_TOLERANCE_RATIO = 1e-3;
const WORK_PER_SAMPLE = 10;
/** The typical work of the clearance analysis around one changed region. */
const WORK_PER_REGION = 5000;

/** Identifies a passage by a point on each side and that point's distance to a wall. */
type PassageSides = readonly number[];

export interface NewSample {
  readonly state: Float64Array;
  readonly sides?: PassageSides;
}

/** Returns the passage samples whose passage has lost a wall. */
export function findObsoleteSamples(gapSamples: Float64Array, scene: CollisionScene): Set<number> {
  const obsolete = new Set<number>();
  for (let offset = 0; offset < gapSamples.length; offset += GAP_STRIDE) {
    if (!hasWalls(scene, gapSamples, offset + 1)) obsolete.add(gapSamples[offset]);
  }
  return obsolete;
}

function hasWalls(scene: CollisionScene, sides: ArrayLike<number>, offset = 0): boolean {
  const tolerance =
    WALL_TOLERANCE_RATIO * computeNorm(sides[offset + 3] - sides[offset], sides[offset + 4] - sides[offset + 1]) +
    scene.margin;
  const hasWall = (side: number): boolean => {
    const limit = Math.max(0, sides[side + 2]) + tolerance;
    return scene.computeWallDistance(sides[side], sides[side + 1], limit) < limit;
  };
  return hasWall(offset) && hasWall(offset + 3);
}

function getPassageSides(scene: CollisionScene, point: ClearancePoint, offset: number): PassageSides {
  return [offset, -offset].flatMap((lateral) => {
    const { x, y } = fromFrame(point, 0, lateral);
    return [x, y, scene.computeWallDistance(x, y, 2 * offset)];
  });
}

export class RepairSampler extends AdaptiveSampler {
  readonly tiles: FreeSpaceTiles;
  private readonly after: CollisionScene;
  private readonly boxes: readonly Bounds[];
  /** By state, for those that are drawn in a gap. */
  private readonly sides = new Map<Float64Array, PassageSides>();
  private nearby: number[] = [];

  /** `obsolete` samples will be removed, and so cannot substitute for new ones. */
  constructor(
    private readonly roadmap: Roadmap,
    settings: AdaptiveSettings,
    change: WorldChange,
    private readonly before: CollisionScene,
    private readonly obsolete: ReadonlySet<number>,
  ) {
    super(roadmap.space as PlanarSpace, settings, new Random(settings.seed, 3 + roadmap.candidates!.count));
    this.after = this.space.validity.scene;
    this.boxes = [...change.blocked, ...change.freed];
    this.tiles = new FreeSpaceTiles(change, [before, this.after], this.halfWidth, roadmap.repairState!.coveredTiles);
  }

  /** Samples freed space and new passages. Returns undefined if the freed space alone needs more than `maxCount`. */
  *sampleChangedRegions(maxCount: number, work: WorkCounter): Steps<NewSample[] | undefined> {
    const { tiles, random, roadmap } = this;
    const perTile = tiles.opened.length > 0 ? tiles.computeSampleDensity(roadmap) * tiles.side ** 2 : 0;
    if (!(perTile * tiles.opened.length <= maxCount)) return undefined;
    let pendingCount = random.next();
    for (const { x, y } of tiles.opened) {
      if (work.isDue) yield work.take();
      work.add(1 + Math.floor(WORK_PER_SAMPLE * perTile));
      for (pendingCount += perTile; pendingCount >= 1; pendingCount--) {
        for (let tries = 0; tries < MAX_SAMPLE_ATTEMPTS; tries++) {
          const position = { x: x + tiles.side * (random.next() - 0.5), y: y + tiles.side * (random.next() - 0.5) };
          if (this.addIfFree(position, random.nextInRange(-Math.PI, Math.PI))) break;
        }
      }
    }
    if (roadmap.isAdaptive) yield* this.sampleNewPassages(work);
    return this.takeSamples();
  }

  /** Samples near the change, where the roadmap is disconnected but free space is not. */
  sampleNearbyBridges(): NewSample[] {
    const { roadmap, halfWidth, after } = this;
    const range = this.patchSize + (this.settings.turningRadius ?? 0);
    const { gapSamples } = roadmap.repairState!;
    for (const bridge of findBridges(roadmap, after, halfWidth, this.findVerticesNearChange(3 * range)).bridges) {
      if (!this.isNearChange(bridge.x, bridge.y, bridge.clearance + range)) continue;
      let existingCount = 0;
      for (let offset = 0; offset < gapSamples.length; offset += GAP_STRIDE) {
        const isAtBridge =
          computeNorm(gapSamples[offset + 1] - bridge.x, gapSamples[offset + 2] - bridge.y) < bridge.clearance + range;
        if (isAtBridge && !this.obsolete.has(gapSamples[offset])) existingCount++;
      }
      if (existingCount >= MAX_SAMPLES_AT_BRIDGE) continue;
      const [first, sides] = [this.pendingStates.length, getPassageSides(after, bridge, bridge.clearance + halfWidth)];
      this.sampleAtBridge(bridge);
      for (const state of this.pendingStates.slice(first)) this.sides.set(state, sides);
    }
    return this.takeSamples(roadmap.vertexCount >> 3);
  }

  /** Skips the sample if an equivalent one exists, as when a door reopens. */
  private addInPassage(position: Point, theta: number, passage: ClearancePoint): void {
    const { space, states } = this.roadmap;
    const state = this.createState(position, theta, 1);
    const tolerance = (passage.clearance - this.halfWidth) / 4;
    const frame = { x: state[0], y: state[1], theta: passage.theta };
    const isEquivalent = (vertex: number): boolean => {
      const offset = vertex * space.stride;
      if (space.stride > 2 && Math.abs(wrapAngle(states[offset + 2] - theta)) * passage.clearance > tolerance)
        return false;
      const { x: along, y: lateral } = toFrame(frame, states[offset], states[offset + 1]);
      return (
        Math.abs(along) <= passage.clearance / 2 &&
        Math.abs(lateral) <= tolerance &&
        (space.stride < 4 || states[offset + 3] > 0)
      );
    };
    if (!space.isFree(state, 0) || this.nearby.some(isEquivalent)) return;
    this.pendingStates.push(state);
    this.sides.set(state, getPassageSides(this.after, passage, passage.clearance));
  }

  /** Only narrow passages. Open-space samples cover the rest. */
  private *sampleNewPassages(work: WorkCounter): Steps<void> {
    const { before, after, patchSize, roadmap } = this;
    const isNew = (passage: ClearancePoint): boolean =>
      before.isSolid(passage.x, passage.y) ||
      before.computeWallDistance(passage.x, passage.y, passage.clearance) <= 0.9 * passage.clearance ||
      !hasWalls(before, getPassageSides(after, passage, passage.clearance));
    const passages: ClearancePoint[][] = [];
    for (const box of this.boxes) {
      if (work.isDue) yield work.take();
      work.add(WORK_PER_REGION);
      const [inner, outer] = [inflateBounds(box, patchSize), inflateBounds(box, 2.2 * patchSize)];
      passages.push(analyzeFreeSpace(after, this.minCellSize, () => {}, inner, outer).passages);
    }
    const gaps = passages
      .flat()
      .filter(
        (passage) =>
          passage.clearance > this.halfWidth &&
          passage.clearance < patchSize &&
          this.isNearChange(passage.x, passage.y, 1.1 * passage.clearance),
      )
      .filter(isNew);
    if (gaps.length === 0) return;
    const range = 3 * patchSize + 2 * this.space.validity.circumscribedRadius + (this.settings.turningRadius ?? 0);
    this.nearby = this.findVerticesNearChange(range).filter(
      (vertex) => !this.obsolete.has(vertex) && !roadmap.isCovered(vertex),
    );
    this.samplePassages(gaps, (position, theta, passage) => this.addInPassage(position, theta, passage));
  }

  private isNearChange(x: number, y: number, range: number): boolean {
    for (const box of this.boxes) if (computeDistanceToBox(box, x, y) <= range) return true;
    return false;
  }

  private findVerticesNearChange(range: number): number[] {
    const { states, space, vertexCount } = this.roadmap;
    const vertices: number[] = [];
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      if (this.isNearChange(states[vertex * space.stride], states[vertex * space.stride + 1], range))
        vertices.push(vertex);
    }
    return vertices;
  }

  private takeSamples(maxCount = Infinity): NewSample[] {
    return this.takeShuffled(maxCount).map((state) => ({ state, sides: this.sides.get(state) }));
  }
}
