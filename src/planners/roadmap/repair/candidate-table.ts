// Every candidate edge of a roadmap, with its status. Recomputing them would take longer than an entire repair.
import { ensureCapacity } from '../../../structures/arrays.js';
import type { DamageDistances } from './damage-distances.js';

// Entry bits, from the lowest: 3 of status, 1 of direction, 4 of slack, 24 of the earlier vertex.
const STATUS_MASK = 7;
const INWARD = 8;
const SLACK_SHIFT = 4;
const SLACK_STEPS = 16;
const OTHER_SHIFT = 8;
const WITHOUT_OTHER = (1 << OTHER_SHIFT) - 1;

// A length is kept as the upper half of a float32, which is good to 1%.
const float = new Float32Array(1);
const bits = new Uint32Array(float.buffer);
const MAX_LENGTH_CODE = 0x7f7f;
const EPSILON = 1e-6;

function encodeLength(length: number): number {
  float[0] = length * (1 - EPSILON);
  return Math.min(bits[0] >>> 16, MAX_LENGTH_CODE);
}

function decodeMinLength(code: number): number {
  bits[0] = code << 16;
  return float[0];
}

const decodeMaxLength = (code: number): number => decodeMinLength(code + 1) * (1 + 2 * EPSILON);

/** A spanner that has just dropped an edge. */
export interface DetourSource {
  readonly stretch: number;
  readonly detour?: number;
}

/** Quantizes, rounding down, the fraction of the stretch bound that an edge's detour leaves unused. */
function encodeSlack(length: number, detourSource: DetourSource | undefined): number {
  const unused = 1 - (detourSource?.detour ?? Infinity) / ((detourSource?.stretch ?? 1) * length);
  return unused > 0 ? Math.min(SLACK_STEPS - 1, Math.floor(SLACK_STEPS * unused)) << SLACK_SHIFT : 0;
}

const decodeUsedRatio = (packed: number): number => 1 - ((packed >> SLACK_SHIFT) & (SLACK_STEPS - 1)) / SLACK_STEPS;

/**
 * A vertex's row lists its candidate edges to and from earlier vertices, at 6 bytes each. An entry's length is its cost
 * if its status is `DROPPED_BY_COST`, and otherwise its distance.
 */
export class CandidateTable {
  rowCount = 0;
  count = 0;
  /** The entries of row v are those from `starts[v]` up to `starts[v + 1]`. */
  starts = new Int32Array(1);
  private entries = new Int32Array(0);
  private codes = new Uint16Array(0);
  private maxCodes = new Uint16Array(0);

  startRow(): void {
    this.rowCount++;
    this.starts = ensureCapacity(this.starts, this.rowCount + 1);
    this.maxCodes = ensureCapacity(this.maxCodes, this.rowCount);
    this.starts[this.rowCount] = this.count;
  }

  /** The later of the two vertices is that of the last row. */
  add(from: number, to: number, length: number, status: number, detourSource?: DetourSource): void {
    const endpointBits = from < to ? (from << OTHER_SHIFT) | INWARD : to << OTHER_SHIFT;
    this.push(endpointBits | encodeSlack(length, detourSource) | status, encodeLength(length));
  }

  /** Adds an entry of another table, whose earlier vertex is `other` here. */
  addCopy(source: CandidateTable, entry: number, other: number): void {
    this.push((other << OTHER_SHIFT) | (source.entries[entry] & WITHOUT_OTHER), source.codes[entry]);
  }

  getEarlierVertex(entry: number): number {
    return this.entries[entry] >>> OTHER_SHIFT;
  }

  /** Whether it leads from the earlier vertex to that of its row. */
  isInward(entry: number): boolean {
    return (this.entries[entry] & INWARD) !== 0;
  }

  getStatus(entry: number): number {
    return this.entries[entry] & STATUS_MASK;
  }

  getMinLength(entry: number): number {
    return decodeMinLength(this.codes[entry]);
  }

  getMaxLength(entry: number): number {
    return decodeMaxLength(this.codes[entry]);
  }

  /** Whether the stored bounds of a dropped entry still hold if its edge has this `cost`. */
  isValidAtCost(entry: number, cost: number): boolean {
    return cost >= Math.max(this.getMinLength(entry), this.getMaxLength(entry) * decodeUsedRatio(this.entries[entry]));
  }

  // The next three methods write a row's matching entries to `matches` and return the count. They are branchless, since
  // the tests are unpredictable.

  /** Finds the entries whose status bit is set in `statusMask`. */
  findByStatus(row: number, statusMask: number, matches: Int32Array): number {
    const { entries } = this;
    let count = 0;
    for (let entry = this.starts[row], end = this.starts[row + 1]; entry < end; entry++) {
      matches[count] = entry;
      count += (statusMask >> (entries[entry] & STATUS_MASK)) & 1;
    }
    return count;
  }

  /** Finds the entries in `statusMask` that are at least as long as the sum of their endpoints' `distances`. */
  findPassingRegion(row: number, statusMask: number, distances: Float64Array, matches: Int32Array): number {
    const { entries, codes } = this;
    let count = 0;
    for (let entry = this.starts[row], end = this.starts[row + 1]; entry < end; entry++) {
      const isLong = distances[row] + distances[entries[entry] >>> OTHER_SHIFT] <= decodeMaxLength(codes[entry]);
      matches[count] = entry;
      count += (statusMask >> (entries[entry] & STATUS_MASK)) & +isLong;
    }
    return count;
  }

  /** Finds the entries in `statusMask` whose detour may cost `to[source] + from[target]` or more. */
  findWithLongDetours(
    row: number,
    statusMask: number,
    stretch: number,
    { to, from }: DamageDistances,
    matches: Int32Array,
  ): number {
    const { entries, codes } = this;
    let count = 0;
    for (let entry = this.starts[row], end = this.starts[row + 1]; entry < end; entry++) {
      const packed = entries[entry];
      const other = packed >>> OTHER_SHIFT;
      const source = row ^ ((row ^ other) & -((packed & INWARD) >> 3));
      const detour = stretch * decodeMaxLength(codes[entry]) * decodeUsedRatio(packed);
      matches[count] = entry;
      count += (statusMask >> (packed & STATUS_MASK)) & +(to[source] + from[row + other - source] <= detour);
    }
    return count;
  }

  /** Returns an upper bound on the lengths in `row`. */
  getMaxRowLength(row: number): number {
    return decodeMaxLength(this.maxCodes[row]);
  }

  setStatus(entry: number, status: number, detourSource?: DetourSource): void {
    const endpointBits = this.entries[entry] & (~WITHOUT_OTHER | INWARD);
    this.entries[entry] = endpointBits | encodeSlack(this.getMinLength(entry), detourSource) | status;
  }

  setLength(row: number, entry: number, length: number): void {
    this.codes[entry] = encodeLength(length);
    this.maxCodes[row] = Math.max(this.maxCodes[row], this.codes[entry]);
  }

  /** Copies the first `rowCount` rows, with a little spare capacity. */
  clone(rowCount = this.rowCount): CandidateTable {
    const copy = Object.assign(new CandidateTable(), { rowCount, count: this.starts[rowCount] });
    copy.starts = this.starts.slice(0, rowCount + 1);
    copy.maxCodes = this.maxCodes.slice(0, rowCount);
    copy.copyEntriesFrom(this, this.count + (this.count >> 5));
    return copy;
  }

  private push(entry: number, code: number): void {
    const { count, rowCount } = this;
    if (count === this.entries.length) this.copyEntriesFrom(this, count + (count >> 1) + 1024);
    this.entries[count] = entry;
    this.codes[count] = code;
    if (code > this.maxCodes[rowCount - 1]) this.maxCodes[rowCount - 1] = code;
    this.starts[rowCount] = ++this.count;
  }

  private copyEntriesFrom({ entries, codes }: CandidateTable, capacity: number): void {
    const { count } = this;
    this.entries = new Int32Array(capacity);
    this.codes = new Uint16Array(capacity);
    this.entries.set(entries.subarray(0, count));
    this.codes.set(codes.subarray(0, count));
  }
}
