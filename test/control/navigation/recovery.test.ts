// Repeated goals, temporary blocks, keepout zones, measured motion, and the reasons that the navigator gives.
import { describe, expect, it } from 'vitest';
import { createPlanner, Navigator, occupancyWorld, Simulator, updateWorld } from '../../../src/index.js';
import { computeOracleClearance } from '../../support/oracle.js';
import { createBoxObstacle, createPose, createRectangle, createBoxWorld } from '../../support/vehicles.js';
import { CAR, DIFFERENTIAL, DT, OMNI, EMPTY_WORLD, NavigationSimulation } from './navigation-simulation.js';

const FORKLIFT = { ...CAR, footprint: createRectangle(1.7, 0.9, 0.4), turningRadius: 1.2, wheelbase: 1 };
const VEHICLES = Object.entries({ car: CAR, differential: DIFFERENTIAL, omni: OMNI });
const HALL = createBoxWorld(40, 16);
const isWaiting = ({ status }) => status === 'waiting';

describe('setGoal at every tick', () => {
  const [start, goal] = [createPose(3, 8), createPose(23, 10)];
  const simulateGoalUpdates = (getGoal, options = {}) => {
    const simulation = new NavigationSimulation(HALL, FORKLIFT, { start, goal, ...options });
    return simulation.runUntil(
      ({ done }) => (simulation.navigator.setGoal(getGoal(simulation.steps.length), options), done),
      25,
    );
  };

  it.each([{}, { via: [createPose(10, 5)] }])('gives the same drive as one call, with %j', (options) => {
    const { steps } = new NavigationSimulation(HALL, FORKLIFT, { start, goal, ...options }).runToEnd();
    const simulation = simulateGoalUpdates(() => ({ ...goal }), options);
    expect(simulation.steps).toEqual(steps);
    expect(simulation.step().status).toBe('arrived');
  });

  it.each([0.001, 0.03])('does not overshoot a goal that jitters by %d', (jitter) => {
    const simulation = simulateGoalUpdates((tick) =>
      createPose(23 + jitter * Math.sin(tick), 10 + jitter * Math.cos(2 * tick)),
    );
    expect(Math.max(...simulation.steps.map(({ x }) => x))).toBeLessThan(23.3);
    expect(simulation.time).toBeLessThan(20);
    expect(simulation.getDistanceTo(goal)).toBeLessThan(0.1 + 2 * jitter);
  });

  it('reports arrival only at the latest goal after a late, slight shift', () => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, DIFFERENTIAL).runUntil(({ x }) => x > 14.5);
    simulation.navigator.setGoal(createPose(15.2, 2));
    expect(simulation.runToEnd().getDistanceTo(createPose(15.2, 2))).toBeLessThan(0.01);
  });

  it('starts another lap for the same waypoints after arrival', () => {
    const options = { via: [createPose(4, 4)] };
    const simulation = new NavigationSimulation(EMPTY_WORLD, DIFFERENTIAL, {
      goal: createPose(1, 2),
      ...options,
    }).runToEnd();
    const lapTime = simulation.time;
    simulation.navigator.setGoal(createPose(1, 2), options);
    expect(simulation.runToEnd().time / lapTime).toBeCloseTo(2, 1);
  });
});

describe('a temporary block far ahead', () => {
  const options = { start: createPose(2, 8), goal: createPose(38, 8) };
  const cover = { circle: [38, 8], radius: 0.5 };

  it.each([
    ['on the goal', cover, 3],
    ['on the goal from the start', cover, 0],
    ['across the world', createBoxObstacle(36, 0, 36.2, 16), 3],
  ])('costs no time if it is gone before the robot arrives: %s', (_, obstacle, startTime) => {
    const { time } = new NavigationSimulation(HALL, FORKLIFT, options).runToEnd();
    const simulation = new NavigationSimulation(HALL, FORKLIFT, options)
      .runForSeconds(startTime)
      .editWorld({ add: [obstacle] });
    simulation
      .runForSeconds(10)
      .editWorld({ remove: [obstacle] })
      .runToEnd();
    expect(simulation.statuses).toEqual(['tracking', 'arrived']);
    expect(simulation.time).toBeLessThan(time + 0.3);
  });

  it.each(VEHICLES)('makes a %s robot wait near it if it stays', (_, vehicle) => {
    const simulation = new NavigationSimulation(HALL, vehicle, options)
      .runForSeconds(3)
      .editWorld({ add: [cover] })
      .runUntil(isWaiting);
    expect(simulation.getDistanceTo(options.goal)).toBeLessThan(3);
    expect(simulation.navigator.reason).toBe('an obstacle of radius 0.5 at (38, 8) blocks the goal (38, 8)');
    expect(simulation.editWorld({ remove: [cover] }).runToEnd().minClearance).toBeGreaterThan(0.05);
  });

  it('stops before a second, nearer block', () => {
    const simulation = new NavigationSimulation(HALL, FORKLIFT, options)
      .runForSeconds(3)
      .editWorld({ add: [cover] })
      .runForSeconds(3);
    simulation.editWorld({ add: [createBoxObstacle(16, 0, 17, 16)] }).runUntil(isWaiting);
    expect(simulation.last.x).toBeLessThan(14);
  });

  it('drives around a second block that has a detour', () => {
    const simulation = new NavigationSimulation(HALL, FORKLIFT, options)
      .runForSeconds(3)
      .editWorld({ add: [cover] })
      .runForSeconds(3);
    simulation
      .editWorld({ add: [createBoxObstacle(16, 7, 17, 9)] })
      .runUntil(isWaiting)
      .editWorld({ remove: [cover] });
    expect(simulation.runToEnd().minClearance).toBeGreaterThan(0.04);
  });
});

describe('a robot inside a keepout zone', () => {
  const keepouts = [createBoxObstacle(5, 0, 8, 10)];
  const map = occupancyWorld({
    width: 100,
    height: 100,
    resolution: 0.1,
    origin: createPose(0, 0),
    blocked: new Uint8Array(1e4),
  });
  const measureEscapeLength = (physicalWorld, vehicle, start, zones = keepouts) => {
    const simulation = new NavigationSimulation(updateWorld(physicalWorld, { keepouts: zones }), vehicle, {
      start,
      goal: createPose(1, 5, Math.PI),
    }).runToEnd();
    const body = { radius: vehicle.radius, footprint: vehicle.footprint };
    expect(
      Math.min(...simulation.steps.map((step) => computeOracleClearance(physicalWorld, body, step))),
    ).toBeGreaterThan(0.02);
    const exitIndex = simulation.steps.findIndex((step) => computeOracleClearance(simulation.world, body, step) > 0);
    expect(
      simulation.steps.slice(exitIndex).every((step) => computeOracleClearance(simulation.world, body, step) > 0),
    ).toBe(true);
    return simulation.steps.slice(0, exitIndex).reduce((sum, { v, vy = 0 }) => sum + Math.hypot(v, vy) * DT, 0);
  };

  it.each([
    ['polygons', createBoxWorld(10, 10)],
    ['cells', map],
  ])('leaves by the shortest path, in a world of %s', (_, world) => {
    for (const theta of [Math.PI, 0, 1])
      expect(measureEscapeLength(world, DIFFERENTIAL, createPose(4.95, 5, theta))).toBeCloseTo(0.15, 1);
    expect(measureEscapeLength(world, CAR, createPose(5.5, 5))).toBeCloseTo(1, 1);
    expect(measureEscapeLength(world, OMNI, createPose(5.5, 5, Math.PI / 2))).toBeCloseTo(0.7, 1);
  });

  it('goes around a wall that lies across the shortest path', () => {
    const world = createBoxWorld(10, 10, [
      createBoxObstacle(4.8, 3, 5.2, 7),
      createBoxObstacle(7, 0, 10, 10),
      createBoxObstacle(5.2, 3, 7, 3.2),
    ]);
    expect(measureEscapeLength(world, DIFFERENTIAL, createPose(5.6, 4, Math.PI))).toBeGreaterThan(3);
  });

  it('stays at rest if it is enclosed, or overlaps a physical obstacle', () => {
    for (const obstacles of [
      [createBoxObstacle(4.8, 0, 5.2, 10), createBoxObstacle(7, 0, 7.2, 10)],
      [createBoxObstacle(5, 4, 7, 6)],
    ]) {
      const simulation = new NavigationSimulation(
        updateWorld(createBoxWorld(10, 10, obstacles), { keepouts }),
        DIFFERENTIAL,
        {
          start: createPose(6, 5),
          goal: createPose(1, 5),
        },
      );
      expect(simulation.runForSeconds(2).statuses).toEqual(['waiting']);
    }
  });

  it('stops and then leaves a zone that appears around it', () => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, DIFFERENTIAL).runForSeconds(4);
    expect(
      simulation
        .editWorld({ keepouts: [createBoxObstacle(3, 1, 7, 3)] })
        .runToEnd()
        .getDistanceTo(createPose(15, 2)),
    ).toBeLessThan(0.05);
  });
});

describe.each([true, false])('measured speed and curvature: %s', (hasMeasuredMotion) => {
  const stepSimulation = (simulation) =>
    simulation.step(hasMeasuredMotion ? simulation.robot.measure() : simulation.robot.pose);
  const driveToEnd = (simulation) => {
    while (!stepSimulation(simulation).done) expect(simulation.time).toBeLessThan(60);
    return simulation;
  };

  it('starts safely after an external command has centered the wheels', () => {
    // The first goal ends a tight arc, and the second continues it along a wall.
    const vehicle = { ...FORKLIFT, reverse: false };
    const simulation = new NavigationSimulation(createBoxWorld(12, 10, [createBoxObstacle(6.3, 0, 7, 10)]), vehicle, {
      start: createPose(1, 2),
      goal: createPose(4, 2.5, 0.8),
    });
    driveToEnd(simulation);
    expect(Math.abs(simulation.robot.motion.steering)).toBeGreaterThan(0.3);
    simulation.robot.step({ v: 0, steering: 0 }, 3);
    simulation.navigator.setGoal(createPose(2, 5, Math.PI));
    driveToEnd(simulation);
    expect(simulation.minClearance).toBeGreaterThan(0.04);
    expect(Math.max(...simulation.steps.map(({ crossTrackError }) => Math.abs(crossTrackError)))).toBeLessThan(
      hasMeasuredMotion ? 0.02 : 0.04,
    );
  });

  it.each(VEHICLES)('takes over a %s robot that is already moving', (_, vehicle) => {
    const simulation = new NavigationSimulation(createBoxWorld(16, 6, [createBoxObstacle(3.6, 0, 4, 3)]), vehicle);
    simulation.robot = new Simulator(createPose(1, 2), { vehicle, startSpeed: 1.5 });
    expect(driveToEnd(simulation).minClearance).toBeGreaterThan(0.02);
    if (hasMeasuredMotion) expect(simulation.steps[0].v).toBeGreaterThan(1.4);
  });
});

it('rejects a measured value that is not finite', () => {
  const navigator = new Navigator(createPlanner('hybrid-astar', EMPTY_WORLD, { vehicle: CAR }), createPose(15, 2));
  expect(() => navigator.update({ ...createPose(1, 2), speed: NaN }, DT)).toThrow('`pose.speed`');
  expect(() => navigator.update({ ...createPose(1, 2), curvature: Infinity }, DT)).toThrow('`pose.curvature`');
});

describe('reason', () => {
  const blocked = new Uint8Array(160 * 60).map((_, cell) => (cell % 160 >= 140 ? 2 : 0));
  const map = occupancyWorld({ width: 160, height: 60, resolution: 0.1, origin: createPose(0, 0), blocked });
  const circle = { circle: [9.123456, 2], radius: 1 / 3 };

  it.each([
    [
      updateWorld(EMPTY_WORLD, { keepouts: [createBoxObstacle(14, 0, 16, 6)] }),
      {},
      'a keepout zone near (15, 2) blocks the goal (15, 2)',
    ],
    [map, {}, 'unknown space near (15, 2) blocks the goal (15, 2)'],
    [EMPTY_WORLD, { goal: createPose(15.9, 2) }, 'the edge of the world blocks the goal (15.9, 2)'],
    [EMPTY_WORLD, { goal: createPose(20.123456, 2) }, 'the goal (20.12, 2) is outside the world'],
    [
      createBoxWorld(16, 6, [circle]),
      { via: [createPose(9, 2)] },
      'an obstacle of radius 0.33 at (9.12, 2) blocks the waypoint (9, 2)',
    ],
    [
      createBoxWorld(16, 6, [circle]),
      { start: createPose(9.00001, 2) },
      'the robot at (9, 2) is too close to an obstacle of radius 0.33 at (9.12, 2) to move',
    ],
    [
      createBoxWorld(16, 6, [createBoxObstacle(8, 0, 9, 6)]),
      {},
      'obstacles separate the robot at (1, 2) from the goal (15, 2): no path was found',
    ],
  ])('names the obstruction %#', (world, options, expected) => {
    expect(new NavigationSimulation(world, CAR, options).runForSeconds(1).navigator.reason).toBe(expected);
  });
});
