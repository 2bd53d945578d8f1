import { describe, expect, it } from 'vitest';
import { createPlanner, Navigator, occupancyWorld, Simulator, timePath, updateWorld } from '../../../src/index.js';
import { computeOracleRadius } from '../../support/oracle.js';
import { createBoxObstacle, CLUTTERED_WORLD, createPose, createBoxWorld } from '../../support/vehicles.js';
import {
  CAR,
  DIFFERENTIAL,
  DT,
  FAR_DOOR,
  NEAR_DOOR,
  OMNI,
  EMPTY_WORLD,
  NavigationSimulation,
  TWO_DOORS,
} from './navigation-simulation.js';

const GOAL = createPose(15, 2);
const OBSTACLE = createBoxObstacle(8, 1.5, 9, 2.5);
const ZONED = updateWorld(EMPTY_WORLD, { speedZones: [{ ...createBoxObstacle(6, 0, 12, 6), maxSpeed: 0.5 }] });
const VEHICLES = Object.entries({ car: CAR, differential: DIFFERENTIAL, omni: OMNI });
const createPastXPredicate =
  (limit) =>
  ({ x }) =>
    x > limit;
const isWaiting = ({ status }) => status === 'waiting';

describe('a navigator that follows a path', () => {
  it.each(VEHICLES)('drives a %s robot around a new obstacle without stopping', (_, vehicle) => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, vehicle, { noise: 0.02, latency: 0.06 });
    simulation
      .runUntil(createPastXPredicate(3))
      .editWorld({ add: [OBSTACLE] })
      .runToEnd();
    expect(simulation.statuses).toEqual(['tracking', 'arrived']);
    expect(simulation.navigator.replans).toBe(1);
    expect(simulation.minClearance).toBeGreaterThan(0.04);
    expect(simulation.getMinSpeed(3, 13)).toBeGreaterThan(0.6);
    expect(simulation.getDistanceTo(GOAL)).toBeLessThan(0.1);
  });

  it.each([
    ['prm', CAR, { samples: 300 }],
    ['rrt-connect', CAR, {}],
    ['lattice', CAR, { resolution: 0.2 }],
    ['astar', DIFFERENTIAL, { resolution: 0.1 }],
    ['ssg', OMNI, { resolution: 0.1 }],
  ])('works with %s', (planner, vehicle, plannerOptions) => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, vehicle, { planner, plannerOptions });
    const first = simulation.navigator.planner;
    simulation
      .runUntil(createPastXPredicate(3))
      .editWorld({ add: [OBSTACLE] })
      .runToEnd();
    expect(simulation.minClearance).toBeGreaterThan(0.04);
    expect(simulation.getDistanceTo(GOAL)).toBeLessThan(0.02);
    expect(first.world).toBe(EMPTY_WORLD);
    expect(simulation.navigator.planner.world).toBe(simulation.world);
  });

  it('brakes first, and searches one tick later, for an obstacle near the braking distance', () => {
    const navigator = new Navigator(createPlanner('hybrid-astar', EMPTY_WORLD, { vehicle: CAR }), GOAL);
    const car = new Simulator(createPose(1, 2), { vehicle: CAR });
    while (car.pose.x < 5) car.step(navigator.update(car.pose, DT), DT);
    const { v } = car.motion;
    const obstacleX = car.pose.x + v ** 2 / (2 * CAR.maxAcceleration) + 0.3 * v + computeOracleRadius(CAR) + CAR.margin;
    const command = navigator.update(
      car.pose,
      DT,
      updateWorld(EMPTY_WORLD, { add: [createBoxObstacle(obstacleX, 1.5, obstacleX + 1, 2.5)] }),
    );
    expect([command.status, navigator.replans]).toEqual(['braking', 0]);
    expect(command.v).toBeLessThan(v);
    navigator.update(car.step(command, DT), DT);
    expect(navigator.replans).toBe(1);
  });

  it('respects the acceleration and steering limits across a replan', () => {
    const { steps } = new NavigationSimulation(EMPTY_WORLD, CAR)
      .runUntil(createPastXPredicate(5))
      .editWorld({ add: [OBSTACLE] })
      .runToEnd();
    const computeMaxRate = (key) =>
      Math.max(...steps.slice(1).map((step, index) => Math.abs(step[key] - steps[index][key]))) / DT;
    expect(computeMaxRate('v')).toBeLessThan(CAR.maxAcceleration + 1e-9);
    expect(computeMaxRate('steering')).toBeLessThan(CAR.maxSteeringRate + 1e-9);
    expect(Math.max(...steps.map(({ crossTrackError }) => Math.abs(crossTrackError)))).toBeLessThan(0.01);
  });

  it('loses no time when it is forced to replan five times a second', () => {
    const goal = createPose(9, 1.5);
    const options = { start: createPose(1, 1, Math.PI / 2), goal, planner: 'prm', plannerOptions: { samples: 400 } };
    const vehicle = { ...CAR, reverse: false, maxSteeringRate: undefined };
    const baseline = new NavigationSimulation(CLUTTERED_WORLD, vehicle, options).runToEnd();
    const replanning = new NavigationSimulation(CLUTTERED_WORLD, vehicle, options);
    replanning.runUntil(({ done }) => {
      // Different options make it a new goal.
      if (replanning.steps.length % 4 === 0)
        replanning.navigator.setGoal(goal, { goalTolerance: replanning.steps.length * 1e-9 });
      return done;
    });
    expect(replanning.navigator.replans).toBeGreaterThan(40);
    expect(replanning.time).toBeLessThan(1.1 * baseline.time);
    expect(replanning.minClearance).toBeGreaterThan(0.04);
  });

  it('replans for an obstacle within the margin, and not for one beyond it', () => {
    const simulateWithClearance = (clearance) =>
      new NavigationSimulation(EMPTY_WORLD, CAR)
        .runUntil(createPastXPredicate(3))
        .editWorld({ add: [createBoxObstacle(8, 2.2 + clearance, 9, 3)] })
        .runForSeconds(1);
    expect(simulateWithClearance(0.04).navigator.replans).toBe(1);
    const { navigator } = simulateWithClearance(0.06);
    expect(navigator.replans).toBe(0);
    expect(navigator.planner.world).toBe(EMPTY_WORLD);
  });

  it('ignores an obstacle behind the robot, and space that is freed far from the path', () => {
    const far = createBoxObstacle(1, 8, 2, 9);
    const simulation = new NavigationSimulation(createBoxWorld(16, 10, [far]), CAR).runUntil(createPastXPredicate(6));
    simulation.editWorld({ add: [createBoxObstacle(2, 1.5, 3, 2.5)], remove: [far] }).runToEnd();
    expect(simulation.navigator.replans).toBe(0);
  });

  it('does not replan for a goal that has been within the margin all along', () => {
    const simulation = new NavigationSimulation(createBoxWorld(15.52, 6), CAR)
      .runUntil(createPastXPredicate(10))
      .editWorld({ add: [createBoxObstacle(14.5, 2.3, 15, 3)] });
    expect(simulation.runToEnd().navigator.replans).toBe(0);
  });

  it('detects changes in a map that is recreated or mutated', () => {
    const createMap = (blocked) => occupancyWorld({ width: 80, height: 30, resolution: 0.2, blocked });
    const cells = new Uint8Array(80 * 30);
    const simulation = new NavigationSimulation(createMap(cells), DIFFERENTIAL);
    simulation.runForSeconds(2, () => (simulation.world = createMap(cells)));
    expect(simulation.navigator.replans).toBe(0);
    const addWall = (blocked, column, rows) => rows.forEach((row) => (blocked[80 * row + column] = 1));
    addWall(cells, 30, [8, 9, 10, 11]);
    simulation.runForSeconds(1, () => (simulation.world = createMap(cells)));
    expect(simulation.navigator.replans).toBe(1);
    addWall(simulation.world.blocked, 60, [...Array(18).keys()]);
    expect(simulation.runToEnd().navigator.replans).toBe(2);
    expect(simulation.minClearance).toBeGreaterThan(0.04);
  });

  it.each([false, true])('reacts to cell costs only if its planner uses them (%s)', (cellCosts) => {
    const map = occupancyWorld({ width: 80, height: 30, resolution: 0.2, blocked: new Uint8Array(80 * 30) });
    const simulation = new NavigationSimulation(map, { ...DIFFERENTIAL, cellCosts }).runUntil(createPastXPredicate(2));
    const { trajectory } = simulation.navigator;
    simulation.editWorld({ cells: { column: 30, row: 0, width: 25, height: 14, costs: 250 } }).runToEnd();
    expect(simulation.navigator.replans).toBe(+cellCosts);
    expect(simulation.navigator.trajectory === trajectory).toBe(!cellCosts);
    expect(simulation.steps.find(createPastXPredicate(8.5)).y > 2.8).toBe(cellCosts);
  });

  it('accepts a world of another size', () => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, CAR).runUntil(createPastXPredicate(3));
    simulation.world = createBoxWorld(17, 7, [OBSTACLE]);
    expect(simulation.runToEnd().minClearance).toBeGreaterThan(0.04);
  });

  it('slows down for an added speed zone, and speeds up when it is removed', () => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, CAR).runUntil(createPastXPredicate(3));
    simulation.world = ZONED;
    simulation.runUntil(createPastXPredicate(8));
    expect(Math.max(...simulation.steps.filter(createPastXPredicate(6)).map(({ v }) => v))).toBeCloseTo(0.49, 1);
    simulation.world = EMPTY_WORLD;
    expect(simulation.runUntil(createPastXPredicate(9.5)).last.v).toBeGreaterThan(1.4);
    expect(simulation.statuses).toEqual(['tracking']);
  });

  it('brakes to the limit of a zone that is added around the robot', () => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, CAR).runUntil(createPastXPredicate(6.5));
    simulation.world = ZONED;
    expect(simulation.runForSeconds(1.1).last.v).toBeLessThan(0.5);
    expect(simulation.runToEnd().getMinSpeed(6, 12)).toBeGreaterThan(0.3);
  });

  it('is deterministic', () => {
    const runSimulation = () =>
      new NavigationSimulation(EMPTY_WORLD, CAR, { noise: 0.02 })
        .runUntil(createPastXPredicate(5))
        .editWorld({ add: [OBSTACLE] })
        .runToEnd().steps;
    expect(runSimulation()).toEqual(runSimulation());
  });

  it('replans when the robot is relocated', () => {
    const simulation = new NavigationSimulation(
      createBoxWorld(16, 6, [createBoxObstacle(6, 3, 7, 6)]),
      CAR,
    ).runForSeconds(0.2);
    simulation.robot = new Simulator(createPose(4, 4.5), { vehicle: CAR });
    simulation.step();
    expect(simulation.navigator.reason).toMatch(/off its path/);
    expect(simulation.runToEnd().navigator.replans).toBe(1);
    expect(simulation.minClearance).toBeGreaterThan(0.04);
  });
});

describe('a navigator without a path', () => {
  it.each(VEHICLES)('stops a %s robot on its path, waits, and resumes when a door opens', (_, vehicle) => {
    const simulation = new NavigationSimulation(TWO_DOORS, vehicle, { noise: 0.02, start: createPose(1, 4) });
    const { path } = simulation.runUntil(createPastXPredicate(4)).navigator;
    simulation
      .editWorld({ add: [NEAR_DOOR, FAR_DOOR] })
      .runUntil(isWaiting)
      .runForSeconds(20);
    expect(Math.min(...path.sample(0.01).map((position) => simulation.getDistanceTo(position)))).toBeLessThan(0.04);
    expect(simulation.navigator).toMatchObject({ replans: 2, path: undefined, result: { status: 'no-path' } });
    expect(simulation.navigator.reason).toMatch(
      /^an obstacle at \(8, 2\.\d\d?\) blocks the path, and no detour was found$/,
    );
    simulation.editWorld({ remove: [FAR_DOOR] }).runToEnd();
    expect(simulation.statuses).toEqual(['tracking', 'braking', 'waiting', 'tracking', 'arrived']);
    expect(simulation.navigator.reason).toBeUndefined();
    expect(simulation.minClearance).toBeGreaterThan(0.02);
  });

  it('rate-limits its searches while the goal is covered and another obstacle moves', () => {
    const cover = createBoxObstacle(14.5, 1.5, 15.5, 2.5);
    const simulation = new NavigationSimulation(EMPTY_WORLD, CAR).editWorld({ add: [cover] }).runForSeconds(2);
    expect(simulation.navigator).toMatchObject({ replans: 0, result: { status: 'goal-blocked' } });
    simulation.runForSeconds(
      3,
      () => (simulation.world = createBoxWorld(16, 6, [cover, { circle: [5 + simulation.time, 5], radius: 0.2 }])),
    );
    expect(simulation.navigator.replans).toBeLessThanOrEqual(6);
    simulation.editWorld({ remove: [cover] }).runToEnd();
    expect(simulation.statuses).toEqual(['tracking', 'arrived']);
  });

  it('brakes if it is too fast for a new path, and follows it from rest', () => {
    // The robot slides sideways, and a new path starts along its heading.
    const simulation = new NavigationSimulation(EMPTY_WORLD, OMNI, {
      start: createPose(1, 2, Math.PI / 2),
      goal: createPose(6, 2, Math.PI / 2),
    }).runUntil(createPastXPredicate(2.5));
    simulation.editWorld({ add: [createBoxObstacle(4.2, 0, 4.5, 3)] }).step();
    simulation.step();
    expect(simulation.navigator.reason).toMatch(/too fast/);
    expect(simulation.runToEnd().minClearance).toBeGreaterThan(0.04);
    expect(simulation.statuses).toEqual(['tracking', 'braking', 'tracking', 'arrived']);
  });

  it('brakes within `maxJerk` if the distance allows, and otherwise at `maxBraking`', () => {
    const vehicle = { ...CAR, maxJerk: 2, maxBraking: 1.5 };
    const measureDecelerations = (x) => {
      const simulation = new NavigationSimulation(EMPTY_WORLD, vehicle).runUntil(createPastXPredicate(5));
      const from = simulation.steps.length - 1;
      const speeds = simulation
        .editWorld({ add: [createBoxObstacle(x, 0, x + 1, 6)] })
        .runUntil(isWaiting)
        .steps.slice(from)
        .map(({ v }) => v);
      return speeds.slice(1).map((speed, index) => (speeds[index] - speed) / DT);
    };
    for (const rate of measureDecelerations(6).slice(0, -2)) expect(rate).toBeCloseTo(1.5, 9);
    const gentle = measureDecelerations(12);
    expect(Math.max(...gentle)).toBeCloseTo(1.5, 9);
    gentle.forEach((rate, index) => expect(rate - (gentle[index - 1] ?? 0)).toBeLessThan(2 * DT + 1e-6));
  });

  it.each([1, 2, 3, 4])('leaves a wall that its noisy pose overlaps (seed %i)', (seed) => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, CAR, {
      start: createPose(1, 0.23),
      noise: 0.02,
      seed,
    }).runToEnd();
    expect(simulation.minClearance).toBeGreaterThan(0);
    expect(simulation.time).toBeLessThan(20);
  });

  it('starts immediately beside a wall if its pose is exact', () => {
    expect(
      new NavigationSimulation(EMPTY_WORLD, CAR, { start: createPose(1, 0.23) }).runForSeconds(2 * DT).last.status,
    ).toBe('tracking');
  });

  it('drives to the closest reachable pose with `closest`, and continues when a door opens', () => {
    const simulation = new NavigationSimulation(TWO_DOORS, DIFFERENTIAL, {
      closest: true,
      planner: 'astar',
      plannerOptions: { resolution: 0.1 },
    });
    simulation.editWorld({ add: [NEAR_DOOR, FAR_DOOR] }).runToEnd();
    expect(simulation.getDistanceTo(createPose(7.7, 2))).toBeLessThan(0.2);
    expect(simulation.navigator.result.goalOffset.distance).toBeGreaterThan(7);
    simulation.editWorld({ remove: [FAR_DOOR] }).step();
    expect(simulation.runToEnd().getDistanceTo(GOAL)).toBeLessThan(0.02);
  });
});

describe('a choice of routes', () => {
  const getPassedDoor = ({ steps }) => (steps.find(createPastXPredicate(8)).y < 5 ? 'near' : 'far');

  it('switches to a door that opens, if that route is clearly better', () => {
    const simulation = new NavigationSimulation(TWO_DOORS, CAR).editWorld({ add: [NEAR_DOOR] }).runForSeconds(2);
    expect(getPassedDoor(simulation.editWorld({ remove: [NEAR_DOOR] }).runToEnd())).toBe('near');
    expect(simulation.statuses).toEqual(['tracking', 'arrived']);
  });

  it('keeps its trajectory if the new route is only slightly better', () => {
    const simulation = new NavigationSimulation(TWO_DOORS, CAR, {
      start: createPose(1, 5.3),
      goal: createPose(15, 5.3),
    });
    const { trajectory } = simulation.editWorld({ add: [NEAR_DOOR] }).runForSeconds(0.5).navigator;
    simulation.editWorld({ remove: [NEAR_DOOR] }).runToEnd();
    expect(simulation.navigator.replans).toBe(1);
    expect(simulation.navigator.trajectory).toBe(trajectory);
  });

  it('repairs its path around an obstacle instead of returning to an abandoned route', () => {
    const simulation = new NavigationSimulation(
      TWO_DOORS,
      { ...CAR, maxSteeringRate: undefined },
      { start: createPose(1, 5.38), goal: createPose(15, 5.38) },
    ).runForSeconds(0.1);
    const getPlannedDoor = () =>
      simulation.navigator.path.sample(0.1).find(createPastXPredicate(8)).y < 5 ? 'near' : 'far';
    const createObstacleOnPath = (radius) => {
      const { x, y } = simulation.navigator.path.sample(0.1).find(createPastXPredicate(11));
      return { circle: [x, y], radius };
    };
    const doors = [getPlannedDoor()];
    for (const radius of [0.9, 1.08]) {
      simulation.editWorld({ add: [createObstacleOnPath(radius)] }).runForSeconds(0.1);
      doors.push(getPlannedDoor());
    }
    expect(doors[1]).not.toBe(doors[0]);
    expect(doors[2]).toBe(doors[1]);
    expect(simulation.navigator.result.previous).toBe('mended');
  });

  it('does not oscillate when a door opens and closes repeatedly', () => {
    const simulation = new NavigationSimulation(TWO_DOORS, { ...DIFFERENTIAL, maxSpeed: 0.8 });
    const doors = [];
    for (let turn = 0; turn < 10; turn++) {
      simulation.editWorld({ [turn % 2 ? 'remove' : 'add']: [NEAR_DOOR] }).runForSeconds(1);
      doors.push(simulation.navigator.path.sample(0.1).find(createPastXPredicate(8)).y < 5 ? 'near' : 'far');
    }
    expect(doors.join(' ')).toBe(`far near${' far'.repeat(8)}`);
  });
});

describe('goals', () => {
  it.each(VEHICLES)('changes the goal of a %s robot in motion, and after arrival', (_, vehicle) => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, vehicle).runUntil(createPastXPredicate(4));
    simulation.navigator.setGoal(createPose(12, 5));
    expect(simulation.runToEnd().getDistanceTo(createPose(12, 5))).toBeLessThan(0.02);
    expect(simulation.statuses).toEqual(['tracking', 'arrived']);
    // An omni robot slows down to change to a slide.
    if (vehicle !== OMNI) expect(simulation.getMinSpeed(3, 10)).toBeGreaterThan(0.6);
    simulation.navigator.setGoal({ x: 2, y: 2 }, { goalTolerance: 1 });
    expect(simulation.runToEnd().getDistanceTo(createPose(2, 2))).toBeCloseTo(1, 1);
  });

  it('completes a turn in place before it follows a new path', () => {
    const simulation = new NavigationSimulation(createBoxWorld(16, 1.2), DIFFERENTIAL, {
      start: createPose(8, 0.6),
      goal: createPose(1, 0.6, Math.PI),
    });
    simulation.runUntil(({ omega }) => Math.abs(omega) > 1.5).navigator.setGoal(createPose(15, 0.6));
    expect(simulation.step().status).toBe('braking');
    expect(simulation.runToEnd().minClearance).toBeGreaterThan(0.04);
  });

  it.each([3, 4.4, 4.9, 5.1, 7])('passes each `via` once, with a replan at x = %d', (x) => {
    const via = [createPose(5, 4), { x: 9, y: 2 }];
    const simulation = new NavigationSimulation(EMPTY_WORLD, CAR, { via }).runUntil(createPastXPredicate(x));
    const { x: onX, y: onY } = simulation.navigator.path.at(simulation.navigator.path.length - 2.5);
    simulation.editWorld({ add: [{ circle: [onX, onY], radius: 0.2 }] }).runToEnd();
    for (const position of via)
      expect(Math.min(...simulation.steps.map(({ x, y }) => Math.hypot(x - position.x, y - position.y)))).toBeLessThan(
        0.06,
      );
    expect(simulation.navigator.replans).toBe(1);
    expect(simulation.getMinSpeed(2, 14)).toBeGreaterThan(0.3);
  });

  it('takes about as long as its trajectory', () => {
    const simulation = new NavigationSimulation(TWO_DOORS, CAR, { goal: createPose(15, 9) }).runToEnd();
    expect(simulation.time / timePath(simulation.navigator.path, { vehicle: CAR }).duration).toBeCloseTo(1.03, 1);
  });
});

describe('input validation', () => {
  const planner = createPlanner('hybrid-astar', EMPTY_WORLD, { vehicle: CAR });

  it.each([
    [() => new Navigator(undefined, GOAL), /planner for a planar world/],
    [() => new Navigator(EMPTY_WORLD, GOAL), /planner for a planar world/],
    [() => new Navigator(createPlanner('hybrid-astar', EMPTY_WORLD), GOAL), /built with a `vehicle`/],
    [
      () =>
        new Navigator(createPlanner('hybrid-astar', EMPTY_WORLD, { vehicle: { ...CAR, maxSpeed: undefined } }), GOAL),
      /"maxSpeed"/,
    ],
    [() => new Navigator(planner, GOAL, { timeLimit: 1 }), /reads no clock/],
    [() => new Navigator(planner, GOAL, { latancy: 1 }), /did you mean `latency`/],
    [() => new Navigator(planner, { x: 1 }), /`goal.y`/],
    [() => new Navigator(planner, GOAL, { via: [{ x: 1 }] }), /`via\[0\].y`/],
    [() => new Navigator(planner, GOAL).setGoal(GOAL, { latency: 1 }), /`latency`/],
    [() => new Navigator(planner, GOAL).update(createPose(1, 2), 0), /`dt`/],
    [() => new Navigator(planner, GOAL).update(createPose(1, NaN), DT), /`pose.y`/],
    [() => new Navigator(planner, GOAL).update(createPose(1, 2), DT, {}), /the world must/],
  ])('rejects invalid input %#', (call, message) => expect(call).toThrow(message));

  it('continues to its goal after an invalid setGoal', () => {
    const simulation = new NavigationSimulation(EMPTY_WORLD, CAR).runForSeconds(1);
    expect(() => simulation.navigator.setGoal([])).toThrow(/empty/);
    expect(simulation.runToEnd().getDistanceTo(GOAL)).toBeLessThan(0.02);
  });
});
