// The planar spaces that users choose by name.
import { createLengthCost } from '../cost/cost-model.js';
import { DubinsIndex, ReedsSheppIndex } from './neighbors/car-index.js';
import { PlaneIndex } from './neighbors/plane-index.js';
import { PoseIndex } from './neighbors/pose-index.js';
import type { SpaceParts } from './planar-space.js';
import { CarSteering, SlideSteering } from './steering/pose-steering.js';
import { StraightSteering } from './steering/straight.js';

export const PLANAR_SPACE_NAMES = ['r2', 'se2', 'dubins', 'reeds-shepp'] as const;
export type PlanarSpaceName = (typeof PLANAR_SPACE_NAMES)[number];

export interface NamedSpace {
  readonly space: PlanarSpaceName;
  /** Only in `dubins` and `reeds-shepp`. */
  readonly turningRadius?: number;
  /** Only in `se2`. */
  readonly rotationWeight?: number;
}

/** Creates the components that do not depend on the world. */
export function createSpaceParts({ space, turningRadius, rotationWeight }: NamedSpace): Omit<SpaceParts, 'validity'> {
  const costs = createLengthCost(rotationWeight);
  if (space === 'r2') return { steering: new StraightSteering(), createIndex: () => new PlaneIndex(), costs };
  if (space === 'se2') {
    return { steering: new SlideSteering(rotationWeight!), createIndex: () => new PoseIndex(rotationWeight!), costs };
  }
  const Index = space === 'dubins' ? DubinsIndex : ReedsSheppIndex;
  return { steering: new CarSteering(space, turningRadius!), createIndex: () => new Index(turningRadius!), costs };
}
