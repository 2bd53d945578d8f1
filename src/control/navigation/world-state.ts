// The latest world, and a planner that is updated only when a search needs it.
import type { Bounds } from '../../geometry/pose.js';
import { diffWorlds } from '../../collision/world-change.js';
import { diffObstacles, type WorldChange } from '../../world/world-diff.js';
import { getWorldCopy } from '../../collision/collision-scene.js';
import type { UpdatablePlanner } from '../../world/world-planner.js';
import { checkPlanarWorld, type PlanarWorld } from '../../world/world.js';

const EVERYWHERE: readonly Bounds[] = [{ minX: -Infinity, minY: -Infinity, maxX: Infinity, maxY: Infinity }];

export class WorldState {
  /** As the caller passed it. */
  world: PlanarWorld;
  /** A private copy of `world`. */
  snapshot: PlanarWorld;
  /** A private copy of the planner's world. */
  private plannerSnapshot: PlanarWorld;

  constructor(public planner: UpdatablePlanner) {
    this.snapshot = this.plannerSnapshot = planner.builtFor ?? getWorldCopy(planner.world);
    // The caller may have mutated the planner's world since it was built.
    this.world = getWorldCopy(planner.world) === this.snapshot ? planner.world : this.snapshot;
  }

  /** Stores `world`, and returns its difference from the previous one, if any. */
  setWorld(world: PlanarWorld): WorldChange | undefined {
    checkPlanarWorld(world);
    const before = this.snapshot;
    [this.world, this.snapshot] = [world, getWorldCopy(world)];
    return this.snapshot === before ? undefined : this.computeChangeSince(before);
  }

  /** Returns the changes that the planner has not been updated for. */
  getPendingChange(): WorldChange {
    return this.computeChangeSince(this.plannerSnapshot);
  }

  /** Returns the planner for the latest world. */
  getUpdatedPlanner(): UpdatablePlanner {
    const { blocked, freed, costChanged } = this.getPendingChange();
    if (blocked.length + freed.length + costChanged.length > 0)
      this.planner = this.planner.updated(getWorldCopy(this.world) === this.snapshot ? this.world : this.snapshot);
    this.plannerSnapshot = this.snapshot;
    return this.planner;
  }

  /** A costmap's costs change continually, so they count only if the planner reads them. */
  private computeChangeSince(before: PlanarWorld): WorldChange {
    const after = this.snapshot;
    const everywhere: WorldChange = { before, after, blocked: EVERYWHERE, freed: EVERYWHERE, costChanged: EVERYWHERE };
    if (before === after) return { before, after, blocked: [], freed: [], costChanged: [] };
    const change = diffWorlds(before, after) ?? everywhere;
    return this.planner.objective.cellCosts ? change : { ...change, costChanged: findChangedSpeedZones(change) };
  }
}

/** Returns the bounding boxes of the speed zones that were added or removed. */
export function findChangedSpeedZones({ before, after }: Pick<WorldChange, 'before' | 'after'>): Bounds[] {
  return diffObstacles(before.speedZones ?? [], after.speedZones ?? []).flat();
}
