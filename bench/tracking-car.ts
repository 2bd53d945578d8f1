// The tracking benchmark's simulated car. It shares no code with the product, and uses another integrator.
import type { PlanarWorld, Pose } from '../src/index.js';
import { computeOracleClearance, computeOracleRadius } from '../test/support/oracle.js';

export interface CarSpec {
  readonly footprint: readonly (readonly [number, number])[];
  readonly wheelbase: number;
  readonly turningRadius: number;
  readonly maxAcceleration: number;
  readonly maxSteeringRate: number;
}

interface Command {
  readonly v: number;
  readonly steering?: number;
}

/** Seconds. */
const TICK = 0.002;
/** The maximum measured clearance, in meters. A larger one scans more cells, but is measured less often. */
const MAX_CLEARANCE = 0.3;

export class Car {
  x: number;
  y: number;
  theta: number;
  /** The minimum clearance so far: 0 after a collision. */
  minClearance = Infinity;
  private speed = 0;
  private steering = 0;
  private readonly waiting: Command[];
  private readonly lock: number;
  private readonly circumscribedRadius: number;
  /** The displacement of any body point that is allowed before a collision is possible. */
  private safeTravel = 0;

  /** Without a `world`, there are no obstacles. */
  constructor(
    private readonly spec: CarSpec,
    start: Pose,
    delay: number,
    private readonly world?: PlanarWorld,
  ) {
    ({ x: this.x, y: this.y, theta: this.theta } = start);
    this.waiting = new Array<Command>(Math.round(delay / TICK)).fill({ v: 0, steering: 0 });
    this.lock = Math.atan(spec.wheelbase / spec.turningRadius);
    this.circumscribedRadius = computeOracleRadius(spec);
  }

  /** Applies a command for an integer number of ticks. */
  hold(command: Command, seconds: number): void {
    for (let tick = Math.round(seconds / TICK); tick > 0; tick--) {
      this.waiting.push(command);
      this.advanceTick(this.waiting.shift()!);
    }
  }

  private advanceTick({ v, steering = 0 }: Command): void {
    const { maxAcceleration, maxSteeringRate, wheelbase } = this.spec;
    const clampMagnitude = (value: number, size: number): number => Math.min(size, Math.max(-size, value));
    const gain = clampMagnitude(v - this.speed, maxAcceleration * TICK);
    const steeringChange = clampMagnitude(clampMagnitude(steering, this.lock) - this.steering, maxSteeringRate * TICK);
    const travel = (this.speed + gain / 2) * TICK;
    const turn = (travel * Math.tan(this.steering + steeringChange / 2)) / wheelbase;
    this.x += travel * Math.cos(this.theta + turn / 2);
    this.y += travel * Math.sin(this.theta + turn / 2);
    this.theta += turn;
    this.speed += gain;
    this.steering += steeringChange;
    this.safeTravel -= Math.abs(travel) + this.circumscribedRadius * Math.abs(turn);
    if (this.world === undefined || this.safeTravel >= 0 || this.minClearance === 0) return;
    this.safeTravel = Math.max(
      0,
      computeOracleClearance(this.world, this.spec, { x: this.x, y: this.y, theta: this.theta }, MAX_CLEARANCE),
    );
    this.minClearance = Math.min(this.minClearance, this.safeTravel);
  }
}
