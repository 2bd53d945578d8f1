// The smallest translation that makes a blocked pose free, found with collision checks alone.
import { TWO_PI, type Pose } from '../../geometry/pose.js';

/** A translation in polar coordinates. */
export interface Shift {
  readonly range: number;
  readonly bearing: number;
}

type FreePredicate = (pose: Pose) => boolean;

const BEARING_COUNT = 64;
/** Rings grow geometrically, so their spacing near the pose does not depend on how wide the tolerance is. */
const RING_RATIO = 1.1;
/** The first ring's radius is this ratio of the tolerance, or of one world unit if that is less. */
const FIRST_RING_RATIO = 1 / 64;
const RANGE_BISECTIONS = 16;
const BEARING_BISECTIONS = 5;
/** The shift is lengthened by this factor, since no motion can be validated from a pose that touches an obstacle. */
const CONTACT_FACTOR = 1.01;

/** Undefined if no free pose is found within `maxRange`. The heading is kept. */
export function findSmallestShift(pose: Pose, maxRange: number, isFree: FreePredicate): Shift | undefined {
  let range = FIRST_RING_RATIO * Math.min(maxRange, 1);
  for (let previous = 0; previous < maxRange; previous = range, range = Math.min(maxRange, RING_RATIO * range)) {
    const shifts = getFreeBearings(pose, range, pose.theta, isFree).map((bearing) =>
      shortenShift(pose, { range, bearing }, isFree),
    );
    if (shifts.length === 0) continue;
    const best = refineBearing(pose, shifts.sort((a, b) => a.range - b.range)[0], isFree);
    const padded = { ...best, range: Math.min(maxRange, CONTACT_FACTOR * best.range) };
    return isFree(shiftPose(pose, padded)) ? padded : best;
  }
  return undefined;
}

/** The bearings at which the pose is free at `range`, ordered by their angle from `preferred`. */
export function getFreeBearings(pose: Pose, range: number, preferred: number, isFree: FreePredicate): number[] {
  return Array.from(
    { length: BEARING_COUNT },
    (_, index) => preferred + ((-1) ** index * Math.ceil(index / 2) * TWO_PI) / BEARING_COUNT,
  ).filter((bearing) => isFree(shiftPose(pose, { range, bearing })));
}

export function shiftPose({ x, y, theta }: Pose, { range, bearing }: Shift): Pose {
  return { x: x + range * Math.cos(bearing), y: y + range * Math.sin(bearing), theta };
}

/** Bisects the range of a free shift. The result is free too. */
function shortenShift(pose: Pose, { range, bearing }: Shift, isFree: FreePredicate): Shift {
  let [blocked, free] = [0, range];
  for (let iteration = 0; iteration < RANGE_BISECTIONS; iteration++) {
    const middle = (blocked + free) / 2;
    if (isFree(shiftPose(pose, { range: middle, bearing }))) free = middle;
    else blocked = middle;
  }
  return { range: free, bearing };
}

/** In a corner, the best bearing lies between two of the sampled ones. */
function refineBearing(pose: Pose, initial: Shift, isFree: FreePredicate): Shift {
  let best = initial;
  for (let iteration = 1; iteration <= BEARING_BISECTIONS; iteration++) {
    const step = TWO_PI / BEARING_COUNT / 2 ** iteration;
    for (const bearing of [best.bearing - step, best.bearing + step]) {
      const shift = { range: best.range, bearing };
      if (isFree(shiftPose(pose, shift))) best = shortenShift(pose, shift, isFree);
    }
  }
  return best;
}
