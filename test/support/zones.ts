// An independent oracle for zones, and random zone generation.
import { createBoxObstacle } from './vehicles.js';

function isInRing(createRing, x, y) {
  let windingAngle = 0;
  createRing.forEach(([ax, ay], index) => {
    const [bx, by] = createRing[(index + 1) % createRing.length];
    windingAngle += Math.atan2((ax - x) * (by - y) - (ay - y) * (bx - x), (ax - x) * (bx - x) + (ay - y) * (by - y));
  });
  return Math.abs(windingAngle) > Math.PI;
}

export function isInZone(zone, { x, y }) {
  if (zone.circle) return Math.hypot(x - zone.circle[0], y - zone.circle[1]) < zone.radius;
  return isInRing(zone.polygon, x, y) && !zone.holes?.some((hole) => isInRing(hole, x, y));
}

export function getSpeedLimit({ speedZones = [] }, point, maxSpeed) {
  const limits = speedZones
    .filter((zone) => isInZone(zone, point))
    .map((zone) => zone.maxSpeed ?? zone.share * maxSpeed);
  return Math.min(maxSpeed, ...limits);
}

export const createBoxSpeedZone = (minX, minY, maxX, maxY, share) => ({
  ...createBoxObstacle(minX, minY, maxX, maxY),
  share,
});

/** Returns circles, triangles and square rings, each near one of `positions`. */
export function createRandomSpeedZones(random, positions) {
  return positions.map((position) => {
    const [x, y] = [position.x + random.nextInRange(-0.3, 0.3), position.y + random.nextInRange(-0.3, 0.3)];
    const size = random.nextInRange(0.1, 1.5);
    const rotation = random.nextInRange(0, 7);
    const createRing = (corners, radius) =>
      Array.from({ length: corners }, (_, index) => rotation + (2 * Math.PI * index) / corners).map((angle) => [
        x + radius * Math.cos(angle),
        y + radius * Math.sin(angle),
      ]);
    const shapes = [
      { circle: [x, y], radius: size },
      { polygon: createRing(3, size) },
      { polygon: createRing(4, size), holes: [createRing(4, 0.9 * size)] },
    ];
    return { ...shapes[random.nextInt(3)], [random.nextInt(2) ? 'share' : 'maxSpeed']: random.nextInRange(0.1, 0.9) };
  });
}
