// Segments packed into a flat numeric array.
import { readPose } from './pose.js';
import { getSegmentBehavior, SEGMENT_KINDS, type Segment } from './segment-kinds.js';

/** The kind, both poses, length, rotation and direction. A kind's extra fields follow them. */
const COMMON_FIELD_COUNT = 10;

/** Appends the segments to `numbers`. */
export function packSegments(segments: readonly Segment[], numbers: number[]): void {
  for (const segment of segments) {
    const { kind, from, to, length, rotation, direction } = segment;
    numbers.push(SEGMENT_KINDS.indexOf(kind), from.x, from.y, from.theta, to.x, to.y, to.theta);
    numbers.push(length, rotation, direction);
    for (const field of getSegmentBehavior(kind).extraFields) numbers.push(segment[field]!);
  }
}

export function unpackSegments(numbers: Float64Array): Segment[] {
  const segments: Segment[] = [];
  for (let offset = 0; offset < numbers.length;) {
    const segment: Segment = {
      kind: SEGMENT_KINDS[numbers[offset]],
      from: readPose(numbers, offset + 1),
      to: readPose(numbers, offset + 4),
      length: numbers[offset + 7],
      rotation: numbers[offset + 8],
      direction: numbers[offset + 9] === 1 ? 1 : -1,
    };
    offset += COMMON_FIELD_COUNT;
    for (const field of getSegmentBehavior(segment.kind).extraFields)
      Object.assign(segment, { [field]: numbers[offset++] });
    segments.push(segment);
  }
  return segments;
}
