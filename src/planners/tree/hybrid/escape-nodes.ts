// Escapes from a space that is too confined for the search's motion primitives.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { PostProcessingContext } from '../../../postprocessing/context.js';
import type { Direction } from '../../../geometry/segment.js';
import {
  MAX_MULTI_POINT_TURNS,
  WORK_PER_MULTI_POINT_TURN,
  getManeuverSegments,
  iterateMultiPointTurns,
} from '../../../state-space/steering/multi-point-turn.js';
import { createChildNode, type SearchNode } from './search-tree.js';

const MAX_ESCAPES = 12;

/**
 * For a reversing car, returns the nodes just outside the confined space that take the fewest moves. Empty if one move
 * escapes, or if none does.
 */
export function* findEscapeNodes(
  context: PostProcessingContext,
  root: SearchNode,
  searchDirection: Direction,
  work: WorkCounter,
): Steps<SearchNode[]> {
  const { turningRadius, reverses, turnsInPlace } = context.maneuvers.kinematics;
  const escapes: SearchNode[] = [];
  if (!reverses || turnsInPlace) return escapes;
  let minMoveCount = Infinity;
  let attemptCount = 0;
  for (const maneuver of iterateMultiPointTurns(root.pose, context.checker, turningRadius)) {
    work.add(WORK_PER_MULTI_POINT_TURN);
    if (work.isDue) yield work.take();
    if (maneuver.hasEscaped && maneuver.count === 1) break;
    // One more move may be the one that leaves in the right direction.
    if (maneuver.count > minMoveCount + 1 || escapes.length === MAX_ESCAPES || ++attemptCount === MAX_MULTI_POINT_TURNS)
      break;
    if (!maneuver.hasEscaped) continue;
    minMoveCount = Math.min(minMoveCount, maneuver.count);
    escapes.push(
      getManeuverSegments(maneuver).reduce(
        (node, segment) => createChildNode(context, node, segment, searchDirection),
        root,
      ),
    );
  }
  return escapes;
}
