// A state lattice as an implicit graph: one bit for each state and primitive says whether the move is free.
import type { Section } from '../../core/snapshot.js';
import { createCorruptionError } from '../../core/corruption-error.js';
import { fromFrame, computeNorm, toFrame, wrapAngle, type Point, type Pose } from '../../geometry/pose.js';
import { sumSegmentLengths } from '../../geometry/segment.js';
import type { ControlSet } from './control-sets/control-set.js';
import { computePrimitiveCost, type FixedCosts } from '../../cost/lattice-cost.js';
import { LayoutResources } from './layout-resources.js';
import type { StateSet } from './state-set.js';

/** The part of a lattice that is stored as JSON. */
export interface LatticeLayout extends FixedCosts {
  readonly width: number;
  readonly height: number;
  /** The outer corner of cell (0, 0), and the direction in which its row runs. */
  readonly origin: Pose;
  /**
   * Scaled to the lattice's resolution, without redundant primitives. With a `cuspCost`, it is the result of
   * `addGears`.
   */
  readonly controlSet: ControlSet;
}

export interface LatticeSections extends Record<string, Section> {
  /** The cost of each primitive in cells, rounded so that sums are exact. */
  readonly stepCosts: Float64Array;
  /** `bytesPerState` bytes for each state. Bit i stands for the i-th primitive of the state's heading. */
  readonly moves: Uint8Array;
  /** The collision-free states. */
  readonly freeStates: StateSet;
}

/** The primitives of a path, in order, from the state `start`. */
export interface PrimitiveChain {
  readonly start: number;
  readonly primitives: number[];
}

export function computeBytesPerState({ headings, primitives }: ControlSet): number {
  const counts = new Int32Array(headings.length);
  for (const { startHeading } of primitives) counts[startHeading]++;
  return Math.max(1, Math.ceil(Math.max(...counts) / 8));
}

/** The state in column x and row y with heading h has the number (y × width + x) × headingCount + h. */
export class Lattice {
  readonly width: number;
  readonly height: number;
  readonly resolution: number;
  readonly headingCount: number;
  /** `headingCount`, or half of it if the second half repeats the headings in reverse gear. */
  readonly headingsPerGear: number;
  readonly stateCount: number;
  readonly bytesPerState: number;
  readonly moves: Uint8Array;
  /** The primitives that leave heading h are those from `firstOut[h]` up to `firstOut[h + 1]`. */
  readonly firstOut: Int32Array;
  /** The primitives that end at heading h are listed in `incoming`, from `firstIn[h]` up to `firstIn[h + 1]`. */
  readonly firstIn: Int32Array;
  readonly incoming: Int32Array;
  // By primitive:
  readonly dx: Int32Array;
  readonly dy: Int32Array;
  /** The difference between the end and start state indices. */
  readonly deltas: Int32Array;
  /** The bit index in a state's move bitfield. */
  readonly bits: Int32Array;
  readonly stepCosts: Float64Array;
  readonly worldLengths: Float64Array;
  readonly worldCosts: Float64Array;
  /** Lower bound on path cost per cell of Euclidean distance. */
  readonly minCostPerCell: number;

  constructor(
    readonly layout: LatticeLayout,
    readonly sections: LatticeSections,
    readonly resources = new LayoutResources(layout.width * layout.height, layout.controlSet.headings.length),
  ) {
    const { width, height, controlSet } = layout;
    const { primitives } = controlSet;
    const headingCount = controlSet.headings.length;
    this.width = width;
    this.height = height;
    this.resolution = controlSet.resolution;
    this.headingCount = headingCount;
    this.headingsPerGear = layout.cuspCost === undefined ? headingCount : headingCount / 2;
    this.stateCount = width * height * headingCount;
    this.bytesPerState = computeBytesPerState(controlSet);
    this.moves = sections.moves;
    this.stepCosts = sections.stepCosts;

    this.firstOut = new Int32Array(headingCount + 1);
    this.firstIn = new Int32Array(headingCount + 1);
    for (const { startHeading, endHeading } of primitives) {
      this.firstOut[startHeading + 1]++;
      this.firstIn[endHeading + 1]++;
    }
    for (let heading = 0; heading < headingCount; heading++) {
      this.firstOut[heading + 1] += this.firstOut[heading];
      this.firstIn[heading + 1] += this.firstIn[heading];
    }
    this.incoming = Int32Array.from(primitives.keys()).sort(
      (a, b) => primitives[a].endHeading - primitives[b].endHeading || a - b,
    );
    this.dx = Int32Array.from(primitives, ({ dx }) => dx);
    this.dy = Int32Array.from(primitives, ({ dy }) => dy);
    this.deltas = Int32Array.from(primitives, (p) => this.getState(p.dx, p.dy, p.endHeading - p.startHeading));
    this.bits = Int32Array.from(primitives, ({ startHeading }, index) => index - this.firstOut[startHeading]);
    this.worldLengths = Float64Array.from(primitives, ({ segments }) => sumSegmentLengths(segments));
    this.worldCosts = Float64Array.from(primitives, (primitive) => computePrimitiveCost(primitive, layout));
    this.minCostPerCell = primitives.reduce(
      (min, { dx, dy }, index) => Math.min(min, this.stepCosts[index] / computeNorm(dx, dy)),
      1,
    );
  }

  getState(column: number, row: number, heading: number): number {
    return (row * this.width + column) * this.headingCount + heading;
  }

  getCell(state: number): number {
    return (state / this.headingCount) | 0;
  }

  getColumn(state: number): number {
    return this.getCell(state) % this.width;
  }

  getRow(state: number): number {
    return (this.getCell(state) / this.width) | 0;
  }

  /** The state at the same pose in gear 0, forward, or 1, reverse. Without gears, that is the state itself. */
  getStateInGear(state: number, gear: number): number {
    const { headingCount, headingsPerGear } = this;
    if (headingsPerGear === headingCount) return state;
    return state + headingsPerGear * (gear - +(state % headingCount >= headingsPerGear));
  }

  getStatesInAllGears(state: number): number[] {
    return this.headingsPerGear === this.headingCount
      ? [state]
      : [this.getStateInGear(state, 0), this.getStateInGear(state, 1)];
  }

  /** Whether a primitive of the state's heading is free. `state` may be out of range, as a predecessor can be. */
  isMoveFree(state: number, primitive: number): boolean {
    if (state < 0 || state >= this.stateCount) return false;
    const bit = this.bits[primitive];
    return (this.moves[state * this.bytesPerState + (bit >> 3)] & (1 << (bit & 7))) !== 0;
  }

  /** The free primitive from one state to another that costs `cost`, or −1. */
  findPrimitive(from: number, to: number, cost: number): number {
    const heading = from % this.headingCount;
    for (let primitive = this.firstOut[heading]; primitive < this.firstOut[heading + 1]; primitive++) {
      const isMatch = from + this.deltas[primitive] === to && this.stepCosts[primitive] === cost;
      if (isMatch && this.isMoveFree(from, primitive)) return primitive;
    }
    return -1;
  }

  /** Throws if the primitives are not consecutive or leave the map, which happens only with corrupt tables. */
  getEndState({ start, primitives }: PrimitiveChain): number {
    let state = start;
    for (const primitive of primitives) {
      if (primitive - this.bits[primitive] !== this.firstOut[state % this.headingCount]) throw createCorruptionError();
      state += this.deltas[primitive];
    }
    if (!(state >= 0 && state < this.stateCount)) throw createCorruptionError();
    return state;
  }

  getPose(state: number): Pose {
    const { resolution } = this;
    const { origin, controlSet } = this.layout;
    const { x, y } = fromFrame(
      origin,
      (this.getColumn(state) + 0.5) * resolution,
      (this.getRow(state) + 0.5) * resolution,
    );
    return { x, y, theta: wrapAngle(origin.theta + controlSet.headings[state % this.headingCount]) };
  }

  /** Converts a world point to cell coordinates, in which the cell in column x and row y is centered at (x, y). */
  toCells(point: Point): Point {
    const { x, y } = toFrame(this.layout.origin, point.x, point.y);
    return { x: x / this.resolution - 0.5, y: y / this.resolution - 0.5 };
  }

  findNearestHeading(theta: number): number {
    const { headings } = this.layout.controlSet;
    const local = wrapAngle(theta) - this.layout.origin.theta;
    const getHeadingError = (heading: number): number => Math.abs(wrapAngle(local - headings[heading]));
    let nearest = 0;
    for (let heading = 1; heading < this.headingsPerGear; heading++)
      if (getHeadingError(heading) < getHeadingError(nearest)) nearest = heading;
    return nearest;
  }
}
