// A drive through narrow doors with seeded disturbances, measured by the collision oracle.
import { Random } from '../../../src/core/random.js';
import { createPlanner, Navigator, Simulator, timePath, Tracker } from '../../../src/index.js';
import type { Vehicle, WheelCommand } from '../../../src/index.js';
import { computeOracleClearance } from '../../support/oracle.js';
import { createBoxObstacle, createPose, createRectangle, createBoxWorld } from '../../support/vehicles.js';

const LIMITS = { margin: 0.05, maxSpeed: 1.5, maxAcceleration: 1, maxLateralAcceleration: 0.8, reverse: true };
const TURN_LIMITS = { maxTurnRate: 1.5, maxAngularAcceleration: 2 };
export const VEHICLES = {
  car: {
    ...LIMITS,
    drive: 'car',
    footprint: createRectangle(1, 0.5, 0.2),
    turningRadius: 0.8,
    wheelbase: 0.7,
    maxSteeringRate: 0.4,
  },
  differential: { ...LIMITS, ...TURN_LIMITS, drive: 'differential', footprint: createRectangle(0.9, 0.5, 0.3) },
  omni: { ...LIMITS, ...TURN_LIMITS, drive: 'omni', footprint: createRectangle(0.9, 0.5) },
} as Record<string, Vehicle>;

/** An S-shaped corridor, 1.1 wide. */
const WORLD = createBoxWorld(7, 4.5, [createBoxObstacle(0, 1.1, 2.4, 4.5), createBoxObstacle(3.7, 0, 7, 3.4)]);
const [START, GOAL] = [createPose(0.6, 0.55), createPose(5.8, 3.95)];
const ZERO_COMMAND = { v: 0, omega: 0, steering: 0 };
/** The operator stops a nudge at this clearance. */
const MIN_NUDGE_CLEARANCE = 0.06;
const planners = new Map(
  Object.values(VEHICLES).map((vehicle) => [vehicle, createPlanner('hybrid-astar', WORLD, { vehicle })]),
);

export const DISTURBANCES = ['emergency stop', 'manual nudge', 'dropped commands'] as const;

export interface Scenario {
  readonly vehicle: Vehicle;
  readonly controller: 'Navigator' | 'Tracker';
  readonly disturbance: (typeof DISTURBANCES)[number];
  readonly hasMeasuredMotion: boolean;
  readonly seed: number;
}

/** `preempted`: the external commands themselves ran the robot into a wall, so the run says nothing of the controller. */
export function runDisturbedDrive({ vehicle, controller, disturbance, hasMeasuredMotion, seed }: Scenario) {
  const random = new Random(seed);
  const [dt, latency, noise] = [
    [0.05, 0.1][random.nextInt(2)],
    [0, 0.1][random.nextInt(2)],
    [0, 0.01][random.nextInt(2)],
  ];
  const planner = planners.get(vehicle);
  const createTracker = () => {
    const result = planner.plan(START, GOAL);
    if (result.status !== 'solved') throw new Error(result.reason);
    return new Tracker(timePath(result.path, { vehicle, world: WORLD }), { vehicle, latency });
  };
  const control = controller === 'Navigator' ? new Navigator(planner, GOAL, { latency }) : createTracker();
  const options = { vehicle, latency, positionNoise: noise, headingNoise: noise / 2, seed };
  let robot = new Simulator(START, options);
  const body = { footprint: vehicle.footprint };
  const startTime = random.nextInRange(1, 6);
  const endTime = startTime + random.nextInRange(0.3, 4);
  let [isNudgePending, lostTime] = [disturbance === 'manual nudge', 0];
  let applied: WheelCommand = ZERO_COMMAND;
  for (let time = 0; time < 60; time += dt) {
    const { x, y, theta, ...motion } = robot.measure();
    const command = control.update({ x, y, theta, ...(hasMeasuredMotion && motion) }, dt);
    lostTime = command.status === 'lost' ? lostTime + dt : 0;
    if (command.done || lostTime > 3) return { outcome: command.status, time };
    const isOverridden = disturbance !== 'dropped commands' && time >= startTime && (time < endTime || isNudgePending);
    if (isOverridden) applied = ZERO_COMMAND;
    // The base either holds its previous command, or times out to zero.
    else if (disturbance === 'dropped commands' && random.next() < 0.2) applied = seed % 2 ? applied : ZERO_COMMAND;
    else applied = command;
    robot.step(applied, dt);
    if (computeOracleClearance(WORLD, body, robot.pose) <= 0)
      return { outcome: isOverridden ? 'preempted' : 'collision', time, dt, latency, noise, startTime, endTime };
    if (isNudgePending && time >= endTime && robot.motion.v === 0 && !robot.motion.vy) {
      const sampleOffset = (limit: number) => random.nextInRange(-limit, limit);
      const nudged = createPose(x + sampleOffset(0.2), y + sampleOffset(0.2), theta + sampleOffset(0.5));
      if (computeOracleClearance(WORLD, body, nudged) < MIN_NUDGE_CLEARANCE) continue;
      robot = new Simulator(nudged, options);
      isNudgePending = false;
    }
  }
  return { outcome: 'timeout', time: 60, dt, latency, noise, reason: (control as Navigator).reason };
}
