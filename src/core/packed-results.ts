// Results packed into two typed arrays, to transfer between threads without cloning each object.
import { packSegments, unpackSegments } from '../geometry/packed-segments.js';
import { readPose } from '../geometry/pose.js';
import type { Segment } from '../geometry/segment.js';
import { Path } from './path.js';
import type { PlanResult, Solved } from './result.js';
import type { StatePath } from './state-path.js';

export interface PackedResults {
  /** For each planar path, a header followed by its segments, unless it has a record. */
  readonly numbers: Float64Array;
  readonly records: Int32Array;
  /** For each result, the fields that are not in the typed arrays. */
  readonly rest: readonly UnpackedFields[];
}

type UnpackedFields = PlanResult<Pick<StatePath<unknown>, 'waypoints'>> | OptionalFields | undefined;
type OptionalFields = Pick<Solved, 'guarantee' | 'margin' | 'viaDistances' | 'reached' | 'previous'>;

/** Implemented by planners whose packed paths need decoding. */
export interface PathDecoder {
  /** Decodes a record from `PathSource.toRecord` into segments. */
  decodeRecord?(record: Int32Array): readonly Segment[];
  createStatePath?(waypoints: readonly unknown[]): unknown;
}

/**
 * Length of the header before a path's segments. Its first two entries are the lengths of the segment data and the
 * record.
 */
const HEADER_LENGTH = 13;

export function packResults(results: readonly PlanResult<unknown>[]): PackedResults {
  const numbers: number[] = [];
  const records: (readonly number[])[] = [];
  const rest = results.map((result): UnpackedFields => {
    if (result.status !== 'solved') return result;
    const { status, path, startOffset, goalOffset, goalIndex, expanded, ...optionalFields } = result;
    if (!(path instanceof Path))
      return { ...result, status, path: { waypoints: (path as StatePath<unknown>).waypoints } };
    const { start, record } = path.toCompactForm();
    const offset = numbers.length;
    numbers.push(0, record?.length ?? 0, path.length, path.cost, start.x, start.y, start.theta);
    numbers.push(goalIndex, expanded, startOffset.distance, startOffset.heading);
    numbers.push(goalOffset.distance, goalOffset.heading);
    if (record === undefined) packSegments(path.segments, numbers);
    else records.push(record);
    numbers[offset] = numbers.length - offset - HEADER_LENGTH;
    return Object.keys(optionalFields).length > 0 ? optionalFields : undefined;
  });
  return { numbers: new Float64Array(numbers), records: concatRecords(records), rest };
}

/** Inverse of `packResults`. Planar paths are decoded lazily. */
export function unpackResults({ numbers, records, rest }: PackedResults, planner: PathDecoder): PlanResult<unknown>[] {
  let nextOffset = 0;
  let nextRecordOffset = 0;
  return rest.map((fields): PlanResult<unknown> => {
    if (fields !== undefined && 'status' in fields) {
      return fields.status === 'solved' ? { ...fields, path: planner.createStatePath!(fields.path.waypoints) } : fields;
    }
    const offset = nextOffset;
    const recordOffset = nextRecordOffset;
    nextOffset += HEADER_LENGTH + numbers[offset];
    nextRecordOffset += numbers[offset + 1];
    const toSegments = (): readonly Segment[] =>
      numbers[offset + 1] > 0
        ? planner.decodeRecord!(records.subarray(recordOffset, recordOffset + numbers[offset + 1]))
        : unpackSegments(numbers.subarray(offset + HEADER_LENGTH, offset + HEADER_LENGTH + numbers[offset]));
    const solved: Solved = {
      status: 'solved',
      path: new Path({
        length: numbers[offset + 2],
        cost: numbers[offset + 3],
        start: readPose(numbers, offset + 4),
        toSegments,
      }),
      goalIndex: numbers[offset + 7],
      startOffset: { distance: numbers[offset + 9], heading: numbers[offset + 10] },
      goalOffset: { distance: numbers[offset + 11], heading: numbers[offset + 12] },
      expanded: numbers[offset + 8],
    };
    return fields === undefined ? solved : { ...solved, ...fields };
  });
}

function concatRecords(lists: readonly (readonly number[])[]): Int32Array {
  const result = new Int32Array(lists.reduce((count, { length }) => count + length, 0));
  let offset = 0;
  for (const list of lists) {
    result.set(list, offset);
    offset += list.length;
  }
  return result;
}
