// Seeded edits, and checks of a repaired roadmap that use none of the repair's code or tables.
import { expect } from 'vitest';
import { Random } from '../../../../src/core/random.js';
import { fromFrame } from '../../../../src/geometry/pose.js';
import { EdgeList } from '../../../../src/structures/adjacency.js';
import { computeShortestDistances } from '../../../../src/search/dijkstra.js';
import { updateWorld } from '../../../../src/index.js';
import { createListSampler } from '../../../../src/planners/roadmap/growth.js';
import { Roadmap } from '../../../../src/planners/roadmap/roadmap.js';
import { createPlanarSetup } from '../../../../src/planners/spaces/planar-setup.js';
import { computeOracleClearance } from '../../../support/oracle.js';
import { createBoxObstacle } from '../../../support/vehicles.js';

/**
 * Yields successive worlds: crates are added, removed and moved, also across the boundary, and map cells are patched.
 */
export function* generateEdits(world, seed, maxCrates = 3) {
  const random = new Random(seed);
  const isMap = world.kind === 'occupancy';
  const crates = [];
  const createCrate = ({ x, y }) => {
    const half = random.nextInRange(0.1, 0.5);
    return random.nextInt(3)
      ? createBoxObstacle(x - half, y - 0.4, x + half, y + 0.4)
      : { circle: [x, y], radius: half };
  };
  const samplePosition = () =>
    isMap
      ? fromFrame(world.origin, ...[world.width, world.height].map((cells) => random.next() * cells * world.resolution))
      : { x: random.next() * world.bounds.maxX, y: random.next() * world.bounds.maxY };
  for (;;) {
    const kind = random.nextInt(isMap ? 5 : 4);
    if (kind === 4) {
      const box = {
        column: random.nextInt(world.width - 5),
        row: random.nextInt(world.height - 5),
        width: 5,
        height: 5,
      };
      const values = world.costs && random.nextInt(2) ? { costs: random.nextInt(253) } : { blocked: random.nextInt(2) };
      world = updateWorld(world, { cells: { ...box, ...values } });
    } else {
      const remove = kind < 2 || crates.length === maxCrates ? crates.splice(random.nextInt(crates.length), 1) : [];
      const add = kind > 0 || remove.length === 0 ? [createCrate(samplePosition())] : [];
      crates.push(...add);
      world = updateWorld(world, { add, remove });
    }
    yield world;
  }
}

/** Checks a planner against the unsparsified roadmap built from its samples, including covered ones, in its world. */
export function expectGuarantee(planner) {
  const { world, options } = planner;
  const { space } = createPlanarSetup(world, options);
  const { states } = planner.createSnapshot().sections;
  const count = states.length / space.stride;
  const full = new Roadmap(space, { ...options, spanner: 'none', radii: undefined }, count);
  full.addVertices(count, { sampler: createListSampler(space, states) });
  const live = [...Array(count).keys()].filter((vertex) => space.isFree(states, vertex * space.stride));
  const graph = planner.graph();
  expect(live.map((_, index) => graph.vertex(index))).toEqual(live.map((vertex) => [...full.getState(vertex)]));
  expect([graph.vertexCount, planner.stats.vertices]).toEqual([live.length, live.length]);

  const faults = [];
  const edges = new EdgeList(graph.directed);
  for (const [from, to, cost] of graph.edges()) {
    const [a, b] = graph.directed ? [live[from], live[to]] : [live[to], live[from]];
    const motion = [states, a * space.stride, states, b * space.stride];
    const distance = space.distance(...motion);
    if (!space.isMotionFree(...motion, distance)) faults.push(`${a} to ${b} is blocked`);
    if (Math.abs(space.computeCost(...motion, distance) - cost) > 1e-6) faults.push(`${a} to ${b} has a stale cost`);
    edges.add(a, b, cost);
  }
  const kept = edges.toAdjacency(count);
  const { offsets, targets } = full.adjacency;
  const isLive = new Set(live);
  for (const from of live) {
    const costs = computeShortestDistances(kept, from);
    for (let arc = offsets[from]; arc < offsets[from + 1]; arc++) {
      const isShort = costs[targets[arc]] <= options.stretch * full.getArcLength(from, arc) + 1e-6;
      if (!isShort && isLive.has(targets[arc])) faults.push(`${from} to ${targets[arc]} has no detour`);
    }
  }
  expect(faults).toEqual([]);
  expect(targets.length).toBeGreaterThan(count);
}

/** The oracle's check of the edges that begin near the latest change. */
export function expectFreeEdges(planner, maxEdges = 60) {
  const { world, robot, options } = planner;
  const graph = planner.graph();
  const getChangeDistance = ([x, y]) =>
    Math.min(...world.changed.map((box) => Math.hypot(x - (box.minX + box.maxX) / 2, y - (box.minY + box.maxY) / 2)));
  const edges = [...graph.edges()].map(([from, to]) => ({ from, to, gap: getChangeDistance(graph.vertex(from)) }));
  for (const { from, to } of edges.sort((a, b) => a.gap - b.gap).slice(0, maxEdges)) {
    const [[x, y], [toX, toY]] = [graph.vertex(from), graph.vertex(to)];
    const interpolatePoint = (step) => ({ x: x + ((toX - x) * step) / 8, y: y + ((toY - y) * step) / 8 });
    const poses =
      graph.edgePath?.(from, to).sample(0.2) ?? Array.from({ length: 9 }, (_, step) => interpolatePoint(step));
    const margin = options.margin ?? 0;
    expect(poses.find((pose) => computeOracleClearance(world, robot, pose, margin + 1e-3) <= margin)).toBeUndefined();
  }
}
