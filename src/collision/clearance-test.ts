// Clearance queries along a path, for the speed limit near obstacles and for blends.
import type { ClearanceTest } from '../core/path.js';
import { runSteps } from '../core/steps.js';
import { readExtraObstacles } from '../world/extra-obstacles.js';
import type { Robot } from '../robot/robot.js';
import type { Obstacle, PlanarWorld } from '../world/world.js';
import { createSceneChecker } from './checker.js';
import { getCollisionScene, type CollisionScene } from './collision-scene.js';
import type { ValidityChecker } from './validity-checker.js';

/** Returns a test for `robot` in `world` and among `obstacles`. Nothing is indexed until the first call. */
export function createClearanceTest(
  world: PlanarWorld,
  robot: Robot,
  obstacles: readonly Obstacle[] = [],
): ClearanceTest {
  const extraObstacles = obstacles.length > 0 ? readExtraObstacles(obstacles) : [];
  let scene: CollisionScene | undefined;
  let checkersByClearance: Map<number, ValidityChecker> | undefined;
  return (segment, clearance) => {
    scene ??= runSteps(getCollisionScene(world).addObstacles(extraObstacles));
    checkersByClearance ??= new Map();
    const checker = checkersByClearance.get(clearance) ?? createSceneChecker(scene, robot, clearance);
    checkersByClearance.set(clearance, checker);
    const { x, y, theta } = segment.from;
    return checker.isPoseFree(x, y, theta) && checker.isSegmentFree(segment);
  };
}
