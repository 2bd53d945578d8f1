// Threads run JavaScript, so these tests use the compiled package, which `npm test` builds first.
import { expect, it, vi } from 'vitest';
import { createPlanner } from '../../dist/index.js';
import { buildOnThreads } from '../../dist/node/index.js';
import { KdIndex } from '../../dist/state-space/neighbors/kd-index.js';
import { CLUTTERED_WORLD, createBoxWorld } from '../support/vehicles.js';

const sleepSync = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

function serializeSnapshot(planner) {
  const { settings, sections } = planner.createSnapshot();
  const toBase64 = ({ buffer, byteOffset, byteLength }) =>
    Buffer.from(buffer, byteOffset, byteLength).toString('base64');
  return JSON.stringify([settings, Object.entries(sections).map(([name, section]) => [name, toBase64(section)])]);
}

it.each([
  ['a Dubins roadmap', 3, { space: 'dubins', samples: 1500 }],
  ['a fitted one in the plane', 2, { robot: { radius: 0.2 } }],
  ["a car's", 2, { vehicle: { drive: 'car', radius: 0.2, turningRadius: 0.6, reverse: true }, samples: 600 }],
])('builds %s on %i threads, byte for byte as on one', async (_, threads, options) => {
  const searches = vi.spyOn(KdIndex.prototype, 'findNearest');
  const sequential = createPlanner('prm', CLUTTERED_WORLD, options);
  const sequentialSearches = searches.mock.calls.length;
  searches.mockClear();
  // Block the main thread until the workers have started.
  let seen = -1;
  const onProgress = ({ phase }) => {
    if (phase === 'connecting samples' && searches.mock.calls.length > seen) sleepSync(1000);
    seen = searches.mock.calls.length;
  };
  const threaded = await buildOnThreads('prm', CLUTTERED_WORLD, { ...options, threads, onProgress });
  expect(searches.mock.calls.length).toBeLessThan(sequentialSearches);
  searches.mockRestore();
  expect(serializeSnapshot(threaded) === serializeSnapshot(sequential)).toBe(true);
});

it('matches the single-threaded build in a world with no free space', async () => {
  const options = { robot: { radius: 9 }, samples: 100 };
  const threaded = await buildOnThreads('prm', createBoxWorld(4, 4), { ...options, threads: 2 });
  expect(serializeSnapshot(threaded)).toBe(serializeSnapshot(createPlanner('prm', createBoxWorld(4, 4), options)));
});

it('stops when aborted, and rejects unsupported planners and invalid options', async () => {
  const controller = new AbortController();
  const options = { samples: 1000, threads: 2, signal: controller.signal, onProgress: () => controller.abort() };
  await expect(buildOnThreads('prm', CLUTTERED_WORLD, options)).rejects.toMatchObject({ code: 'aborted' });
  await expect(buildOnThreads('astar', CLUTTERED_WORLD)).rejects.toThrow(/`name`.*prm/);
  await expect(buildOnThreads('prm', CLUTTERED_WORLD, { threads: 0 })).rejects.toThrow(/`threads`/);
  await expect(buildOnThreads('prm', CLUTTERED_WORLD, { sample: 5 })).rejects.toThrow(/samples/);
});
