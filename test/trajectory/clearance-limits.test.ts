import { describe, expect, it } from 'vitest';
import { checkPath, pathThrough, planPath, PurePursuit, Simulator, timePath } from '../../src/index.js';
import { loadVehicle } from '../../src/node/index.js';
import { simulateTrackedDrive } from '../support/tracked-drive.js';
import { createBoxObstacle, createPose, createBoxWorld } from '../support/vehicles.js';

describe('the speed limit for low clearance', () => {
  const vehicle = { drive: 'differential', radius: 0.4, maxSpeed: 2, maxAcceleration: 2 } as const;
  // The passage leaves 2 cm on each side, which is between 1/8 and 1/4 of the default margin.
  const world = createBoxWorld(20, 4, [createBoxObstacle(9, 0, 11, 1.58), createBoxObstacle(9, 2.42, 11, 4)]);
  const line = pathThrough([createPose(1, 2), createPose(19, 2)]);
  const getSpeedAtX = (trajectory, x) => trajectory.sampleByDistance(0.05).find((point) => point.x >= x).v;

  it('applies in a narrow passage and nowhere else', () => {
    const trajectory = timePath(line, { vehicle, world });
    expect(getSpeedAtX(trajectory, 10)).toBeCloseTo(2 / Math.sqrt(8), 6);
    expect([getSpeedAtX(trajectory, 5), getSpeedAtX(trajectory, 15)]).toEqual([2, 2]);
    expect(checkPath(world, line, { vehicle }).duration).toBeCloseTo(trajectory.duration, 6);
  });

  it('needs no world for a planned path', () => {
    const { path } = planPath(world, createPose(1, 2), createPose(19, 2), { vehicle });
    expect(getSpeedAtX(timePath(path, { vehicle }), 10)).toBeLessThan(0.8);
  });

  it("does not apply to a path that keeps the vehicle's margin", () => {
    for (const margin of [0, 0.02])
      expect(getSpeedAtX(timePath(line, { vehicle: { ...vehicle, margin }, world }), 10)).toBe(2);
  });

  it('applies to pure pursuit', () => {
    const controller = new PurePursuit(timePath(line, { vehicle, world }), { lookahead: 0.3 });
    const robot = new Simulator(line.start, { vehicle });
    while (robot.pose.x < 10) robot.step(controller.update(robot.pose, 0.05), 0.05);
    expect(robot.motion.v).toBeLessThan(0.8);
  });
});

describe('the built-in vehicles', () => {
  it.each(['race-car', 'forklift', 'passenger-car'])('%s covers both axles', async (name) => {
    const { footprint, wheelbase } = await loadVehicle(name);
    const xs = footprint.map(([x]) => x);
    expect(Math.min(...xs)).toBeLessThan(0);
    expect(Math.max(...xs)).toBeGreaterThan(wheelbase);
  });

  it('passenger-car parks in a bay that leaves less than its margin, at a step of 0.1 s', async () => {
    const vehicle = await loadVehicle('passenger-car');
    const world = createBoxWorld(24, 8, [createBoxObstacle(2, 0, 9.8, 2.1), createBoxObstacle(15.3, 0, 22, 2.1)]);
    const { path, margin } = planPath(world, createPose(16, 4), createPose(11, 1.2), { vehicle });
    const { hasArrived, minClearance } = simulateTrackedDrive(world, vehicle, path);
    expect(hasArrived).toBe(true);
    expect(minClearance).toBeGreaterThan(margin / 2);
  });

  it('race-car drives through staggered doors at a step of 0.1 s', async () => {
    const vehicle = { ...(await loadVehicle('race-car')), reverse: false, maxReverseSpeed: undefined };
    const createWallWithDoor = (x, doorY) => [
      createBoxObstacle(x, 0, x + 0.2, doorY),
      createBoxObstacle(x, doorY + 0.42, x + 0.2, 5),
    ];
    const world = createBoxWorld(14, 5, [
      ...createWallWithDoor(6, 1),
      ...createWallWithDoor(8.5, 3),
      ...createWallWithDoor(11, 1.5),
    ]);
    const { hasArrived, minClearance } = simulateTrackedDrive(
      world,
      vehicle,
      planPath(world, createPose(1, 3), createPose(13, 3), { vehicle }).path,
    );
    expect(hasArrived).toBe(true);
    expect(minClearance).toBeGreaterThan(0.02);
  });
});
