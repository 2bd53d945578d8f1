// Collision checker for path validation. It resolves a footprint's slides down to rounding error.
import type { Pose } from '../geometry/pose.js';
import type { Robot } from '../robot/robot.js';
import { createSceneChecker } from './checker.js';
import { FootprintChecker } from './footprint-checker.js';
import type { CollisionScene } from './collision-scene.js';
import type { SweepChecker } from './sweep-checker.js';

/**
 * The planners' checker rejects slides very near an obstacle, depending on how they are subdivided, so it may reject
 * part of a slide that it accepted whole. This checker keeps bisecting.
 */
export function createPreciseChecker(scene: CollisionScene, robot: Robot, margin: number): SweepChecker {
  return 'footprint' in robot
    ? new PreciseFootprintChecker(scene, robot.footprint, margin)
    : createSceneChecker(scene, robot, margin);
}

class PreciseFootprintChecker extends FootprintChecker {
  protected override isSlideFree(from: Pose, to: Pose, length: number, rotation: number): boolean | 'undecided' {
    const result = super.isSlideFree(from, to, length, rotation);
    if (result !== false || length * Math.abs(rotation) <= this.scene.margin) return result;
    return this.isPoseFree((from.x + to.x) / 2, (from.y + to.y) / 2, from.theta + rotation / 2) && 'undecided';
  }
}
