// Adds the gear to the lattice state, so that every search counts the cost of gear changes.
import type { ControlSet, Primitive } from '../control-sets/control-set.js';
import { groupByStartHeading } from '../control-sets/primitive.js';
import type { Segment } from '../../../geometry/segment.js';

/** Returns the gear of each segment with nonzero length: 0 for forward, 1 for reverse. */
export function listGears(segments: readonly Segment[]): number[] {
  return segments.filter(({ length }) => length > 0).map(({ direction }) => (direction > 0 ? 0 : 1));
}

/**
 * The set with every heading twice: first in forward gear, then in reverse. A primitive leaves only from its own gear,
 * and a turn in place keeps either. A primitive without segments changes gear.
 */
export function addGears(set: ControlSet): ControlSet {
  const count = set.headings.length;
  const assignGears = (primitive: Primitive, first: number, last: number): Primitive => ({
    ...primitive,
    startHeading: primitive.startHeading + first * count,
    endHeading: primitive.endHeading + last * count,
  });
  const moves = set.primitives.flatMap((primitive) => {
    const gears = listGears(primitive.segments);
    if (gears.length === 0) return [assignGears(primitive, 0, 0), assignGears(primitive, 1, 1)];
    return [assignGears(primitive, gears[0], gears[gears.length - 1])];
  });
  const gearChanges = set.headings.flatMap((_, heading) => {
    const stationary = { startHeading: heading, endHeading: heading, dx: 0, dy: 0, multiplier: 1, segments: [] };
    return [assignGears(stationary, 0, 1), assignGears(stationary, 1, 0)];
  });
  const headings = [...set.headings, ...set.headings];
  return {
    ...set,
    headings,
    primitives: groupByStartHeading({ headings, primitives: [...moves, ...gearChanges] }).flat(),
  };
}
