// The largest disc inside a robot. Where that cannot go, the robot cannot go at any heading.
import type { Disc } from '../../../cost/body-discs.js';
import { isPointInPolygon, computeSquaredDistanceToSegment } from '../../../geometry/contact.js';
import { computeVertexBounds, computeNorm } from '../../../geometry/pose.js';
import type { Robot } from '../../../robot/robot.js';

/** Centres tried along each side of the footprint's box. */
const GRID_DIVISIONS = 12;
/** The score penalty per unit of distance from the reference point, whose travel determines the cost. */
const OFFSET_PENALTY = 0.1;

export function findInscribedDisc(robot: Robot): Disc {
  if ('radius' in robot) return { x: 0, y: 0, radius: robot.radius };
  const { footprint } = robot;
  const flat = footprint.flat();
  const { minX, minY, maxX, maxY } = computeVertexBounds(footprint);
  const getScore = ({ x, y, radius }: Disc): number => radius - OFFSET_PENALTY * computeNorm(x, y);
  let best: Disc | undefined;
  const tryCenter = (x: number, y: number): void => {
    if (!isPointInPolygon(flat, x, y)) return;
    const squared = footprint.reduce((minimum, [ax, ay], index) => {
      const [bx, by] = footprint[(index + 1) % footprint.length];
      return Math.min(minimum, computeSquaredDistanceToSegment(x, y, ax, ay, bx, by));
    }, Infinity);
    const disc = { x, y, radius: Math.sqrt(squared) };
    if (best === undefined || getScore(disc) > getScore(best)) best = disc;
  };
  tryCenter(0, 0);
  for (let column = 1; column < GRID_DIVISIONS; column++) {
    for (let row = 1; row < GRID_DIVISIONS; row++)
      tryCenter(minX + ((maxX - minX) * column) / GRID_DIVISIONS, minY + ((maxY - minY) * row) / GRID_DIVISIONS);
  }
  return best ?? { x: footprint[0][0], y: footprint[0][1], radius: 0 };
}
