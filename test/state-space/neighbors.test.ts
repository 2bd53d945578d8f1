import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { dubinsPath, reedsSheppPath } from '../../src/index.js';
import { DubinsIndex, ReedsSheppIndex } from '../../src/state-space/neighbors/car-index.js';
import { Neighbors } from '../../src/state-space/neighbors/neighbors.js';
import { PlaneIndex } from '../../src/state-space/neighbors/plane-index.js';
import { PoseIndex } from '../../src/state-space/neighbors/pose-index.js';
import { computeAngleDifference } from '../support/expect.js';

const getPlanarDistance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const INDEXES = {
  plane: [() => new PlaneIndex(), getPlanarDistance],
  poses: [
    () => new PoseIndex(0.7),
    (a, b) => getPlanarDistance(a, b) + 0.7 * Math.abs(computeAngleDifference(a.theta, b.theta)),
  ],
  dubins: [() => new DubinsIndex(0.7), (a, b) => dubinsPath(a, b, 0.7).length],
  'reeds-shepp': [() => new ReedsSheppIndex(0.7), (a, b) => reedsSheppPath(a, b, 0.7).length],
};
const LAYOUTS = {
  dense: (random) => ({ x: random.nextInRange(0, 3), y: random.nextInRange(0, 3), theta: random.nextInRange(-7, 7) }),
  sparse: (random) => ({
    x: random.nextInRange(0, 40),
    y: random.nextInRange(0, 40),
    theta: random.nextInRange(-7, 7),
  }),
  clustered: (random) => ({ x: 30 * random.next() ** 6, y: 30 * random.next() ** 6, theta: random.nextInRange(-7, 7) }),
  'aligned and repeated': (random) => ({
    x: 0.7 * random.nextInt(6),
    y: 0.7 * random.nextInt(6),
    theta: (random.nextInt(4) * Math.PI) / 2,
  }),
};

it.each(Object.keys(INDEXES).flatMap((name) => Object.keys(LAYOUTS).map((layout) => [name, layout])))(
  'the %s index equals brute force on %s points',
  (name, layout) => {
    const [createIndex, getDistance] = INDEXES[name];
    const [index, random, neighbors] = [createIndex(), new Random(11), new Neighbors()];
    const poses = [];
    for (let n = 0; n < 2500; n++) {
      const pose = LAYOUTS[layout](random);
      const state = Float64Array.of(pose.x, pose.y, pose.theta);
      if (n < 5 || n % 25 === 0) {
        const [k, inward] = [1 + random.nextInt(40), n % 2 === 1];
        index.findNearest(state, 0, k, inward, neighbors);
        const distances = poses.map((other) => (inward ? getDistance(other, pose) : getDistance(pose, other)));
        const expected = distances
          .toSorted((a, b) => a - b)
          .slice(0, k)
          .map((value) => expect.closeTo(value, 8));
        expect([...neighbors.distances.subarray(0, neighbors.count)]).toEqual(expected);
        expect([...new Set(neighbors.ids.subarray(0, neighbors.count))].map((id) => distances[id])).toEqual(expected);
      }
      index.add(state, 0);
      poses.push(pose);
    }
  },
);
