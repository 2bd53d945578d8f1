// The ops `update` and `info`.
import { RoadspanError } from '../../core/errors.js';
import {
  findGridMessage,
  readOccupancyGrid,
  rejectThresholds,
  thresholdSchema,
  type GridOptions,
} from '../../io/worlds/occupancy-grid.js';
import { parseWorldSchema } from '../../io/worlds/parse-world.js';
import { readWorldJson } from '../../io/worlds/world-json.js';
import { getWorldFrame } from '../../world/frame.js';
import { updateWorld, type WorldUpdate } from '../../world/update.js';
import type { OccupancyWorld, PlanarWorld } from '../../world/world.js';
import { VERSION } from '../version.js';
import { skipValidation, checkFields, getField, pickFields } from './fields.js';
import { MAX_LINE_BYTES, type Request } from './request.js';
import type { Session } from './session.js';

const editSchema = Object.fromEntries(
  ['add', 'remove', 'cells', 'keepouts', 'speedZones'].map((name) => [name, skipValidation]),
);
const gridSchema = { ...thresholdSchema, unknown: parseWorldSchema.unknown };

/** If the request has a `world`, the edits apply to that world. */
export async function handleUpdate(request: Request, session: Session): Promise<object> {
  const startTime = performance.now();
  checkFields('update', request, { world: skipValidation, ...editSchema, ...gridSchema });
  const isNew = request.fields.world !== undefined;
  const world = isNew ? readWorld(request, session) : session.state.unmasked;
  const [unusedField] = Object.keys(pickFields<object>(request.fields, gridSchema));
  if (!isNew && unusedField)
    throw new RoadspanError('invalid-argument', `\`${unusedField}\` has no effect without \`world\``);
  const edited = updateWorld(world, pickFields<WorldUpdate>(request.fields, editSchema));
  // Mask warnings were already reported for an existing world.
  await session.setWorld(edited, isNew ? request.onWarning : undefined);
  return { update: session.state.planner.stats.update ?? 'built', timeMs: performance.now() - startTime };
}

function readWorld(request: Request, session: Session): PlanarWorld {
  const entry = getField(request, 'world');
  const gridOptions = pickFields<GridOptions>(request.fields, gridSchema);
  const message = findGridMessage(entry);
  if (message === undefined) {
    rejectThresholds(gridOptions);
    if (entry.get('bounds').value === undefined)
      entry.throwExpected('a nav_msgs/OccupancyGrid, or { bounds, obstacles }');
    return readWorldJson(entry, { onWarning: request.onWarning });
  }
  const { unknown, occupiedThreshold, freeThreshold } = session.flags;
  const { onWarning } = request;
  const map = readOccupancyGrid(message, { unknown, occupiedThreshold, freeThreshold, ...gridOptions, onWarning });
  return inheritOverlays(session.current?.unmasked, map);
}

/**
 * Copies the added obstacles and zones of `previous` to `map`, since an OccupancyGrid has none. Those outside `map` are
 * kept too, because a later map may cover them. `updateWorld` then rasterizes them.
 */
function inheritOverlays(previous: PlanarWorld | undefined, map: OccupancyWorld): OccupancyWorld {
  if (previous?.kind !== 'occupancy') return map;
  const { added, keepouts, speedZones } = previous;
  return { ...map, ...(added && { added }), ...(keepouts && { keepouts }), ...(speedZones && { speedZones }) };
}

export function handleInfo(request: Request, { current }: Session): object {
  checkFields('info', request, {});
  const serverInfo = { version: VERSION, maxLineBytes: MAX_LINE_BYTES };
  if (current === undefined) return { ...serverInfo, world: null };
  const { world, planner, vehicle } = current;
  const { kind, bounds, start, goal } = world;
  const { width, height, resolution, origin, added } = world as Partial<OccupancyWorld>;
  const { name, stats, guarantee, robot } = planner;
  const worldInfo = {
    kind,
    frame: getWorldFrame(world),
    bounds,
    start,
    goal,
    width,
    height,
    resolution,
    origin,
    added,
  };
  return { ...serverInfo, world: worldInfo, planner: name, stats, guarantee, robot, vehicle };
}
