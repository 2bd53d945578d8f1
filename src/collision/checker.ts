// Collision checks for one robot in one planar world.
import { DiscChecker } from './disc-checker.js';
import { FootprintChecker } from './footprint-checker.js';
import { getCollisionScene, type CollisionScene } from './collision-scene.js';
import type { Robot } from '../robot/robot.js';
import type { SweepChecker } from './sweep-checker.js';
import type { PlanarWorld } from '../world/world.js';

/** The robot must keep `margin` from every obstacle and from the world's edge. */
export function createChecker(world: PlanarWorld, robot: Robot, margin = 0): SweepChecker {
  return createSceneChecker(getCollisionScene(world), robot, margin);
}

export function createSceneChecker(scene: CollisionScene, robot: Robot, margin: number): SweepChecker {
  return 'footprint' in robot
    ? new FootprintChecker(scene, robot.footprint, margin)
    : new DiscChecker(scene, robot.radius, margin);
}
