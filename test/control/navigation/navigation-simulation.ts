// A simulated robot that a navigator drives, with its clearance measured by the collision oracle.
import { createPlanner, Navigator, Simulator, updateWorld, type PoseInput } from '../../../src/index.js';
import { computeOracleClearance } from '../../support/oracle.js';
import { createBoxObstacle, createPose, createRectangle, createBoxWorld } from '../../support/vehicles.js';

export const DT = 0.05;
const LIMITS = { margin: 0.05, maxSpeed: 1.5, maxAcceleration: 1, maxLateralAcceleration: 0.8 };

export const CAR = {
  drive: 'car',
  footprint: createRectangle(0.6, 0.4, 0.1),
  turningRadius: 0.6,
  wheelbase: 0.4,
  maxSteeringRate: 0.5,
  reverse: true,
  ...LIMITS,
};
export const DIFFERENTIAL = {
  drive: 'differential',
  radius: 0.2,
  maxTurnRate: 1.8,
  maxAngularAcceleration: 3,
  ...LIMITS,
};
export const OMNI = { drive: 'omni', footprint: createRectangle(0.6, 0.4), reverse: true, ...LIMITS };

export const EMPTY_WORLD = createBoxWorld(16, 6);
/** A wall at x = 8, with a door straight ahead and another far to the side. */
export const TWO_DOORS = createBoxWorld(16, 10, [
  createBoxObstacle(8, 0, 8.3, 1.2),
  createBoxObstacle(8, 2.8, 8.3, 8),
  createBoxObstacle(8, 9.6, 8.3, 10),
]);
export const NEAR_DOOR = createBoxObstacle(8, 1.2, 8.3, 2.8);
export const FAR_DOOR = createBoxObstacle(8, 8, 8.3, 9.6);

export class NavigationSimulation {
  navigator;
  robot;
  time = 0;
  minClearance = Infinity;
  /** Each step's command, with the true pose and the time at which it was sent. */
  steps = [];

  constructor(
    public world,
    public vehicle,
    {
      start = createPose(1, 2),
      goal = createPose(15, 2),
      planner = 'hybrid-astar',
      plannerOptions = {},
      noise = 0,
      seed = 1,
      ...options
    } = {},
  ) {
    this.navigator = new Navigator(createPlanner(planner, world, { vehicle, ...plannerOptions }), goal, options);
    this.robot = new Simulator(start, { vehicle, latency: options.latency, positionNoise: noise, seed });
  }

  get last() {
    return this.steps.at(-1);
  }

  get statuses() {
    return this.steps.map(({ status }) => status).filter((status, index, all) => status !== all[index - 1]);
  }

  editWorld(update) {
    this.world = updateWorld(this.world, update);
    return this;
  }

  step(measured: PoseInput = this.robot.measure()) {
    const command = this.navigator.update(measured, DT, this.world);
    this.steps.push({ ...command, ...this.robot.pose, t: this.time });
    const { radius, footprint } = this.vehicle;
    this.minClearance = Math.min(
      this.minClearance,
      computeOracleClearance(this.world, { radius, footprint }, this.robot.step(command, DT)),
    );
    this.time += DT;
    return this.last;
  }

  runUntil(isDone, seconds = 60) {
    for (const end = this.time + seconds; this.time < end;) if (isDone(this.step())) return this;
    throw new Error(`after ${seconds} s: ${JSON.stringify(this.last)}, ${this.navigator.reason}`);
  }

  runForSeconds(seconds, beforeStep = () => {}) {
    for (let remaining = Math.round(seconds / DT); remaining > 0; remaining--) {
      beforeStep();
      this.step();
    }
    return this;
  }

  runToEnd() {
    return this.runUntil(({ done }) => done);
  }

  getDistanceTo({ x, y }) {
    return Math.hypot(this.last.x - x, this.last.y - y);
  }

  /** The lowest speed between two values of x. */
  getMinSpeed(from, to) {
    return Math.min(...this.steps.filter(({ x }) => x > from && x < to).map(({ v, vy = 0 }) => Math.hypot(v, vy)));
  }
}
