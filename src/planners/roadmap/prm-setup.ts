// Validates the world and options of a roadmap planner, and creates its space.
import { RoadspanError } from '../../core/errors.js';
import { validateOptions, type Schema } from '../../core/options.js';
import { findDrivingOption } from '../../robot/driving-options.js';
import type { World } from '../../world/any-world.js';
import { checkPlanarWorld } from '../../world/world.js';
import { createRegisteredMeshSetup, isMeshWorld } from '../spaces/mesh-hook.js';
import { createPlanarSetup } from '../spaces/planar-setup.js';
import type { SpaceSetup } from '../spaces/setup.js';
import { prmOptionSchema, type AnyPrmOptions } from './prm-options.js';
import type { SpannerName } from './spanners/spanner.js';

export type PrmSetup = SpaceSetup<unknown, unknown, object, World, unknown>;

const UNDIRECTED_SPANNERS: readonly SpannerName[] = ['elkin', 'wss-paper', 'wss'];

export function createPrmSetup(
  world: World,
  options: AnyPrmOptions,
  schema: Schema<AnyPrmOptions> = prmOptionSchema,
): PrmSetup {
  if (!isMeshWorld(world)) checkPlanarWorld(world);
  validateOptions('prm', options, schema);
  if (isMeshWorld(world)) return createRegisteredMeshSetup(world, options);
  const setup = createPlanarSetup(world, options);
  const { spanner } = options;
  const { name, directed } = setup.space;
  // The spanner would reject directed edges itself, but could not name the option that caused them.
  if (directed && name !== 'dubins' && spanner && UNDIRECTED_SPANNERS.includes(spanner)) {
    throw new RoadspanError(
      'invalid-argument',
      `the ${spanner} spanner needs undirected edges, but with \`${findDrivingOption(options)}\` those of ${name} are one-way; set \`spanner\` to directed, directed-paper, greedy or none`,
    );
  }
  return setup;
}
