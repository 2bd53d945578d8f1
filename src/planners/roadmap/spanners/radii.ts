// How many hops the cluster around each base vertex may span.
import { Random } from '../../../core/random.js';
import { ensureCapacity } from '../../../structures/arrays.js';

export type RadiusFunction = (base: number) => number;

export function createUniformRadii(maxRadius: number): RadiusFunction {
  return () => maxRadius;
}

/**
 * Geometrically distributed radii, with the probability chosen so that about log(n) of n vertices would exceed
 * `maxRadius`. A radius depends only on the seed and the vertex.
 */
export function createGeometricRadii(maxRadius: number, vertexCount: number, seed: number): RadiusFunction {
  const count = Math.max(2, vertexCount);
  const extensionProbability = (Math.log(count) / count) ** (1 / (maxRadius + 1));
  let radii = new Int8Array(0);
  return (base) => {
    radii = ensureCapacity(radii, base + 1, -1);
    if (radii[base] < 0) {
      // Negative streams stay clear of those that draw a roadmap's samples.
      const random = new Random(seed, -1 - base);
      let radius = 0;
      while (radius < maxRadius && random.next() < extensionProbability) radius++;
      radii[base] = radius;
    }
    return radii[base];
  };
}
