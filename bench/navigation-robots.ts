// The robots of the navigation benchmark. They share no code with the product.
import type { PlanarWorld, Pose, Vehicle } from '../src/index.js';
import { computeOracleClearance, computeOracleRadius } from '../test/support/oracle.js';
import { Car, type CarSpec } from './tracking-car.js';

interface Command {
  readonly v: number;
  readonly vy?: number;
  readonly omega: number;
  readonly steering?: number;
}

/** Seconds. */
const TICK = 0.002;
const CHECK_EVERY = 0.02;
/** The maximum clearance that is measured, in meters. */
const MAX_CLEARANCE = 0.2;

/** A differential or omni robot. */
class Base {
  x: number;
  y: number;
  theta: number;
  private motion = { v: 0, vy: 0, omega: 0 };
  private readonly waiting: Command[];

  constructor(
    private readonly vehicle: Vehicle,
    start: Pose,
    delay: number,
  ) {
    ({ x: this.x, y: this.y, theta: this.theta } = start);
    this.waiting = new Array<Command>(Math.round(delay / TICK)).fill(this.motion);
  }

  hold(command: Command, seconds: number): void {
    const { maxAcceleration = Infinity, maxLateralAcceleration = 0, maxAngularAcceleration = Infinity } = this.vehicle;
    for (let tick = Math.round(seconds / TICK); tick > 0; tick--) {
      this.waiting.push(command);
      const expected = { vy: 0, ...this.waiting.shift()! };
      const { v, vy, omega } = this.motion;
      // An omni robot may accelerate longitudinally and laterally at once.
      const max = TICK * Math.hypot(maxAcceleration, this.vehicle.drive === 'omni' ? maxLateralAcceleration : 0);
      const ratio = Math.min(1, max / Math.hypot(expected.v - v, expected.vy - vy));
      const spin = Math.min(1, (TICK * maxAngularAcceleration) / Math.abs(expected.omega - omega));
      this.motion = {
        v: v + ratio * (expected.v - v),
        vy: vy + ratio * (expected.vy - vy),
        omega: omega + spin * (expected.omega - omega),
      };
      const heading = this.theta + (TICK * this.motion.omega) / 2;
      this.x += TICK * (this.motion.v * Math.cos(heading) - this.motion.vy * Math.sin(heading));
      this.y += TICK * (this.motion.v * Math.sin(heading) + this.motion.vy * Math.cos(heading));
      this.theta += TICK * this.motion.omega;
    }
  }
}

/** A robot of any drive, whose clearance from the current obstacles is monitored. */
export class MonitoredRobot {
  /** 0 or less after a collision. */
  minClearance = Infinity;
  private readonly body: Car | Base;
  private measuredIn: PlanarWorld | undefined;
  /** The displacement of any body point that is allowed before the clearance could reach a new minimum. */
  private safeTravel = 0;

  constructor(
    private readonly vehicle: Vehicle,
    start: Pose,
    delay: number,
  ) {
    this.body = vehicle.drive === 'car' ? new Car(vehicle as CarSpec, start, delay) : new Base(vehicle, start, delay);
  }

  get pose(): Pose {
    const { x, y, theta } = this.body;
    return { x, y, theta };
  }

  hold(command: Command, seconds: number, world: PlanarWorld): void {
    for (let left = Math.round(seconds / CHECK_EVERY); left > 0; left--) {
      const before = this.pose;
      this.body.hold(command, CHECK_EVERY);
      const { x, y, theta } = this.body;
      this.safeTravel -=
        Math.hypot(x - before.x, y - before.y) + computeOracleRadius(this.vehicle) * Math.abs(theta - before.theta);
      if (this.safeTravel >= 0 && world === this.measuredIn) continue;
      const clearance = computeOracleClearance(world, this.vehicle, this.pose, MAX_CLEARANCE);
      this.minClearance = Math.min(this.minClearance, clearance);
      [this.safeTravel, this.measuredIn] = [clearance - Math.min(this.minClearance, this.vehicle.margin!), world];
    }
  }
}
