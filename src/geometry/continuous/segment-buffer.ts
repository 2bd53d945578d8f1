// A curve as distances and curvatures, stored without allocation until its segments are requested.
import type { Pose } from '../pose.js';
import { createClothoidSegment, createDriveSegment, type Segment } from '../segment.js';
import type { Turn } from './turn.js';

/** Four turns of three segments each, and a line. */
const MAX_SEGMENTS = 13;

export class SegmentBuffer {
  private count = 0;
  /** Negative in reverse. */
  private readonly distances = new Float64Array(MAX_SEGMENTS);
  private readonly startCurvatures = new Float64Array(MAX_SEGMENTS);
  private readonly endCurvatures = new Float64Array(MAX_SEGMENTS);

  clear(): void {
    this.count = 0;
  }

  addLine(distance: number): void {
    this.add(distance, 0, 0);
  }

  /** Adds the turn as it was last fitted. */
  addTurn({ rampLength, peakCurvature, arc }: Turn, side: number, gear: number, rampsIn = true, rampsOut = true): void {
    const curvature = side * peakCurvature;
    if (rampsIn) this.add(gear * rampLength, 0, curvature);
    this.add(gear * arc, curvature, curvature);
    if (rampsOut) this.add(gear * rampLength, curvature, 0);
  }

  /** Converts to world units by scaling lengths by `unit`. The last segment ends exactly at `to`. */
  toSegments(from: Pose, to: Pose, unit: number): Segment[] {
    const segments: Segment[] = [];
    // Integrating from the origin avoids accumulating the rounding error of large coordinates.
    let offset: Pose = { x: 0, y: 0, theta: from.theta };
    for (let index = 0; index < this.count; index++) {
      const distance = this.distances[index] * unit;
      const [first, last] = [this.startCurvatures[index] / unit, this.endCurvatures[index] / unit];
      const segment =
        first === last
          ? createDriveSegment(offset, distance, first)
          : createClothoidSegment(offset, distance, first, last);
      offset = segment.to;
      const end = index === this.count - 1 ? to : { x: from.x + offset.x, y: from.y + offset.y, theta: offset.theta };
      segments.push({ ...segment, from: segments.at(-1)?.to ?? from, to: end });
    }
    return segments;
  }

  private add(distance: number, first: number, last: number): void {
    if (distance === 0) return;
    const { distances, startCurvatures, endCurvatures, count } = this;
    const continues = count > 0 && first === last && distances[count - 1] * distance > 0;
    if (continues && startCurvatures[count - 1] === first && endCurvatures[count - 1] === first) {
      distances[count - 1] += distance;
      return;
    }
    distances[count] = distance;
    startCurvatures[count] = first;
    endCurvatures[count] = last;
    this.count++;
  }
}
