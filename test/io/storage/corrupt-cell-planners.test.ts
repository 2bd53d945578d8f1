import { describe, expect, it } from 'vitest';
import { createPlanner, deserializePlanner, serializePlanner } from '../../../src/index.js';
import { fuzzParser, mutateStored } from '../../support/mutate.js';
import { SMALL_PLANNERS, smallPolygonWorld, smallMap, createSmallQueries } from '../../support/small-planners.js';

const getOptions = (name) => SMALL_PLANNERS.find(([file]) => file === name)[3];
const { primitives } = getOptions('lattice-sg');
const PLANNERS = [
  ...SMALL_PLANNERS.filter(([, name]) => name !== 'prm' && name !== 'lattice'),
  ['lattice', 'lattice', smallMap, { primitives }],
  ['lattice with costs', 'lattice', smallPolygonWorld, { primitives, heuristic: '2d', inflation: 1 }],
  ['lattice-scsg by distance', 'lattice-scsg', smallMap, { ...getOptions('lattice-scsg'), reach: 'distance' }],
  ['lattice-scsg with a stretch', 'lattice-scsg', smallMap, { ...getOptions('lattice-scsg'), stretch: 1.05 }],
  ['tree-cache that walks', 'tree-cache', smallMap, { roots: 2, lca: 'walk' }],
  ['hub-labels with few labels', 'hub-labels', smallPolygonWorld, { resolution: 0.25, labelMemory: 0.0005 }],
];
const QUERY_OPTIONS = [{}, { smooth: true }, { exactEnds: true }, { goalTolerance: 1, startTolerance: 1 }, {}, {}];

describe('a stored grid or lattice planner with a valid checksum', () => {
  it.each(PLANNERS)(
    'returns a result or throws a RoadspanError if %s is corrupt',
    (_, name, world, options) => {
      const planner = createPlanner(name, world, options);
      // Long solvable queries read the most table entries, so they come first.
      const getPathLength = ({ start, goal }) => planner.plan(start, goal).path?.length ?? 0;
      const queries = createSmallQueries(60).sort((a, b) => getPathLength(b) - getPathLength(a));
      const loadAndQuery = (bytes) => {
        const loaded = deserializePlanner(bytes);
        QUERY_OPTIONS.forEach((queryOptions, index) => {
          const { path } = loaded.plan(queries[index].start, queries[index].goal, queryOptions);
          if (path !== undefined)
            expect(path.segments.every(({ to }) => Number.isFinite(to.x + to.y + to.theta))).toBe(true);
        });
        expect(loaded.graph().vertexCount).toBeGreaterThanOrEqual(0);
      };
      const mutateSample = (sample, random) =>
        mutateStored(sample, random, random.nextInt(8) === 0 ? 'world' : 'built');
      fuzzParser([serializePlanner(planner)], mutateSample, loadAndQuery, { runs: 100 });
    },
    120_000,
  );
});
