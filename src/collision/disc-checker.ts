// Exact collision checks for a point or a disc.
import { computeNorm, type Pose } from '../geometry/pose.js';
import { SweepChecker } from './sweep-checker.js';
import { WALL_STRIDE } from './walls.js';

export class DiscChecker extends SweepChecker {
  isPoseFree(x: number, y: number): boolean {
    const { scene } = this;
    if (scene.isSolid(x, y)) return false;
    return (
      scene.getClearanceBound(x, y) > this.circumscribedRadius + this.contactDistance ||
      this.isCapsuleFree(x, y, x, y, this.contactDistance)
    );
  }

  /** Whether the straight line between two points is free, given that the first point is. */
  isLineFree(fromX: number, fromY: number, toX: number, toY: number): boolean {
    const length = computeNorm(toX - fromX, toY - fromY);
    if (this.isConservativelyFree(fromX, fromY, toX, toY, length)) return true;
    if (length <= this.scene.maxUnsplitLength + this.circumscribedRadius)
      return this.isCapsuleFree(fromX, fromY, toX, toY, this.contactDistance);
    const x = (fromX + toX) / 2;
    const y = (fromY + toY) / 2;
    return this.isLineFree(fromX, fromY, x, y) && this.isLineFree(x, y, toX, toY);
  }

  protected isSlideFree(from: Pose, to: Pose): boolean {
    return this.isTranslationFree(from, to, this.contactDistance);
  }

  protected isTranslationFree(from: Pose, to: Pose, clearance: number): boolean {
    return this.isCapsuleFree(from.x, from.y, to.x, to.y, clearance);
  }

  protected isRotationFree(from: Pose, to: Pose, rotation: number, clearance: number): boolean {
    const { test, centerX, centerY } = this;
    const chordX = to.x - from.x;
    const chordY = to.y - from.y;
    // Up to a quarter circle, an arc deviates from its chord by less than chord × angle / 7.
    const end = this.findWalls(
      from.x,
      from.y,
      to.x,
      to.y,
      clearance + (computeNorm(chordX, chordY) * Math.abs(rotation)) / 7,
    );
    if (rotation > 0) test.setTrace(-centerX, -centerY, chordX - centerX, chordY - centerY);
    else test.setTrace(chordX - centerX, chordY - centerY, -centerX, -centerY);
    const walls = this.scene.walls.found;
    for (let offset = 0; offset < end; offset += WALL_STRIDE) {
      test.ax = walls[offset] - from.x - centerX;
      test.ay = walls[offset + 1] - from.y - centerY;
      test.bx = walls[offset + 2] - from.x - centerX;
      test.by = walls[offset + 3] - from.y - centerY;
      test.clearance = this.circumscribedRadius + clearance + walls[offset + 4];
      if (test.doesArcTouch()) return false;
    }
    return true;
  }

  private isCapsuleFree(fromX: number, fromY: number, toX: number, toY: number, clearance: number): boolean {
    const { test } = this;
    const end = this.findWalls(fromX, fromY, toX, toY, clearance);
    test.setTrace(fromX, fromY, toX, toY);
    const walls = this.scene.walls.found;
    for (let offset = 0; offset < end; offset += WALL_STRIDE) {
      test.setSegment(walls[offset], walls[offset + 1], walls[offset + 2], walls[offset + 3]);
      test.clearance = this.circumscribedRadius + clearance + walls[offset + 4];
      if (test.doesLineTouch()) return false;
    }
    return true;
  }

  private findWalls(fromX: number, fromY: number, toX: number, toY: number, clearance: number): number {
    const range = this.circumscribedRadius + clearance;
    return this.scene.walls.search(
      Math.min(fromX, toX) - range,
      Math.min(fromY, toY) - range,
      Math.max(fromX, toX) + range,
      Math.max(fromY, toY) + range,
    );
  }
}
