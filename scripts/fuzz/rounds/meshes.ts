// Rounds in mesh worlds. The meshes are made from shapes that the oracle can measure without triangles.
import { createPlanner, serializePlanner } from '../../../src/index.js';
import type { PlanarSpaceName, PolygonWorld, StatePath, Vertex } from '../../../src/index.js';
import { checkMeshPath, deserializeMeshPlanner, meshWorld } from '../../../src/mesh.js';
import type { PlanarMeshPlanner, Pose3 } from '../../../src/mesh.js';
import type { Rng } from '../generate/rng.js';
import { sampleQueryOptions } from '../generate/options.js';
import { sampleQuery } from '../generate/poses.js';
import { createPolygonScenario, sampleFootprint } from '../generate/worlds.js';
import { findResultFaults } from '../oracle/result.js';
import { BoxScene, computeTranslation, computeRotation, type Box } from '../oracle/boxes.js';
import { Clearance } from '../oracle/clearance.js';
import { createShapeObstacleSet, padBounds } from '../oracle/obstacle-set.js';
import { findStateFaults, type StateRules } from '../oracle/states.js';
import { STATE_OPTIONS } from './custom.js';
import { createRoadmapFamily, WITHOUT_OBSTACLES } from './families.js';
import { getCarOptions } from './planar.js';
import { checkFaults, sampleRoadmapOptions, createTrial, type QueryPlanner, type Subject } from './round.js';

/** Meshes are slow to check, so their roadmaps are smaller. */
const MAX_SAMPLES = 40;

/** Upright walls along the sides of a ring. */
function createFence(ring: readonly Vertex[], low: number, high: number): number[] {
  return ring.flatMap((a, i) => {
    const b = ring[(i + 1) % ring.length];
    return [...a, low, ...b, low, ...b, high, ...a, low, ...b, high, ...a, high];
  });
}

export function createPlanarMeshSubject(space: PlanarSpaceName): Subject {
  return {
    planner: 'prm',
    space: `${space} among meshes`,
    round(rng) {
      const scenario = rng.samplePreferred(
        () => createPolygonScenario(rng, 20),
        ({ origin }) => origin.x < 1000,
      );
      const { cell } = scenario;
      const { bounds, obstacles } = scenario.world as PolygonWorld;
      const post: Vertex[] = [0, 1, 2].map((i) => [bounds.minX + cell * i, bounds.minY + cell * (i % 2)]);
      const shapes = [{ polygon: post }, ...obstacles.filter((shape) => 'polygon' in shape)];
      const rings = shapes.flatMap((shape) => [shape.polygon, ...(('holes' in shape && shape.holes) || [])]);
      const footprint = sampleFootprint(rng, cell);
      const recipe = createRoadmapFamily(space).recipe(rng, scenario, { footprint });
      const checkStep = cell * rng.pickItem([0.003, 0.05]);
      const options = { ...recipe.options, samples: Math.min(MAX_SAMPLES, recipe.options.samples!), checkStep };
      const guarantees = { ...recipe.guarantees, requiredClearance: checkStep };
      const reloaded = rng.sampleBoolean(0.5);

      // Meshes are hollow, and the bounds hold only the reference point, which may lie on them.
      const clearance = new Clearance({ ...createShapeObstacleSet(shapes), isSolid: undefined }, { footprint });
      const [within, inside] = [padBounds(bounds), bounds].map(
        (box) => new Clearance(createShapeObstacleSet([], box), { radius: 0 }),
      );
      const samplingContext = { ...scenario, clearance, turningRadius: guarantees.turningRadius ?? 2 * cell };
      return {
        setup: { bounds, fences: rings, footprint, options, reloaded },
        traits: [...recipe.traits!, 'world meshes', ...(reloaded ? ['saved and loaded'] : [])],
        build() {
          const walls = rings.flatMap((ring) => createFence(ring, -cell, cell));
          const world = meshWorld({
            planar: true,
            bounds,
            obstacles: walls,
            robot: createFence(footprint, 0, cell / 2),
          });
          const built = createPlanner('prm', world, options) as PlanarMeshPlanner;
          const used = reloaded ? (deserializeMeshPlanner(serializePlanner(built)) as PlanarMeshPlanner) : built;
          return (rng, queryIndex) => {
            const options = sampleQueryOptions(rng, queryIndex, WITHOUT_OBSTACLES, { cell, obstacles: [] });
            return createTrial(
              used,
              built,
              queryIndex,
              { ...sampleQuery(rng, samplingContext), options },
              function* (query, result) {
                const found = [
                  ...findResultFaults(query, result, guarantees, { clearances: [clearance, within], bounds: inside }),
                ];
                yield* found;
                if (result.status === 'solved')
                  yield* checkFaults(checkMeshPath(world, result.path, getCarOptions(guarantees)), found);
              },
            );
          };
        },
      };
    },
  };
}

const SIDE = 4;
const VOLUME = { minX: -SIDE, minY: -SIDE, minZ: -SIDE, maxX: SIDE, maxY: SIDE, maxZ: SIDE };
const ROD: Box = { centre: [0, 0, 0], half: [0.75, 0.25, 0.25] };
const BODIES: readonly (readonly Box[])[] = [
  [ROD],
  [{ ...ROD, centre: [1, 0.5, 0] }],
  [ROD, { centre: [0.5, 0.5, 0], half: [0.25, 0.5, 0.25] }],
];

export function createTriangles({ centre, half }: Box): number[] {
  return [0, 1, 2].flatMap((axis) =>
    [-1, 1].flatMap((side) => {
      const getCorner = (...signs: number[]): number[] =>
        centre.map((middle, i) => middle + half[i] * [side, ...signs][(i + 3 - axis) % 3]);
      return [
        getCorner(-1, -1),
        getCorner(1, -1),
        getCorner(1, 1),
        getCorner(-1, -1),
        getCorner(1, 1),
        getCorner(-1, 1),
      ].flat();
    }),
  );
}

/** Thinner than any part of a robot, and longer, so that neither can lie wholly within the other. */
function samplePlate(rng: Rng): Box {
  const sizes = [rng.pickItem([1e-4, 0.125]), rng.pickItem([1.5, 3]), rng.pickItem([1e-3, 0.5, 2])];
  const first = rng.sampleInteger(0, 2);
  const [x, y, z] = [0, 1, 2].map(() => rng.sampleInteger(-6, 6) / 2);
  return { centre: [x, y, z], half: [sizes[first], sizes[(first + 1) % 3], sizes[(first + 2) % 3]] };
}

/** Positions are mostly multiples of a quarter, as the faces of the boxes are, so that faces meet. */
export function samplePose3(rng: Rng): Pose3 {
  const round = rng.sampleBoolean(0.6);
  const sampleCoordinate = (): number =>
    round ? rng.sampleInteger(-4 * SIDE, 4 * SIDE) / 4 + rng.sampleEpsilon() : rng.sampleUniform(-SIDE, SIDE);
  const [angle, about] = [rng.sampleAngle(), rng.sampleInteger(0, 2)];
  const turn = round
    ? [0, 1, 2].map((axis) => (axis === about ? Math.sin(angle / 2) : 0)).concat(Math.cos(angle / 2))
    : [0, 1, 2, 3].map(() => rng.sampleUniform(-1, 1));
  const size = rng.sampleSign() * Math.hypot(...turn);
  const [qx, qy, qz, qw] = turn.map((part) => part / size);
  return { x: sampleCoordinate(), y: sampleCoordinate(), z: sampleCoordinate(), qx, qy, qz, qw };
}

export const se3Subject: Subject = {
  planner: 'prm',
  space: 'se3',
  round(rng) {
    const scene = new BoxScene(
      rng.sampleArray(1, 4, () => samplePlate(rng)),
      rng.pickItem(BODIES),
    );
    const [rotationWeight, checkStep] = [rng.pickItem([0.5, 2]), rng.pickItem([0.003, 0.05])];
    const shared = sampleRoadmapOptions(rng, false);
    const options = { ...shared, samples: Math.min(MAX_SAMPLES, shared.samples!), rotationWeight, checkStep };
    const reloaded = rng.sampleBoolean(0.5);
    const isInside = ({ x, y, z }: Pose3): boolean => Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) <= SIDE;
    const rules: StateRules<Pose3> = {
      distance: (from, to) => computeTranslation(from, to) + rotationWeight * computeRotation(from, to),
      motionFree: (from, to) => isInside(to) && scene.isMotionFree(from, to),
      hasRequiredClearance: (pose) => isInside(pose) && scene.computeClearance(pose) > checkStep,
    };
    return {
      setup: { bounds: VOLUME, ...scene, options, reloaded },
      traits: [`spanner ${options.spanner}`, 'world meshes', ...(reloaded ? ['saved and loaded'] : [])],
      build() {
        const [obstacles, robot] = [scene.obstacles, scene.robot].map((boxes) => boxes.flatMap(createTriangles));
        const world = meshWorld({ bounds: VOLUME, obstacles, robot });
        const built = createPlanner('prm', world, { ...options, space: 'se3' });
        const used = (reloaded ? deserializeMeshPlanner(serializePlanner(built)) : built) as typeof built;
        return (rng, queryIndex) => {
          const start = samplePose3(rng);
          const goal = rng.sampleArray(1, 2, () => {
            const other = samplePose3(rng);
            const { x, y, z } = other;
            return rng.pickItem([
              other,
              other,
              other,
              start,
              { ...start, x, y, z },
              { ...other, x: start.x, y: start.y, z: start.z },
            ]);
          });
          const options = sampleQueryOptions(rng, queryIndex, STATE_OPTIONS, { cell: 0.25, obstacles: [] });
          const planner: QueryPlanner<Pose3, StatePath<Pose3>> = used;
          return createTrial(planner, built, queryIndex, { start, goal, options }, function* (query, result) {
            const found = [...findStateFaults(query, result, rules)];
            yield* found;
            if (result.status === 'solved') yield* checkFaults(checkMeshPath(world, result.path), found);
          });
        };
      },
    };
  },
};
