// Multi-point turns by which a car leaves a confined space, using all available clearance.
import type { Steps } from '../../core/steps.js';
import { WorkCounter } from '../../core/work-counter.js';
import type { Pose } from '../../geometry/pose.js';
import { createDriveSegment, sliceSegment, type Direction, type Segment } from '../../geometry/segment.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';

const BISECTION_COUNT = 10;
/** The fraction of the collision-free length that a move uses, so that it does not end in contact. */
const FREE_LENGTH_RATIO = 0.98;
/** The cell size for duplicate detection, as a ratio of the move length. Confined spaces therefore get fine cells. */
const CELL_SIZE_RATIO = 1 / 4;
/** After this many sequences, the pose is considered enclosed. */
export const MAX_MULTI_POINT_TURNS = 40_000;
export const WORK_PER_MULTI_POINT_TURN = 200;

/** A search node: one move in one gear, linked to the preceding moves. */
export interface MultiPointTurn {
  readonly parent: MultiPointTurn | undefined;
  readonly move: readonly Segment[];
  readonly end: Pose;
  /** The number of moves, including this one. */
  readonly count: number;
  /** Whether no obstacle truncated the move. */
  readonly hasEscaped: boolean;
}

/**
 * Yields collision-free move sequences from `origin` in breadth-first order. A move is a line or a minimum-radius arc,
 * or half of one followed by another. Each is reversible, so the sequences also lead into `origin`.
 */
export function* iterateMultiPointTurns(
  origin: Pose,
  validity: ValidityChecker,
  turningRadius: number,
): Generator<MultiPointTurn> {
  const maxMoveLength = Math.max((Math.PI / 3) * turningRadius, validity.circumscribedRadius);
  const driveUntilBlocked = (
    from: Pose,
    gear: Direction,
    steering: number,
  ): { segment: Segment; hasEscaped: boolean } => {
    const fullSegment = createDriveSegment(from, gear * maxMoveLength, steering / turningRadius);
    const freeFraction = validity.findFreeFraction(fullSegment, BISECTION_COUNT);
    return {
      segment: freeFraction === 1 ? fullSegment : sliceSegment(fullSegment, 0, FREE_LENGTH_RATIO * freeFraction),
      hasEscaped: freeFraction === 1,
    };
  };
  const visitedCells = new Set<string>();
  const markIfUnvisited = ({ x, y, theta }: Pose, gear: number, length: number): boolean => {
    const size = 2 ** Math.round(Math.log2(CELL_SIZE_RATIO * length));
    const coordinates = [x - origin.x, y - origin.y, theta * Math.max(turningRadius, validity.circumscribedRadius)];
    const cellKey = `${gear} ${size} ${coordinates.map((value) => Math.floor(value / size))}`;
    return !visitedCells.has(cellKey) && visitedCells.add(cellKey).size > 0;
  };

  const queue: (MultiPointTurn | undefined)[] = [undefined];
  for (const parent of queue) {
    const gears: Direction[] = parent ? [parent.move[0].direction > 0 ? -1 : 1] : [1, -1];
    for (const gear of gears) {
      for (const steering of [1, -1, 0]) {
        const first = driveUntilBlocked(parent?.end ?? origin, gear, steering);
        if (first.segment.length === 0) continue;
        const half = sliceSegment(first.segment, 0, 0.5);
        const moves = [{ move: [first.segment], hasEscaped: first.hasEscaped }];
        for (const nextSteering of [1, -1].filter((item) => item !== steering)) {
          const { segment, hasEscaped } = driveUntilBlocked(half.to, gear, nextSteering);
          if (segment.length > 0) moves.push({ move: [half, segment], hasEscaped });
        }
        for (const { move, hasEscaped } of moves) {
          const end = move[move.length - 1].to;
          if (!markIfUnvisited(end, gear, move[0].length + (move[1]?.length ?? 0))) continue;
          const maneuver: MultiPointTurn = { parent, move, end, count: (parent?.count ?? 0) + 1, hasEscaped };
          yield maneuver;
          if (!hasEscaped) queue.push(maneuver);
        }
      }
    }
  }
}

/** Returns the escape with the fewest moves, or an empty list if none is found. */
export function* findEscapeManeuver(origin: Pose, validity: ValidityChecker, turningRadius: number): Steps<Segment[]> {
  const work = new WorkCounter();
  let attemptCount = 0;
  for (const maneuver of iterateMultiPointTurns(origin, validity, turningRadius)) {
    if (maneuver.hasEscaped) return getManeuverSegments(maneuver);
    if (++attemptCount === MAX_MULTI_POINT_TURNS) break;
    work.add(WORK_PER_MULTI_POINT_TURN);
    if (work.isDue) yield work.take();
  }
  return [];
}

/** Returns all segments from the origin to the end of `maneuver`. */
export function getManeuverSegments(maneuver: MultiPointTurn | undefined): Segment[] {
  return maneuver === undefined ? [] : [...getManeuverSegments(maneuver.parent), ...maneuver.move];
}
