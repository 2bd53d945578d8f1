// Converts a world to and from its stored form.
import { RoadspanError } from '../../core/errors.js';
import { validateFinite } from '../../core/options.js';
import type { Snapshot } from '../../core/snapshot.js';
import { Entry } from '../../world/entry.js';
import type { World } from '../../world/any-world.js';
import { assembleMap, occupancyWorld } from '../../world/occupancy-world.js';
import { readObstacles, readZones, restorePolygonWorld, type PolygonWorldSpec } from '../../world/polygon-world.js';
import { validateRobotShape } from '../../robot/robot.js';
import { readCorners } from '../../world/spec.js';
import type { OccupancyWorld, PlanarWorld } from '../../world/world.js';

type StoredWorld = Snapshot<{ readonly kind: string }>;

export function storeWorld(world: World): StoredWorld {
  if (world.kind === 'meshes') {
    const { obstacles, robot, ...settings } = world;
    return { settings, sections: { obstacles, robot } };
  }
  // The edit history is not stored.
  const copy = { ...world };
  delete copy.changed;
  if (copy.kind === 'polygons') return { settings: copy, sections: {} };
  const { blocked, costs, mapped, ...settings } = copy;
  return { settings, sections: { blocked, ...(costs && { costs }), ...(mapped && { mapped }) } };
}

export function restoreWorld({ settings, sections }: StoredWorld): PlanarWorld {
  if (settings.kind === 'polygons') return restorePolygonWorld(settings as PolygonWorldSpec);
  if (settings.kind === 'meshes') {
    throw new RoadspanError(
      'unsupported-format',
      "this planner is for meshes: use deserializeMeshPlanner of 'roadspan/mesh'",
    );
  }
  const map = { ...settings, ...sections } as OccupancyWorld;
  const hasMapSize = (cells: unknown): boolean =>
    cells instanceof Uint8Array && cells.length === map.width * map.height;
  const hasCells =
    [map.width, map.height].every((side) => Number.isInteger(side) && side > 0) && hasMapSize(map.blocked);
  const hasLayers =
    (map.costs === undefined || hasMapSize(map.costs)) &&
    ((map.added ?? map.keepouts) === undefined || hasMapSize(map.mapped));
  if (map.kind !== 'occupancy' || !hasCells || !hasLayers) {
    throw new RoadspanError('invalid-file', 'the stored world is not a whole map');
  }
  return validateMapSettings(map);
}

/** Validates the settings on a one-cell map, since the real cells are read in place and not copied. */
function validateMapSettings(map: OccupancyWorld): OccupancyWorld {
  const { resolution, origin, yDown, unitless, headings, frame, robot, start, goal } = map;
  const stored = Entry.createRoot(map, { name: 'the stored map' });
  // A new map has defaults for these, but a default would misplace a stored map.
  for (const entry of [stored.get('resolution'), stored.get('origin').get('theta')]) entry.validate(validateFinite);
  for (const key of ['added', 'gradedKeepouts']) stored.get(key).readOptional(readObstacles);
  readZones(stored, readCorners);
  const settings = { resolution, origin, yDown, unitless, headings, frame, start, goal };
  if (robot !== undefined) validateRobotShape(robot, 'robot');
  const checked = occupancyWorld({ ...settings, width: 1, height: 1, blocked: [0] });
  const { width, height, blocked } = map;
  const { bounds } = assembleMap({ ...checked, width, height, blocked }, stored.get('resolution'));
  return { ...map, ...checked, width, height, blocked, bounds };
}
