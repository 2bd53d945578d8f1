// Defensive copies of worlds. Caches are keyed by the copy, so mutating the user's world cannot make them stale.
import type { Vertex } from '../geometry/pose.js';
import { haveSameBytes } from '../structures/arrays.js';
import type { Obstacle, OccupancyWorld, PlanarWorld, PolygonWorld, SpeedZone, Zones } from './world.js';

/** Returns a copy of the world's obstacles, zones and costs, without defaults. */
export function cloneWorld(world: PlanarWorld): PlanarWorld {
  const zones = { keepouts: cloneZones(world.keepouts), speedZones: cloneZones(world.speedZones) };
  const common = { ...zones, ...(world.frame !== undefined && { frame: world.frame }) };
  return world.kind === 'polygons'
    ? { kind: world.kind, bounds: { ...world.bounds }, obstacles: world.obstacles.map(cloneObstacle), ...common }
    : { ...cloneMap(world), ...common };
}

/** Returns undefined for an empty list. */
export function cloneZones(zones: readonly SpeedZone[] | undefined): SpeedZone[] | undefined {
  return zones?.length ? zones.map((zone) => ({ ...zone, ...cloneObstacle(zone) })) : undefined;
}

function cloneMap(map: OccupancyWorld): OccupancyWorld {
  const { kind, width, height, resolution, yDown, costs } = map;
  const placement = { origin: { ...map.origin }, bounds: { ...map.bounds } };
  const cells = { blocked: new Uint8Array(map.blocked), costs: costs && new Uint8Array(costs) };
  const gradedKeepouts = cloneZones(map.gradedKeepouts);
  return { kind, width, height, resolution, ...placement, ...cells, ...(gradedKeepouts && { gradedKeepouts }), yDown };
}

function cloneObstacle(obstacle: Obstacle): Obstacle {
  if ('circle' in obstacle) return { circle: [...obstacle.circle], radius: obstacle.radius };
  const cloneRing = (ring: readonly Vertex[]): Vertex[] => ring.map(([x, y]) => [x, y]);
  return { polygon: cloneRing(obstacle.polygon), holes: obstacle.holes?.map(cloneRing) };
}

/** Whether two worlds have the same kind, bounds and cell layout. */
export function haveSameLayout(a: PlanarWorld, b: PlanarWorld): boolean {
  if (a.kind !== b.kind || !haveSameValues(a.bounds, b.bounds, ['minX', 'minY', 'maxX', 'maxY'])) return false;
  const map = b as OccupancyWorld;
  return (
    a.kind === 'polygons' ||
    (haveSameValues(a, map, ['width', 'height', 'resolution']) &&
      haveSameValues(a.origin, map.origin, ['x', 'y', 'theta']))
  );
}

/** Compares what `cloneWorld` copies. */
export function isSameWorld(a: PlanarWorld, b: PlanarWorld): boolean {
  if (a.frame !== b.frame || !haveSameLayout(a, b) || !haveSameZones(a, b)) return false;
  if (a.kind === 'polygons') return isSameObstacleList(a.obstacles, (b as PolygonWorld).obstacles);
  const { blocked, costs } = b as OccupancyWorld;
  if (!haveSameGradedKeepouts(a, b)) return false;
  return haveSameBytes(a.blocked, blocked) && (a.costs && costs ? haveSameBytes(a.costs, costs) : a.costs === costs);
}

export function haveSameZones(a: Zones, b: Zones): boolean {
  return isSameObstacleList(a.keepouts, b.keepouts) && isSameObstacleList(a.speedZones, b.speedZones);
}

export function haveSameGradedKeepouts(a: PlanarWorld, b: PlanarWorld): boolean {
  return isSameObstacleList((a as OccupancyWorld).gradedKeepouts, (b as OccupancyWorld).gradedKeepouts);
}

export function isSameObstacleList(a: readonly SpeedZone[] = [], b: readonly SpeedZone[] = []): boolean {
  return isSameList(a, b, isSameObstacle);
}

/** Speed zones must have the same limit too. */
export function isSameObstacle(a: SpeedZone, b: SpeedZone): boolean {
  if (a.share !== b.share || a.maxSpeed !== b.maxSpeed) return false;
  if ('circle' in a) return 'circle' in b && a.radius === b.radius && isSameVertex(a.circle, b.circle);
  return 'polygon' in b && isSameRing(a.polygon, b.polygon) && isSameList(a.holes ?? [], b.holes ?? [], isSameRing);
}

const isSameVertex = (a: Vertex, b: Vertex): boolean => a[0] === b[0] && a[1] === b[1];
const isSameRing = (a: readonly Vertex[], b: readonly Vertex[]): boolean => isSameList(a, b, isSameVertex);

function isSameList<Item>(a: readonly Item[], b: readonly Item[], isSame: (a: Item, b: Item) => boolean): boolean {
  return a.length === b.length && a.every((item, index) => isSame(item, b[index]));
}

function haveSameValues<Data>(a: Data, b: Data, keys: readonly (keyof Data)[]): boolean {
  return keys.every((key) => a[key] === b[key]);
}
