import { describe, expect, it } from 'vitest';
import {
  createPlanner,
  deserializePlanner,
  occupancyWorld,
  serializePlanner,
  updateWorld,
} from '../../../../src/index.js';
import { getNeighborCount } from '../../../../src/planners/roadmap/roadmap.js';
import { computeShortestDistances } from '../../../../src/search/dijkstra.js';
import { EdgeList } from '../../../../src/structures/adjacency.js';
import { computeOracleClearance } from '../../../support/oracle.js';
import {
  createBoxObstacle,
  CLUTTERED_WORLD,
  createRectangle,
  VEHICLES,
  createBoxWorld,
} from '../../../support/vehicles.js';
import { generateEdits, expectFreeEdges, expectGuarantee } from './checks.js';

const SEED = 1;
const ROTATED_MAP = occupancyWorld({
  width: 60,
  height: 45,
  resolution: 0.15,
  origin: { x: -3, y: 7, theta: 0.6 },
  blocked: Array.from({ length: 60 * 45 }, (_, cell) => cell % 60 === 25 && cell < 60 * 30),
  costs: Array.from({ length: 60 * 45 }, (_, cell) => (cell % 60 > 45 ? 100 : 0)),
});
const robot = { radius: 0.2 };
const dubins = { robot, space: 'dubins', turningRadius: 0.4 };

describe('a repaired roadmap keeps its guarantee', () => {
  it.each([
    ...['greedy', 'none', 'wss', 'elkin', 'wss-paper', 'directed', 'directed-paper'].map((spanner) => [
      `in r2 with ${spanner}`,
      CLUTTERED_WORLD,
      { robot, spanner, ...(spanner !== 'none' && { stretch: spanner === 'greedy' ? 1.3 : 3.4 }) },
    ]),
    ['for a point on a rotated map', ROTATED_MAP, {}],
    [
      'in r2 with inflation, cell costs and a margin',
      ROTATED_MAP,
      { robot, inflation: 0.6, cellCosts: true, margin: 0.1 },
    ],
    ['in se2', ROTATED_MAP, { robot: { footprint: createRectangle(0.7, 0.3, 0.1) }, space: 'se2' }],
    ['for Dubins', CLUTTERED_WORLD, dubins],
    ['for Dubins with greedy', ROTATED_MAP, { ...dubins, spanner: 'greedy', stretch: 2 }],
    ['for Reeds–Shepp', CLUTTERED_WORLD, { ...dubins, space: 'reeds-shepp' }],
    ['for a car on a map with costs', ROTATED_MAP, { vehicle: VEHICLES['a car'], cellCosts: true, stretch: 3 }],
    ['for an unthinned car', CLUTTERED_WORLD, { vehicle: VEHICLES['a car'], spanner: 'none' }],
    ...Object.entries(VEHICLES).map(([name, vehicle]) => [`for ${name}`, CLUTTERED_WORLD, { vehicle, stretch: 2.5 }]),
  ])('%s', (_, world, options) => {
    let planner = createPlanner('prm', world, { ...options, samples: 150, seed: SEED });
    const edits = generateEdits(world, SEED);
    for (let edit = 1; edit <= 12; edit++) {
      if (edit === 5) planner.grow(20);
      if (edit === 9) planner = deserializePlanner(serializePlanner(planner));
      planner = planner.updated(edits.next().value);
      expect(planner.stats.update).toBe('repaired');
      if (edit % 4 === 0) expectGuarantee(planner);
    }
    expectFreeEdges(planner, 15);
  });

  it('after each of many edits, by brute force and the oracle alone', () => {
    let planner = createPlanner('prm', CLUTTERED_WORLD, { robot, samples: 60, stretch: 1.2, seed: SEED });
    const edits = generateEdits(CLUTTERED_WORLD, SEED + 1);
    for (let edit = 0; edit < 25; edit++) {
      const world = edits.next().value;
      planner = planner.updated(world);
      const { states } = planner.createSnapshot().sections;
      const points = Array.from({ length: states.length / 2 }, (_, index) => ({
        x: states[2 * index],
        y: states[2 * index + 1],
      }));
      const getDistance = (a, b) => Math.hypot(points[a].x - points[b].x, points[a].y - points[b].y);
      const live = [...points.keys()].filter((vertex) => computeOracleClearance(world, robot, points[vertex]) > 0);
      const edges = new EdgeList(false);
      for (const [from, to] of planner.graph().edges())
        edges.add(live[from], live[to], getDistance(live[from], live[to]));
      const kept = edges.toAdjacency(points.length);
      // Each step equals the local clearance, so no obstacle is skipped.
      const isFree = (a, b) => {
        for (let fraction = 0, stepLength; fraction < 1; fraction += stepLength / getDistance(a, b)) {
          const [x, y] = ['x', 'y'].map((axis) => points[a][axis] + fraction * (points[b][axis] - points[a][axis]));
          if ((stepLength = computeOracleClearance(world, robot, { x, y }, 2)) < 1e-3) return false;
        }
        return true;
      };
      for (const vertex of live) {
        const nearest = [...Array(vertex).keys()].sort((a, b) => getDistance(vertex, a) - getDistance(vertex, b));
        const costs = computeShortestDistances(kept, vertex);
        const lacksDetour = (other) => costs[other] > 1.2 * getDistance(vertex, other) + 1e-9 && live.includes(other);
        const candidates = nearest.slice(0, getNeighborCount(vertex + 1, 2));
        expect(candidates.filter((other) => lacksDetour(other) && isFree(vertex, other))).toEqual([]);
      }
      expectFreeEdges(planner, 10);
    }
  });

  it.each([
    ['without costs', { robot }],
    ['with a car', { vehicle: { ...VEHICLES['a car'], maxSpeed: 1, maxAcceleration: 0.5 }, stretch: 2 }],
  ])('as speed zones are added and removed, %s', (_, options) => {
    let planner = createPlanner('prm', createBoxWorld(10, 8), { ...options, samples: 200 });
    for (const speedZones of [
      [{ ...createBoxObstacle(3, 3, 5, 5), share: 0.2 }],
      [{ ...createBoxObstacle(4, 3, 6, 5), share: 0.5 }],
      [],
    ]) {
      planner = planner.updated(updateWorld(planner.world, { speedZones }));
      expect(planner.stats.update).toBe('repaired');
      expectGuarantee(planner);
    }
  });
});
