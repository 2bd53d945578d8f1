// A world with the user's obstacles on it.
import { updateWorld, type Obstacle, type PlanarWorld } from 'roadspan';
import { doBoundsOverlap } from '../../../src/geometry/bounds.js';
import { computeObstacleBounds, findCoveredCells } from '../../../src/world/covered-cells.js';

export class EditedWorld {
  #obstaclesJson = '[]';
  #world: PlanarWorld;

  constructor(private readonly baseWorld: PlanarWorld) {
    this.#world = baseWorld;
  }

  /** Returns the same object for as long as `obstacles` are equal by value. */
  applyObstacles(obstacles: readonly Obstacle[]): PlanarWorld {
    const text = JSON.stringify(obstacles);
    if (text !== this.#obstaclesJson) {
      this.#world = updateWorld(this.baseWorld, { add: obstacles.filter((obstacle) => this.#isInside(obstacle)) });
      this.#obstaclesJson = text;
    }
    return this.#world;
  }

  /** The user may move an obstacle outside the world, which `updateWorld` would reject. */
  #isInside(obstacle: Obstacle): boolean {
    const { baseWorld } = this;
    return baseWorld.kind === 'occupancy'
      ? findCoveredCells(baseWorld, obstacle).length > 0
      : doBoundsOverlap(computeObstacleBounds(obstacle), baseWorld.bounds);
  }
}
