import { expect, it } from 'vitest';
import { asciiWorld, createPlanner } from '../../../src/index.js';
import { SPANNER_NAMES } from '../../../src/planners/roadmap/spanners/spanner.js';

const world = asciiWorld(['....', '....']);
const car = { space: 'reeds-shepp', turningRadius: 0.5, samples: 5 };

it.each(SPANNER_NAMES)('%s names `margin` if it rejects the directed edges that the option causes', (spanner) => {
  const createBuildAction = (options) => () => createPlanner('prm', world, { ...car, spanner, ...options });
  expect(createBuildAction({})).not.toThrow();
  if (/^(none|greedy|directed)/.test(spanner)) expect(createBuildAction({ margin: 0.1 })).not.toThrow();
  else
    expect(createBuildAction({ margin: 0.1 })).toThrow(
      /undirected edges, but with `margin` those of reeds-shepp are one-way/,
    );
});
