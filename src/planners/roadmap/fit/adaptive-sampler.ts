// Adaptive sampling for a roadmap without `samples`: the count and the density follow from the world and the robot.
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { Random } from '../../../core/random.js';
import { computeVertexBounds, fromFrame, wrapAngle, type Point } from '../../../geometry/pose.js';
import type { PlanarSpace } from '../../../state-space/planar-space.js';
import type { Roadmap } from '../roadmap.js';
import { findBridges } from './component-bridges.js';
import { analyzeFreeSpace, type ClearancePoint, type QuadtreeCell } from './clearance-quadtree.js';

/** The maximum sample count. Passages may use half, and open space slightly less. */
export const MAX_ADAPTIVE_SAMPLES = 200_000;
/** Samples per robot-sized patch of open space. The square root term cheaply gives a small area more. */
const SAMPLES_PER_PATCH = 1.5;
const SAMPLES_PER_SQRT_PATCH = 250;
const MAX_SQRT_TERM = 5000;
/**
 * The minimum count. An edge with costs takes several times as long, and post-processing compensates for fewer samples.
 */
const MIN_SAMPLES = 4000;
const MIN_SAMPLES_WITH_COSTS = 1500;
export const MAX_SAMPLE_ATTEMPTS = 12;
const SAMPLES_PER_BRIDGE = 24;

/** What the samples depend on besides the space. */
export interface AdaptiveSettings {
  readonly seed: number;
  readonly margin?: number;
  readonly turningRadius?: number;
}

/** Reads only the connectivity of a roadmap, so every spanner gets the same samples. */
export class AdaptiveSampler {
  protected readonly halfWidth: number;
  /** The side lengths of the smallest quadtree cell, and of a robot-sized patch. */
  protected readonly minCellSize: number;
  protected readonly patchSize: number;
  private readonly extent: number;
  /** The robot's center in its own frame. This point is placed at each sampled position. */
  private readonly robotCenter: Point;
  protected pendingStates: Float64Array[] = [];
  private minComponentCount = Infinity;
  private idleRounds = 0;

  constructor(
    protected readonly space: PlanarSpace,
    protected readonly settings: AdaptiveSettings,
    protected readonly random = new Random(settings.seed, 2),
  ) {
    const { robot } = space;
    const { minX, minY, maxX, maxY } = computeVertexBounds('footprint' in robot ? robot.footprint : [[0, 0]]);
    this.halfWidth =
      ('radius' in robot ? robot.radius : Math.min(maxX - minX, maxY - minY) / 2) + (settings.margin ?? 0);
    this.robotCenter = { x: (minX + maxX) / 2, y: (minY + maxY) / 2 };
    const { freeBounds: free, maxUnsplitLength } = space.validity.scene;
    this.extent = Math.max(free.maxX - free.minX, free.maxY - free.minY);
    // For a tiny robot, use the size of the world's features, which `maxUnsplitLength` reflects.
    this.minCellSize = Math.max(
      1.5 * this.halfWidth,
      Math.min(maxUnsplitLength / 16, this.extent / 128),
      this.extent / 2048,
    );
    this.patchSize = Math.max(3 * this.halfWidth, maxUnsplitLength / 16);
  }

  /** Samples the passages and the open space. */
  sampleInitial(control: BuildControl): Float64Array {
    const { space, extent, random, pendingStates } = this;
    const { cells, passages } = analyzeFreeSpace(space.validity.scene, this.minCellSize, (area) =>
      reportProgress(control, 'finding passages', Math.floor((100 * area) / extent ** 2), 100),
    );
    this.samplePassages(passages);
    const minCount = space.stride > 3 ? MIN_SAMPLES_WITH_COSTS : MIN_SAMPLES;
    this.#sampleOpenSpace(cells, minCount);
    // The quadtree misses free regions smaller than its cells.
    for (let attempts = 100 * minCount; attempts > 0 && pendingStates.length < minCount; attempts--) {
      const state = new Float64Array(space.stride);
      space.sample(random, state, 0);
      if (space.isFree(state, 0)) pendingStates.push(state);
    }
    return this.#takeStates(MAX_ADAPTIVE_SAMPLES);
  }

  /**
   * Samples where the roadmap is disconnected but free space is not. Returns none once the component count stops
   * falling.
   */
  sampleBridges(roadmap: Roadmap): Float64Array {
    const { bridges, componentCount } = findBridges(roadmap, this.space.validity.scene, this.halfWidth);
    this.idleRounds = componentCount < this.minComponentCount ? 0 : this.idleRounds + 1;
    this.minComponentCount = Math.min(componentCount, this.minComponentCount);
    if (this.idleRounds < 2) for (const bridge of bridges) this.sampleAtBridge(bridge);
    return this.#takeStates(Math.min(roadmap.vertexCount >> 3, MAX_ADAPTIVE_SAMPLES - roadmap.vertexCount));
  }

  protected sampleAtBridge(bridge: ClearancePoint): void {
    const { random, halfWidth } = this;
    for (
      let attempts = 0, added = 0;
      attempts < SAMPLES_PER_BRIDGE * MAX_SAMPLE_ATTEMPTS && added < SAMPLES_PER_BRIDGE;
      attempts++
    ) {
      const spread = 4 * (bridge.clearance + halfWidth) * random.nextLogUniform(16);
      const position = fromFrame(bridge, random.nextInRange(-1, 1) * spread, (random.nextInRange(-1, 1) * spread) / 3);
      added += +this.addIfFree(position, this.#sampleHeadingNear(bridge.theta));
    }
  }

  /**
   * Samples the centerline of every door and corridor at both headings. A narrow one also gets straight approach poses.
   */
  protected samplePassages(
    gaps: ClearancePoint[],
    onPosition: (position: Point, theta: number, passage: ClearancePoint) => void = (position, theta) =>
      this.addIfFree(position, theta, 1),
  ): void {
    const { space, halfWidth, patchSize, pendingStates } = this;
    const { scene, circumscribedRadius } = space.validity;
    const boxes = new Set<string>();
    const markIfUnvisited = ({ x, y }: Point, { clearance, theta }: ClearancePoint): boolean => {
      const side = 2 ** Math.round(Math.log2(clearance));
      const box = `${side} ${Math.floor(x / side)} ${Math.floor(y / side)} ${Math.round((4 * theta) / Math.PI) & 3}`;
      return boxes.size < boxes.add(box).size;
    };
    const addBothHeadings = (position: Point, passage: ClearancePoint): void => {
      if (pendingStates.length > MAX_ADAPTIVE_SAMPLES / 2) return;
      // A robot that is wider than it is long may have to pass sideways.
      const theta = space.isFree(this.createState(passage, passage.theta), 0)
        ? passage.theta
        : passage.theta + Math.PI / 2;
      onPosition(position, theta, passage);
      if (space.stride > 2) onPosition(position, theta + Math.PI, passage);
    };
    const minClearance = Math.max(halfWidth, patchSize / 1000);
    const isClear = ({ x, y, clearance }: ClearancePoint): boolean =>
      scene.computeWallDistance(x, y, clearance) > 0.9 * clearance;
    const passages = gaps
      .filter(({ clearance }) => clearance > minClearance && clearance < 3 * patchSize)
      .sort((a, b) => a.clearance - b.clearance)
      .filter((passage) => isClear(passage) && markIfUnvisited(passage, passage));
    for (const passage of passages) addBothHeadings(passage, passage);
    for (const passage of passages.filter(({ clearance }) => clearance < patchSize)) {
      const approachDistance = passage.clearance + circumscribedRadius + (this.settings.turningRadius ?? 0) / 2;
      for (const ahead of [passage.clearance, -passage.clearance, approachDistance, -approachDistance]) {
        const position = fromFrame(passage, ahead, 0);
        if (markIfUnvisited(position, passage)) addBothHeadings(position, passage);
      }
    }
  }

  /**
   * Samples uniformly within `patchSize` of the walls, and more sparsely farther away. Half align with the nearest
   * wall.
   */
  #sampleOpenSpace(squares: QuadtreeCell[], minCount: number): void {
    const { random, space, patchSize } = this;
    const countPatches = ({ side, clearance }: QuadtreeCell): number =>
      clearance + side / 2 > this.halfWidth ? (side * side) / (patchSize * Math.max(patchSize, clearance)) : 0;
    const patches = squares.reduce((sum, square) => sum + countPatches(square), 0);
    const targetCount =
      Math.min(SAMPLES_PER_SQRT_PATCH * Math.sqrt(patches), MAX_SQRT_TERM) + SAMPLES_PER_PATCH * patches;
    const count = Math.max(minCount, space.stride > 2 ? targetCount : targetCount / 2);
    const density = Math.min(count, 0.45 * MAX_ADAPTIVE_SAMPLES) / patches;
    let pendingCount = 0;
    for (const square of squares) {
      for (pendingCount += density * countPatches(square); pendingCount > random.next(); pendingCount--) {
        for (let attempts = 0; attempts < MAX_SAMPLE_ATTEMPTS; attempts++) {
          const x = square.x + square.side * (random.next() - 0.5);
          const y = square.y + square.side * (random.next() - 0.5);
          const theta =
            random.next() < 0.5 ? this.#sampleHeadingNear(square.theta) : random.nextInRange(-Math.PI, Math.PI);
          if (this.addIfFree({ x, y }, theta)) break;
        }
      }
    }
  }

  /** Samples a heading near `theta` or its opposite. Cubing keeps most deviations small. */
  #sampleHeadingNear(theta: number): number {
    return theta + Math.PI * this.random.nextInt(2) + this.random.nextInRange(-1, 1) ** 3;
  }

  protected addIfFree(position: Point, theta: number, gear = this.space.steering.sampleGear?.(this.random)): boolean {
    const state = this.createState(position, theta, gear);
    return this.space.isFree(state, 0) && this.pendingStates.push(state) > 0;
  }

  protected createState(position: Point, theta: number, gear?: number): Float64Array {
    const { x, y } = fromFrame({ x: position.x, y: position.y, theta }, -this.robotCenter.x, -this.robotCenter.y);
    return this.space.toState({ x, y, theta: wrapAngle(theta) }, gear);
  }

  /**
   * Removes up to `maxCount` pending states in random order, which gives early vertices long edges and balances the
   * index.
   */
  protected takeShuffled(maxCount: number): Float64Array[] {
    const { pendingStates, random } = this;
    const picked: Float64Array[] = [];
    for (let remaining = pendingStates.length; remaining > 0 && picked.length < maxCount;) {
      const pick = random.nextInt(remaining);
      picked.push(pendingStates[pick]);
      pendingStates[pick] = pendingStates[--remaining];
    }
    this.pendingStates = [];
    return picked;
  }

  #takeStates(maxCount: number): Float64Array {
    const { stride } = this.space;
    const picked = this.takeShuffled(maxCount);
    const states = new Float64Array(stride * picked.length);
    picked.forEach((state, index) => states.set(state, index * stride));
    return states;
  }
}
