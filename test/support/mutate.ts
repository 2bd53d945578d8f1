// Seeded file mutations, and a fuzzer that requires a parser to return or throw a RoadspanError, in bounded time and
// memory.
import { Script } from 'node:vm';
import { expect } from 'vitest';
import { RoadspanError } from '../../src/core/errors.js';
import { Random } from '../../src/core/random.js';
import type { Section, Snapshot } from '../../src/core/snapshot.js';
import { packContainer, unpackContainer } from '../../src/io/storage/container.js';

/** Returns a mutated copy of `sample`. */
export type Mutator = (sample: Uint8Array, random: Random) => Uint8Array;

const EXTREME_INTEGERS = [
  0,
  1,
  2,
  -1,
  127,
  255,
  256,
  16_384,
  65_535,
  2 ** 24,
  2 ** 28,
  2 ** 31 - 1,
  2 ** 31,
  -(2 ** 20),
];
const EXTREME_NUMBERS = [...EXTREME_INTEGERS, 0.5, -0.5, 1e-9, 5e-324, 1e12, 2 ** 53, 1e38, 1e308, -1e308];
const EXTREME_FLOATS = [...EXTREME_NUMBERS, NaN, Infinity, -Infinity];
const UNUSUAL_TOKENS = [...'"\'[]{},;:#/\\-.\t\n\0', '', '1e999', '9'.repeat(400), '0x10', 'null', '__proto__'];
const UNUSUAL_VALUES = [null, true, false, '', 'x', '7', 'constructor', [], [[]], [0], {}, { length: 2 ** 31 }];

export const pickRandom = <Item>(items: readonly Item[], random: Random): Item => items[random.nextInt(items.length)];

/** Flips, truncates, cuts, splices, repeats, or writes an extreme number of either byte order: one to three times. */
export function mutateBytes(sample: Uint8Array, random: Random): Uint8Array {
  let bytes = Buffer.from(sample);
  for (let edits = sampleEditCount(random); edits > 0 && bytes.length > 0; edits--) {
    // Half of the edits target the header.
    const offset = random.nextInt(random.nextInt(2) ? bytes.length : Math.min(bytes.length, 96));
    const kind = random.nextInt(4);
    if (kind === 0) bytes[offset] ^= 1 << random.nextInt(8);
    else if (kind === 1) bytes = Buffer.from(mutateSequence([...bytes], offset, random));
    else createExtremeField(random).copy(bytes, random.nextInt(2) ? offset : offset & ~1);
  }
  return bytes;
}

/** Mutates tokens and lines, and replaces tokens with extreme numbers and unusual strings. */
export function mutateText(sample: Uint8Array, random: Random): Uint8Array {
  let text = Buffer.from(sample).toString('latin1');
  for (let edits = sampleEditCount(random); edits > 0 && text.length > 0; edits--) {
    const kind = random.nextInt(6);
    let parts = kind === 0 ? text.split(/(?<=\n)/) : text.match(/[-+.\w]+|[^]/g)!;
    const offset = random.nextInt(random.nextInt(3) ? parts.length : Math.min(parts.length, 24));
    const number = parts.findIndex((part, index) => index >= offset && /^[-+.]*\d/.test(part));
    if (kind <= 1) parts = mutateSequence(parts, offset, random);
    else if (kind === 2 || number < 0) parts[offset] = pickRandom(UNUSUAL_TOKENS, random);
    else parts[number] = String(mutateNumber(Number(parts[number]), EXTREME_FLOATS, random));
    text = parts.join('');
  }
  return Buffer.from(text, 'latin1');
}

/** Mutates the settings or sections of a stored planner, and repacks it with a valid checksum so that it is parsed. */
export function mutateStored(sample: Uint8Array, random: Random, part: 'built' | 'world' = 'built'): Uint8Array {
  const stored = unpackContainer(new Uint8Array(sample));
  let snapshot: Snapshot = stored[part];
  for (let edits = sampleEditCount(random); edits > 0; edits--) {
    const { settings, sections } = snapshot;
    snapshot =
      Object.keys(sections).length > 0 && random.nextInt(3) > 0
        ? { settings, sections: mutateSections(sections, random) }
        : { settings: mutateValue(settings, random), sections };
  }
  return packContainer({ ...stored, [part]: snapshot });
}

/** A copy of JSON data in which one member, at any depth, is removed, or has an extreme value or another type. */
export function mutateValue<Data extends object>(data: Data, random: Random): Data {
  const copy = structuredClone(data);
  for (let owner = copy as Record<string, unknown>; Object.keys(owner).length > 0;) {
    const key = pickRandom(Object.keys(owner), random);
    const value = owner[key];
    const kind = random.nextInt(8);
    if (typeof value === 'object' && value !== null && kind > 1) {
      owner = value as typeof owner;
      continue;
    }
    if (kind === 0 && Array.isArray(owner)) owner.splice(Number(key), 1);
    else if (kind === 0) delete owner[key];
    else if (typeof value === 'number' && kind > 1) owner[key] = mutateNumber(value, EXTREME_NUMBERS, random);
    else owner[key] = structuredClone(pickRandom(random.nextInt(3) ? UNUSUAL_VALUES : EXTREME_NUMBERS, random));
    break;
  }
  return copy;
}

function mutateSections(sections: Snapshot['sections'], random: Random): Snapshot['sections'] {
  const name = pickRandom(Object.keys(sections), random);
  const { [name]: section, ...others } = sections;
  const kind = random.nextInt(12);
  if (kind === 0) return others;
  const Type = kind === 1 ? pickRandom([Uint8Array, Int32Array, Float64Array], random) : section.constructor;
  let values = [...section];
  const offset = random.nextInt(values.length);
  if (kind === 2 || kind === 3) values = mutateSequence(values, offset, random);
  else if (kind === 4) values.fill(pickRandom(EXTREME_FLOATS, random), offset);
  else if (kind === 5 || kind === 6) values[offset] = pickRandom(values, random);
  else if (kind > 6) values[offset] = mutateNumber(values[offset], [...EXTREME_FLOATS, offset, values.length], random);
  return { ...sections, [name]: new (Type as new (values: number[]) => Section)(values) };
}

function sampleEditCount(random: Random): number {
  return pickRandom([1, 1, 1, 2, 3], random);
}

function mutateNumber(value: number, extremes: readonly number[], random: Random): number {
  return pickRandom(random.nextInt(3) ? extremes : [value + 1, value - 1, -value, 2 * value, 1000 * value], random);
}

function createExtremeField(random: Random): Buffer {
  const field = Buffer.alloc(4);
  const size = pickRandom([1, 2, 4, 4], random);
  if (size === 4 && random.nextInt(4) === 0) field.writeFloatLE(pickRandom(EXTREME_FLOATS, random));
  else field.writeInt32LE(pickRandom(EXTREME_INTEGERS, random) | 0);
  return random.nextInt(2) ? field.subarray(0, size) : field.subarray(0, size).reverse();
}

/** At `offset`, truncates the list, or deletes, inserts or repeats a range. */
function mutateSequence<Item>(items: Item[], offset: number, random: Random): Item[] {
  const length = 1 + random.nextInt(pickRandom([1, 4, 40], random));
  const [head, tail] = [items.slice(0, offset), items.slice(offset)];
  const kind = random.nextInt(4);
  if (kind === 0) return head;
  if (kind === 1) return head.concat(tail.slice(length));
  if (kind === 2) return head.concat(items.slice(random.nextInt(items.length)).slice(0, length), tail);
  return head.concat(...Array(pickRandom([1, 2, 100], random)).fill(tail.slice(0, length)), tail);
}

export interface FuzzOptions {
  /** The environment's `MUTATIONS` overrides it, and `MUTATION_SEED` gives the first seed. Default 500. */
  readonly runs?: number;
  /** The bytes of typed arrays that one call may allocate in all, for an input of `size` bytes. */
  readonly maxBytes?: (size: number) => number;
}

/** Far above any valid run time, so that only an infinite loop reaches it. */
const HANG_TIMEOUT_MS = 20_000;

/**
 * Calls `parse` with mutations of `samples`. It must return, or throw a `RoadspanError` with a short one-line message.
 * Both outcomes must occur, or the mutations test nothing. Assertions about a result go in `parse`. A failure reports
 * its seed.
 */
export function fuzzParser(
  samples: readonly (Uint8Array | string)[],
  mutate: Mutator,
  parse: (bytes: Uint8Array) => unknown,
  { runs = 500, maxBytes = (size) => 2 ** 24 + 64 * size }: FuzzOptions = {},
): void {
  const first = Number(process.env.MUTATION_SEED ?? 0);
  const count = Number(process.env.MUTATIONS ?? runs);
  const failures = new Map<string, unknown>();
  let rejectionCount = 0;
  for (let seed = first; seed < first + count && failures.size < 5; seed++) {
    const random = new Random(seed);
    const bytes = mutate(Buffer.from(pickRandom(samples, random)), random);
    try {
      runWithAllocationLimit(maxBytes(bytes.length), () => runWithTimeout(() => parse(bytes)));
    } catch (error) {
      if (error instanceof RoadspanError && /^.{10,400}$/.test(error.message)) rejectionCount++;
      else failures.set(`seed ${seed}: ${String(error).slice(0, 500)}`, error);
      if (error?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') break;
    }
  }
  if (failures.size > 0) throw new Error([...failures.keys()].join('\n'), { cause: [...failures.values()][0] });
  if (count < runs) return;
  expect(rejectionCount, 'mutations that were rejected').toBeGreaterThan(0);
  expect(count - rejectionCount, 'mutations that were read').toBeGreaterThan(0);
}

const GUARDED = Symbol.for('guarded action');
const guardedScript = new Script('globalThis[Symbol.for("guarded action")]()');

/** The test runner's timeout cannot interrupt a synchronous loop, but that of a `vm.Script` can. */
export function runWithTimeout<Result>(action: () => Result, timeout = HANG_TIMEOUT_MS): Result {
  globalThis[GUARDED] = action;
  return guardedScript.runInThisContext({ timeout });
}

const ALLOCATORS = Object.entries({
  ...{ ArrayBuffer, SharedArrayBuffer, Uint8Array, Int8Array, Uint16Array, Int16Array },
  ...{ Uint32Array, Int32Array, Float32Array, Float64Array },
});

/** Counts typed-array allocations, and throws before exceeding `maxBytes`. Fails even if `action` catches the error. */
export function runWithAllocationLimit(maxBytes: number, action: () => unknown): void {
  let total = 0;
  let limitError: Error | undefined;
  for (const [name, Type] of ALLOCATORS) {
    const construct = (_, args: unknown[]): object => {
      if (typeof args[0] === 'number' && args[0] > 0) total += args[0] * (Type['BYTES_PER_ELEMENT'] ?? 1);
      if (total > maxBytes) throw (limitError ??= new Error(`${total} bytes were allocated, of ${maxBytes} allowed`));
      return Reflect.construct(Type, args);
    };
    globalThis[name] = new Proxy(Type, { construct });
  }
  try {
    action();
  } catch (error) {
    throw limitError ?? error;
  } finally {
    for (const [name, Type] of ALLOCATORS) globalThis[name] = Type;
  }
  if (limitError) throw limitError;
}
