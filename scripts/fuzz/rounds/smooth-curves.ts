// Rounds for continuous-curvature curves on their own.
import { checkPath, continuousCurvaturePath, type ContinuousCurvatureOptions, type Path } from '../../../src/index.js';
import { sampleEndpoints, type Endpoints } from '../generate/poses.js';
import { sampleTurningRadius } from '../generate/vehicles.js';
import { sampleRobot, sampleScenario } from '../generate/worlds.js';
import { Clearance, computeCircumscribedRadius } from '../oracle/clearance.js';
import type { Faults } from '../oracle/fault.js';
import { findCollisions, sampleFaults } from '../oracle/path.js';
import { createAllowedRegion, createObstacleSet } from '../oracle/obstacle-set.js';
import { findSmoothCurveFaults } from '../oracle/steering.js';
import { computeCheckerMargin } from './families.js';
import { checkFaults, type Subject } from './round.js';

/** Distances from straight wheels to full lock, in turning radii. Two of π / 4 or π / 2 deflect by a round angle. */
const RAMPS = [1e-6, 0.01, 0.25, 0.5, Math.PI / 4, 1, Math.PI / 2, 2, 5, 100];
/** A free clothoid may be rejected within this ratio of its length plus the circumscribed radius. */
const CLOTHOID_MARGIN = 1e-6;

export const smoothCurveSubject: Subject = {
  planner: continuousCurvaturePath.name,
  space: 'car',
  round(rng) {
    const scenario = sampleScenario(rng, 24);
    const robot = sampleRobot(rng, scenario.cell);
    const turningRadius = sampleTurningRadius(rng, scenario.cell);
    const clearance = new Clearance(createAllowedRegion(scenario.world), robot);
    const samplingContext = {
      ...scenario,
      clearance: new Clearance(createObstacleSet(scenario.world), robot),
      turningRadius,
    };

    function* findFaults(path: Path, { start, goal }: Endpoints, car: ContinuousCurvatureOptions): Faults {
      const found = [...findSmoothCurveFaults(path, start, goal, car)];
      yield* found;
      const touches = [...findCollisions(path, [clearance])];
      const margin =
        computeCheckerMargin(scenario) + CLOTHOID_MARGIN * (path.length + computeCircumscribedRadius(robot));
      if (touches.length === 0 && !findCollisions(path, [clearance], margin).next().done) return;
      const check = checkPath(scenario.world, path, { robot, turningRadius, reverse: car.reverse });
      yield* checkFaults(check, [...found, ...touches]);
    }
    return {
      setup: { world: scenario.world, robot },
      traits: [],
      build: () => (rng) => {
        const endpoints = sampleEndpoints(rng, samplingContext);
        const sharpness = 1 / (rng.pickItem(RAMPS) * turningRadius ** 2);
        const car = {
          turningRadius,
          sharpness,
          reverse: rng.sampleBoolean(2 / 3),
          steerAtCusps: rng.sampleBoolean(0.5),
        };
        return {
          query: { ...endpoints, options: car },
          run() {
            const path = continuousCurvaturePath(endpoints.start, endpoints.goal, car);
            const faults = [...findFaults(path, endpoints, car), ...sampleFaults(path, rng.next())];
            return { result: { status: 'solved', path }, faults };
          },
        };
      },
    };
  },
};
