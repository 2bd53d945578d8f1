// Distances within a set of cells, and convexity by comparing all pairs.
import { isFree } from '../support.js';

export const getCellKey = ({ x, y }) => 1000 * y + x;

function computeDistances(map, allowed, start, connectivity) {
  const distances = new Map([[getCellKey(start), 0]]);
  const queue = [getCellKey(start)];
  for (const key of queue) {
    const [x, y] = [key % 1000, Math.floor(key / 1000)];
    for (let dx = -1; dx <= 1; dx++) {
      for (let dy = -1; dy <= 1; dy++) {
        const next = key + dx + 1000 * dy;
        if (dx && dy && (connectivity === 4 || !isFree(map, x + dx, y) || !isFree(map, x, y + dy))) continue;
        const newDistance = distances.get(key) + (dx && dy ? Math.SQRT2 : 1);
        if (!allowed.has(next) || newDistance > (distances.get(next) ?? Infinity) - 1e-9) continue;
        distances.set(next, newDistance);
        queue.push(next);
      }
    }
  }
  return distances;
}

/** Returns distances by key, for the cells reachable without leaving `cells`. */
export const computeDistancesWithin = (map, cells, start, connectivity) =>
  computeDistances(map, new Set(cells.map(getCellKey)), start, connectivity);

/** Returns the cells of `part` from which another is nearer within `superset` than within `part`. */
export function findViolations(map, part, superset, connectivity) {
  const [inner, outer] = [part, superset].map((cells) => new Set(cells.map(getCellKey)));
  const steps = [-1001, -1000, -999, -1, 1, 999, 1000, 1001];
  // A shorter path must leave the part somewhere.
  const exits = part.filter((cell) =>
    steps.some((step) => outer.has(getCellKey(cell) + step) && !inner.has(getCellKey(cell) + step)),
  );
  return exits.filter((cell) => {
    const [inside, anywhere] = [inner, outer].map((allowed) => computeDistances(map, allowed, cell, connectivity));
    return [...inner].some((key) => !(inside.get(key) < anywhere.get(key) + 1e-9));
  });
}
