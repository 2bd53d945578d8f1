// Tracks a path in closed loop, and checks the run with the collision oracle.
import { PurePursuit, timePath } from '../../src/index.js';
import { stepBicycle, stepUnicycle } from '../../src/control/kinematic-models.js';
import { computeAngleDifference } from './expect.js';
import { computeOracleClearance } from './oracle.js';

/** With `car` the robot is a bicycle, and otherwise a unicycle. */
export function simulateTracking(world, robot, path, { car = undefined, lookahead = 0.2, from = path.start } = {}) {
  const limits = {
    maxSpeed: 1,
    maxReverseSpeed: 0.5,
    maxAcceleration: 1,
    maxLateralAcceleration: 0.5,
    wheelbase: car?.wheelbase,
  };
  const trajectory = timePath(path, limits);
  const tracker = new PurePursuit(trajectory, { lookahead });
  const samples = path.sample(0.01);
  const dt = 0.02;
  const run = { collided: false, crossTrack: 0, topSpeed: 0, durationRatio: Infinity };
  let pose = from;
  for (let tick = 0; tick * dt < 2 * trajectory.duration + 10; tick++) {
    const command = tracker.update(pose, dt);
    if (command.done) {
      run.durationRatio = (tick * dt) / trajectory.duration;
      break;
    }
    pose = car ? stepBicycle(pose, command, dt, car) : stepUnicycle(pose, command, dt);
    run.topSpeed = Math.max(run.topSpeed, Math.abs(command.v));
    if (tick % 3 !== 0) continue;
    run.collided ||= computeOracleClearance(world, robot, pose) <= 0;
    run.crossTrack = Math.max(
      run.crossTrack,
      Math.sqrt(samples.reduce((min, { x, y }) => Math.min(min, (x - pose.x) ** 2 + (y - pose.y) ** 2), Infinity)),
    );
  }
  return {
    ...run,
    positionError: Math.hypot(pose.x - path.end.x, pose.y - path.end.y),
    headingError: Math.abs(computeAngleDifference(pose.theta, path.end.theta)),
  };
}
