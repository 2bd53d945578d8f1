import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { deserializePlanner } from '../../../src/index.js';

it.each(['prm-map', 'prm-polygons', 'astar', 'lattice'])(
  'loads the %s that version 0.1.0 saved with self-intersecting polygons',
  (name) => {
    const planner = deserializePlanner(
      readFileSync(new URL(`../../fixtures/crossing-outlines/${name}.roadspan`, import.meta.url)),
    );
    const { path } = planner.plan({ x: 1.25, y: 1.25, theta: 0 }, { x: 4.25, y: 1.25, theta: 0 });
    expect(path.length).toBeCloseTo(3, 9);
  },
);
