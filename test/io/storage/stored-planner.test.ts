import { readFileSync } from 'node:fs';
import zlib from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { computeCrc32 } from '../../../src/io/crc32.js';
import {
  createCustomPrm,
  createPlanner,
  createPrm,
  deserializePlanner,
  polygonWorld,
  RoadspanError,
  serializePlanner,
} from '../../../src/index.js';
import { loadPlanner, savePlanner } from '../../../src/node/index.js';
import { createTempDirectory } from '../../support/command.js';
import { expectRoadspanError } from '../../support/expect.js';
import { toPlainJson, SMALL_PLANNERS, smallPolygonWorld, createSmallQueries } from '../../support/small-planners.js';

const createTempPath = createTempDirectory();
const queries = createSmallQueries(25);
const runQueries = (planner) => queries.map(({ start, goal }) => toPlainJson(planner.plan(start, goal)));
const areBytesEqual = (a, b) => Buffer.compare(a, b) === 0;

it("computes zlib's CRC-32", () => {
  const bytes = Uint8Array.from({ length: 999 }, (_, i) => i * i);
  expect(computeCrc32(bytes)).toBe(zlib.crc32(bytes));
});

it('saves and loads a multi-block file, and reports a corrupt or missing file', async () => {
  const built = createPlanner('astar', smallPolygonWorld, { resolution: 0.01 });
  await savePlanner(createTempPath('large'), built);
  const bytes = readFileSync(createTempPath('large'));
  expect(bytes.length).toBeGreaterThan(5e6);
  expect(areBytesEqual(serializePlanner(await loadPlanner(createTempPath('large'))), bytes)).toBe(true);
  await expect(loadPlanner(createTempPath('damaged', bytes.with(4.5e6, 77)))).rejects.toThrow(/damaged: .*altered/);
  await expect(loadPlanner(createTempPath('empty', ''))).rejects.toMatchObject({ code: 'unsupported-format' });
  await expect(loadPlanner(createTempPath('missing'))).rejects.toMatchObject({ code: 'file-not-found' });
});

it.each(SMALL_PLANNERS)('%s loads as the planner that was saved', (_, name, world, options) => {
  const built = createPlanner(name, world, options);
  const bytes = serializePlanner(built);
  const loaded = deserializePlanner(bytes);
  const results = runQueries(built);
  expect(results.filter(({ status }) => status === 'solved').length).toBeGreaterThan(5);
  expect(runQueries(loaded)).toEqual(results);
  const { guarantee, robot, stats } = built;
  expect(loaded).toMatchObject({
    name,
    world,
    guarantee,
    robot,
    options: built.options,
    stats: { ...stats, buildMs: expect.any(Number) },
  });
  for (const other of [built, loaded, createPlanner(name, world, options)])
    expect(areBytesEqual(serializePlanner(other), bytes)).toBe(true);
});

it.each(SMALL_PLANNERS.filter(([, name]) => name === 'prm'))(
  '%s grows after loading as it would have before',
  (_, name, world, options) => {
    const built = createPlanner(name, world, options);
    const bytes = serializePlanner(built);
    const originalBytes = bytes.slice();
    const loaded = deserializePlanner(bytes);
    for (const planner of [built, loaded]) planner.grow(150);
    expect(loaded.stats.vertices).toBe(230);
    expect([
      areBytesEqual(serializePlanner(loaded), serializePlanner(built)),
      areBytesEqual(bytes, originalBytes),
    ]).toEqual([true, true]);
  },
);

it('preserves disconnected components through serialization', () => {
  const world = polygonWorld({
    bounds: smallPolygonWorld.bounds,
    obstacles: [
      {
        polygon: [
          [2, 0],
          [2.001, 0],
          [2, 13],
        ],
      },
    ],
  });
  const planner = deserializePlanner(serializePlanner(createPrm(world, { samples: 100 })).buffer);
  const statuses = [
    [0, 4],
    [-3, 1],
    [3, 7],
  ].map(([from, to]) => planner.plan({ x: from, y: 5 }, { x: to, y: 6 }).status);
  expect(statuses).toEqual(['no-path', 'solved', 'solved']);
});

describe('invalid input', () => {
  const bytes = serializePlanner(createPlanner('astar', smallPolygonWorld, { resolution: 2 }));
  const createLoader = (content) => () => deserializePlanner(content, { file: 'yard.roadspan' });
  const updateChecksum = (content) => (
    new DataView(content.buffer).setUint32(12, computeCrc32(content.subarray(16)), true),
    content
  );

  it('rejects a file truncated at any length, and names it', () => {
    for (let length = 1; length < bytes.length; length++)
      expectRoadspanError(createLoader(bytes.slice(0, length)), 'invalid-file', /^yard\.roadspan: .*truncated/);
  });

  it('detects a change to any byte, and appended bytes', () => {
    for (let offset = 0; offset < bytes.length; offset++)
      expect(createLoader(bytes.with(offset, bytes[offset] ^ (1 << (offset % 8))))).toThrow(/^yard\.roadspan: /);
    expectRoadspanError(createLoader(bytes.with(200, 0)), 'invalid-file', /altered or damaged/);
    expectRoadspanError(createLoader(Buffer.concat([bytes, Buffer.alloc(16)])), 'invalid-file', /altered or damaged/);
  });

  it('distinguishes a newer version from another file format', () => {
    expectRoadspanError(createLoader(bytes.with(8, 2)), 'unsupported-format', /version 2.*newer.*upgrade/);
    expectRoadspanError(createLoader(new TextEncoder().encode('{}')), 'unsupported-format', /not a planner/);
  });

  it('returns a planner or throws a RoadspanError for a corrupt header with a valid checksum', () => {
    const random = new Random(1);
    const headerEnd = 32 + new DataView(bytes.buffer).getUint32(24, true);
    let rejectedCount = 0;
    for (let run = 0; run < 1500; run++) {
      try {
        createLoader(
          updateChecksum(bytes.with(16 + random.nextInt(headerEnd - 16), '019-e"[{x'.charCodeAt(random.nextInt(9)))),
        )();
      } catch (error) {
        expect(error).toBeInstanceOf(RoadspanError);
        expect(error.file).toBe('yard.roadspan');
        rejectedCount++;
      }
    }
    expect(rejectedCount).toBeGreaterThan(750);
  });

  it('reads bytes at any offset, and rejects serializing a custom space', () => {
    expect(deserializePlanner(Buffer.concat([Buffer.alloc(3), bytes]).subarray(3)).name).toBe('astar');
    const line = {
      dimension: 1,
      sample: (random) => [random()],
      distance: ([a], [b]) => Math.abs(a - b),
      motionFree: () => true,
    };
    expectRoadspanError(() => serializePlanner(createCustomPrm(line, { samples: 5 })), 'invalid-argument', /functions/);
  });
});
