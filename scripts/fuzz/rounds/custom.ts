// Rounds in a custom space: a point among spheres in a unit cube, sometimes with a current that limits its motion.
import { createCustomPrm, type Coordinates } from '../../../src/index.js';
import { sampleQueryOptions, type OptionName } from '../generate/options.js';
import { findStateFaults, type StateRules } from '../oracle/states.js';
import { sampleRoadmapOptions, createTrial, type Subject } from './round.js';

export const STATE_OPTIONS: readonly OptionName[] = ['goalTolerance', 'exactEnds', 'smooth', 'timeLimit', 'profile'];

/** The maximum displacement of one motion against the current. A reversed edge may exceed it. */
const UPSTREAM = 0.3;

const subtractVectors = (a: Coordinates, b: Coordinates): number[] => a.map((value, axis) => value - b[axis]);
const computeDot = (a: Coordinates, b: Coordinates): number => a.reduce((sum, value, axis) => sum + value * b[axis], 0);

export const customSubject: Subject = {
  planner: 'prm',
  space: 'custom',
  round(rng) {
    const [dimension, directed] = [rng.sampleInteger(2, 4), rng.sampleBoolean(0.5)];
    const samplePoint = (draw: () => number): number[] => Array.from({ length: dimension }, draw);
    const balls = rng.sampleArray(0, 4, () => ({
      centre: samplePoint(() => rng.sampleInteger(0, 8) / 8),
      radius: rng.pickItem([1e-3, 0.125, 0.25]),
    }));
    const options = sampleRoadmapOptions(rng, directed);
    const rules: StateRules<Coordinates> = {
      distance: (from, to) => Math.hypot(...subtractVectors(to, from)) + (directed ? (from[0] - to[0]) / 2 : 0),
      motionFree(from, to) {
        const step = subtractVectors(to, from);
        if (directed && step[0] < -UPSTREAM) return false;
        return balls.every(({ centre, radius }) => {
          const toCenter = subtractVectors(centre, from);
          const ratio = Math.max(0, Math.min(1, computeDot(toCenter, step) / computeDot(step, step) || 0));
          return Math.hypot(...toCenter.map((value, axis) => value - ratio * step[axis])) > radius;
        });
      },
      hasRequiredClearance: (state) => rules.motionFree(state, state),
    };
    return {
      setup: { dimension, directed, balls, options },
      traits: [`spanner ${options.spanner}`],
      build() {
        const { distance, motionFree } = rules;
        const planner = createCustomPrm({ dimension, directed, sample: samplePoint, distance, motionFree }, options);
        return (rng, queryIndex) => {
          const sampleState = (): number[] =>
            samplePoint(rng.sampleBoolean(0.5) ? () => rng.sampleInteger(0, 8) / 8 : () => rng.next());
          const start = sampleState();
          const goal = rng.sampleArray(1, 2, () => (rng.sampleBoolean(0.1) ? start : sampleState()));
          const options = sampleQueryOptions(rng, queryIndex, STATE_OPTIONS, { cell: 0.125, obstacles: [] });
          return createTrial(planner, planner, queryIndex, { start, goal, options }, (query, result) =>
            findStateFaults(query, result, rules),
          );
        };
      },
    };
  },
};
