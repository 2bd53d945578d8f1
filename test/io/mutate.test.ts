// Tests that the fuzzer detects faulty parsers.
import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { unpackContainer } from '../../src/io/storage/container.js';
import { createPlanner, RoadspanError, serializePlanner } from '../../src/index.js';
import { fuzzParser, mutateBytes, mutateStored, mutateText, runWithTimeout } from '../support/mutate.js';
import { smallPolygonWorld } from '../support/small-planners.js';

const throwFileError = () => {
  throw new RoadspanError('invalid-file', 'this is not a count');
};
const createFuzzRun = (parse) => () =>
  fuzzParser(['count 12\n'], mutateText, (bytes) => parse(Number(`${bytes}`.slice(6))));

it('passes a correct parser, and fails one that crashes, allocates an unchecked size, or never rejects', () => {
  createFuzzRun((count) => (count < 100 && count >= 0 ? new Float64Array(count) : throwFileError()))();
  expect(createFuzzRun((count) => (count < 100 ? 'x'.repeat(count) : throwFileError()))).toThrow(
    /seed \d+: RangeError/,
  );
  const allocateUnchecked = (count) => {
    try {
      return new Float64Array(count);
    } catch {
      return throwFileError();
    }
  };
  expect(createFuzzRun(allocateUnchecked)).toThrow(/bytes were allocated/);
  expect(createFuzzRun(() => 0)).toThrow(/rejected/);
});

it('interrupts an infinite loop', () => {
  const loopForever = () => {
    for (;;);
  };
  expect(() => runWithTimeout(loopForever, 20)).toThrow(/timed out/);
});

it('reproduces a mutation from its seed, and keeps the checksum of a stored planner valid', () => {
  const sample = serializePlanner(createPlanner('prm', smallPolygonWorld, { samples: 20 }));
  for (const mutate of [mutateBytes, mutateText, mutateStored]) {
    const [first, second] = [0, 1].map(() => Array.from({ length: 40 }, (_, seed) => mutate(sample, new Random(seed))));
    expect(Buffer.concat(first).equals(Buffer.concat(second))).toBe(true);
    expect(first.filter((bytes) => Buffer.compare(bytes, sample) !== 0).length).toBeGreaterThan(30);
    if (mutate === mutateStored) for (const bytes of first) expect(unpackContainer(bytes).planner).toBe('prm');
  }
});
