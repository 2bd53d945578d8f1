import { expect, it } from 'vitest';
import { checkSubgoalMemory } from '../../../src/planners/grid/hierarchies/memory.js';
import { asciiWorld, createPlanner } from '../../../src/index.js';
import { expectRoadspanError } from '../../support/expect.js';

it.each(['ch', 'convex-ch'])('%s rejects a map over the memory limit before contraction starts', (name) => {
  const side = 2800;
  const bounds = { minX: -0.5, minY: -0.5, maxX: side - 0.5, maxY: side - 0.5 };
  const map = { ...asciiWorld(['.']), width: side, height: side, blocked: new Uint8Array(side * side), bounds };
  const onProgress = ({ phase }) => expect(phase).toBe('making the grid');
  const message = new RegExp(`^${name} over 7,840,000 free cells would need about 8.76 GiB.* hub-labels`);
  expectRoadspanError(() => createPlanner(name, map, { onProgress }), 'limit-exceeded', message);
});

it('a hierarchy over too many subgoals suggests planners without a hierarchy', () => {
  expectRoadspanError(
    () => checkSubgoalMemory('hub-labels', 2e7),
    'limit-exceeded',
    /20,000,000 corners .* ssg or astar/,
  );
});

it('an allocation failure in a build throws with advice about the map', () => {
  const onProgress = () => new Float64Array(2 ** 50);
  expectRoadspanError(
    () => createPlanner('ch', asciiWorld(['..']), { onProgress }),
    'limit-exceeded',
    /^building ch ran out of memory; crop/,
  );
});
