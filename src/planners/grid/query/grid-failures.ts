// Failure results of grid queries, with reasons that distinguish real collisions from discretization effects.
import { describeNumber } from '../../../core/errors.js';
import type { NoPath, Endpoint, Unsolved } from '../../../core/result.js';
import type { Point, PoseInput } from '../../../geometry/pose.js';
import { createCellBlockedResult } from '../../../state-space/endpoints/cell-endpoints.js';
import {
  createDiscretizationFailure,
  createObstructedResult,
  classifyObstruction,
} from '../../../collision/obstruction.js';
import { computeCircumscribedRadius } from '../../../robot/robot.js';
import type { PlanarWorld } from '../../../world/world.js';
import type { GridSettings } from '../options.js';

export function createGridNoPathResult(world: PlanarWorld, settings: GridSettings): NoPath {
  const { robot, margin = 0 } = settings;
  const radius = computeCircumscribedRadius(robot) + margin;
  const remedies = ['move one of them'];
  if (computeCircumscribedRadius(robot) > 0) remedies.push('use a smaller robot');
  if (margin > 0) remedies.push('lower the `margin`');
  if (world.kind === 'polygons') remedies.push('try a finer `resolution`');
  // On an occupancy map, the grid is complete for a disc narrower than a cell.
  const isResolutionLimited = world.kind === 'polygons' || 2 * radius >= (1 - 1e-6) * settings.resolution;
  const caveat = isResolutionLimited
    ? '; only cell centres were tried, and the planner prm may find a way between them'
    : '';
  const reason = `no free cells join the start to the goal${formatFootprintNote(settings)}; ${remedies.join(', or ')}${caveat}`;
  return { status: 'no-path', proven: true, reason };
}

/** For an endpoint without a free cell. `settings.exactEnds` is the query's value. */
export function explainBlockedEndpoint(
  world: PlanarWorld,
  settings: GridSettings,
  endpoint: Endpoint,
  { x, y }: Point,
): Unsolved {
  const point = { x, y };
  const obstruction = classifyObstruction(world, { radius: computeCircumscribedRadius(settings.robot) }, point);
  const size = describeNumber(settings.resolution, 7);
  const gridCause =
    world.kind === 'polygons'
      ? `not when judged on cells of \`resolution\` ${size}`
      : `not at the centre of its cell of size ${size}`;
  const cause = settings.margin ? `${gridCause} and with its \`margin\`` : gridCause;
  const { exactEnds } = settings;
  return createCellBlockedResult(endpoint, point, {
    obstruction,
    detail: formatFootprintNote(settings),
    cause,
    exactEnds,
  });
}

/** For an endpoint at which a vehicle collides, or from which it reaches no free cell. */
export function explainBlockedVehicleEndpoint(
  world: PlanarWorld,
  settings: GridSettings,
  endpoint: Endpoint,
  pose: PoseInput,
): Unsolved {
  const obstruction = classifyObstruction(world, settings.robot, pose);
  if (obstruction !== 'none') return createObstructedResult(endpoint, pose, obstruction);
  const direction = endpoint === 'start' ? 'from there to a cell' : 'to there from a cell';
  const remedies = [
    ...(settings.vehicle?.reverse ? [] : ['"reverse" in `vehicle`']),
    ...(settings.margin ? ['a lower `margin`'] : []),
    ...(endpoint === 'goal' ? ['a `goalTolerance`'] : []),
  ];
  return createDiscretizationFailure(
    endpoint,
    pose,
    `no way was found ${direction} on which it has room to turn`,
    remedies,
  );
}

function formatFootprintNote({ robot, vehicle }: GridSettings): string {
  if (!('footprint' in robot)) return '';
  const radius = describeNumber(computeCircumscribedRadius(robot), 3);
  const plannerName = vehicle ? 'prm' : 'prm with `space` se2';
  return ` (on a grid, a footprint counts as the disc of radius ${radius} that it sweeps; the planner ${plannerName} turns it)`;
}
