// Endpoint margins on a polyline path, for a footprint that is planned as its circumscribed disc.
import type { Point } from '../geometry/pose.js';
import { createLineSegment, type Segment } from '../geometry/segment.js';
import type { Robot } from '../robot/robot.js';
import { createSceneChecker } from './checker.js';
import { relaxMarginAtEndpoints } from './endpoint-margin.js';
import type { ValidityChecker } from './validity-checker.js';

export interface PathEnd extends Point {
  /** Lines are checked in either direction, so this determines the robot's heading on them. */
  readonly isStart: boolean;
}

/**
 * `relaxedChecker` reduces the disc's margin within `range` of `endpoints`. The footprint may have more clearance there
 * than the disc, depending on the line's heading. So the result lets only the first and last lines take the disc into
 * the margin, and requires the footprint to keep its own clearance on those.
 */
export function createFootprintMarginChecker(
  relaxedChecker: ValidityChecker,
  robot: Robot,
  margin: number,
  endpoints: readonly PathEnd[],
  range: number,
): ValidityChecker {
  if (!('footprint' in robot)) return relaxedChecker;
  const { scene, circumscribedRadius } = relaxedChecker;
  const discChecker = createSceneChecker(scene, relaxedChecker.robot, margin);
  const footprintChecker = createSceneChecker(scene, robot, margin);
  const hasFullMargin = ({ x, y }: Point): boolean => discChecker.isPoseFree(x, y, 0);
  const findEndpoints = ({ x, y }: Point): PathEnd[] => endpoints.filter((end) => end.x === x && end.y === y);
  const hasEndpointClearance = (position: Point, other: Point): boolean => {
    const matches = findEndpoints(position);
    const hasClearance = ({ isStart }: PathEnd): boolean => {
      const line = isStart ? createLineSegment(position, other) : createLineSegment(other, position);
      return relaxMarginAtEndpoints(footprintChecker, margin, [line.from, line.to], range).isSegmentFree(line);
    };
    return matches.length > 0 && matches.every(hasClearance);
  };
  const isSegmentFree = (line: Segment): boolean => {
    const { from, to } = line;
    const [isFromClear, isToClear] = [hasFullMargin(from), hasFullMargin(to)];
    if (isFromClear && isToClear) return discChecker.isSegmentFree(line);
    return (
      relaxedChecker.isSegmentFree(line) &&
      (isFromClear || hasEndpointClearance(from, to)) &&
      (isToClear || hasEndpointClearance(to, from))
    );
  };
  return {
    scene,
    robot: relaxedChecker.robot,
    circumscribedRadius,
    isPoseFree: (x, y) =>
      hasFullMargin({ x, y }) || (findEndpoints({ x, y }).length > 0 && relaxedChecker.isPoseFree(x, y, 0)),
    isSegmentFree,
    areSegmentsFree: (lines) => lines.every(isSegmentFree),
    findFreeFraction(line, bisections) {
      if (isSegmentFree(line)) return 1;
      return hasFullMargin(line.from) ? discChecker.findFreeFraction(line, bisections) : 0;
    },
    isConservativelyFree: (...motion) => discChecker.isConservativelyFree(...motion),
  };
}
