// Small random problems, and a reference lattice that is built with the exact collision checks.
import { expect } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { MinHeap } from '../../../src/structures/heap.js';
import { generateControlSet } from '../../../src/planners/lattice/control-sets/generate.js';
import { createChecker } from '../../../src/collision/checker.js';
import { occupancyWorld } from '../../../src/world/occupancy-world.js';
import { computeAngleDifference } from '../../support/expect.js';

const generateTestSet = (options) => generateControlSet({ resolution: 1, turningRadius: 1.5, headings: 8, ...options });
export const CAR = generateTestSet({ perHeading: 8, reverseCost: 3, steeringCost: 1.5 });
export const FORWARD_ONLY = generateTestSet({ perHeading: 5, reverse: false });
export const TURN_IN_PLACE = generateTestSet({ perHeading: 6, reverse: false, turnInPlace: true });

export function createRandomMap(seed, { width = 20, height = 16, boxes = 9, ...rest } = {}) {
  const random = new Random(seed);
  const blocked = new Uint8Array(width * height);
  for (let box = 0; box < boxes; box++) {
    const [x, y, long] = [random.nextInt(width), random.nextInt(height), 1 + random.nextInt(7)];
    const [w, h] = random.nextInt(2) ? [long, 1] : [1 + random.nextInt(2), long];
    for (let j = y; j < Math.min(height, y + h); j++)
      blocked.fill(1, j * width + x, j * width + Math.min(width, x + w));
  }
  return occupancyWorld({ width, height, blocked, ...rest });
}

export const createEmptyMap = (width, height, rest = {}) => createRandomMap(0, { width, height, boxes: 0, ...rest });

const getLength = ({ segments }) => segments.reduce((sum, { length }) => sum + length, 0);

/** Collision-checks every primitive at every state. The map has cells of size 1, centered on integers. */
export class ReferenceLattice {
  poses = [];
  free = [];
  edges = [];

  constructor(
    map,
    readonly set,
    robot = { radius: 0 },
    turnInPlaceCost = set.turningRadius,
    getFactor: (segments) => number = () => 1,
  ) {
    const checker = createChecker(map, robot);
    const getStateIndex = (x, y, heading) => (y * map.width + x) * set.headings.length + heading;
    for (let y = 0; y < map.height; y++) {
      for (let x = 0; x < map.width; x++) {
        set.headings.forEach((theta, heading) => {
          const isFree = checker.isPoseFree(x, y, theta);
          if (isFree) this.free.push(this.poses.length);
          this.poses.push({ x, y, theta });
          const edges = [];
          this.edges.push(edges);
          for (const primitive of isFree ? set.primitives.filter((p) => p.startHeading === heading) : []) {
            const translatePose = (pose) => ({ ...pose, x: pose.x + x, y: pose.y + y });
            const segments = primitive.segments.map((part) => ({
              ...part,
              from: translatePose(part.from),
              to: translatePose(part.to),
            }));
            const [toX, toY] = [x + primitive.dx, y + primitive.dy];
            if (toX < 0 || toX >= map.width || toY < 0 || toY >= map.height || !checker.areSegmentsFree(segments))
              continue;
            const base = getLength(primitive) || turnInPlaceCost * Math.abs(segments[0].rotation);
            const cost = base * primitive.multiplier * getFactor(segments);
            edges.push({ to: getStateIndex(toX, toY, primitive.endHeading), cost });
          }
        });
      }
    }
  }

  computeCostsFrom(source) {
    const costs = this.poses.map(() => Infinity);
    const open = new MinHeap();
    open.push(source, (costs[source] = 0));
    while (open.size > 0) {
      const [stateCost, state] = [open.minKey, open.pop()];
      if (stateCost > costs[state]) continue;
      for (const { to, cost } of this.edges[state])
        if (stateCost + cost < costs[to]) open.push(to, (costs[to] = stateCost + cost));
    }
    return costs;
  }

  /** Samples queries between free states, each with its optimal cost. */
  sampleQueries(seed, startCount, goalsPerStart) {
    const random = new Random(seed, 1);
    const sampleState = () => this.free[random.nextInt(this.free.length)];
    return Array.from({ length: startCount }, sampleState).flatMap((start) => {
      const costs = this.computeCostsFrom(start);
      return Array.from({ length: goalsPerStart }, sampleState).map((goal) => ({
        start: this.poses[start],
        goal: this.poses[goal],
        cost: costs[goal],
        costs,
      }));
    });
  }
}

export function isSamePose(a, b, tolerance = 1e-9) {
  return (
    Math.hypot(a.x - b.x, a.y - b.y) <= tolerance && Math.abs(computeAngleDifference(a.theta, b.theta)) <= tolerance
  );
}

export function expectContinuous(path, start, goal) {
  const endpoints = [start, ...path.segments.flatMap(({ from, to }) => [from, to]), goal];
  expect(endpoints.filter((pose, index) => index % 2 === 0 && !isSamePose(pose, endpoints[index + 1]))).toEqual([]);
}

/** Whether `path` decomposes into primitives of `set`, whose resolution is 1, with a total cost of `path.cost`. */
export function isPrimitiveChain(set, path) {
  const turns = path.segments.filter(({ kind }) => kind === 'turn');
  const visited = new Set();
  const matchesSuffix = (pose, s, cost, turnsDone) => {
    const key = [s.toFixed(6), cost.toFixed(6), turnsDone].join();
    if (visited.has(key)) return false;
    visited.add(key);
    if (s > path.length - 1e-7 && turnsDone === turns.length) return Math.abs(cost - path.cost) < 1e-7;
    const translatePose = ({ x, y, theta }) => ({ x: x + pose.x, y: y + pose.y, theta });
    return set.primitives.some((primitive) => {
      if (Math.abs(computeAngleDifference(set.headings[primitive.startHeading], pose.theta)) > 1e-9) return false;
      const { segments, multiplier } = primitive;
      const end = translatePose(segments.at(-1).to);
      if (getLength(primitive) === 0) {
        const turn = turns[turnsDone];
        const turnCost = multiplier * set.turningRadius * Math.abs(segments[0].rotation);
        return (
          turn &&
          isSamePose(turn.from, pose) &&
          isSamePose(turn.to, end) &&
          matchesSuffix(end, s, cost + turnCost, turnsDone + 1)
        );
      }
      let arcLength = s;
      const matches = segments.every((segment) => {
        const near = path.at((arcLength += segment.length) - 1e-7);
        return (
          arcLength < path.length + 1e-7 &&
          isSamePose(near, translatePose(segment.to), 1e-6) &&
          near.direction === segment.direction
        );
      });
      return matches && matchesSuffix(end, arcLength, cost + multiplier * getLength(primitive), turnsDone);
    });
  };
  return matchesSuffix(path.start, 0, 0, 0);
}
