// Validates the graph, landmarks and canonical trees of a deserialized subgoal planner, each in one pass.
import type { Snapshot } from '../../../core/snapshot.js';
import { checkOffsets, checkRange, checkSection, getSection } from '../../../core/section-validation.js';
import { checkCounts } from '../../../world/cells/stored-cells.js';
import type { PlanarWorld } from '../../../world/world.js';
import { latticeScsgOptionSchema, latticeSgOptionSchema } from '../options.js';
import { COST_UNIT } from '../../../cost/lattice-cost.js';
import { computeRanks } from '../state-set.js';
import { validateStoredLattice, MAX_MOVE_COST } from '../stored-lattice.js';
import { NODE_SIZE, PARENT, SKIP_AND_BIT } from './canonical-trees.js';
import type { SubgoalPlannerName, SubgoalSettings } from './settings.js';

const SHARED_OPTIONS = ['reach', 'bound', 'landmarks'];

export function validateStoredSubgoals(
  name: SubgoalPlannerName,
  world: PlanarWorld,
  stored: Snapshot,
): Snapshot<SubgoalSettings> {
  const { settings, sections } = stored as Snapshot<SubgoalSettings>;
  const stateCount =
    name === 'lattice-sg'
      ? validateStoredLattice(world, stored, latticeSgOptionSchema, [...SHARED_OPTIONS, 'stretch'])
      : validateStoredLattice(world, stored, latticeScsgOptionSchema, [...SHARED_OPTIONS, 'weight']);
  checkCounts({ largestComponent: settings.largestComponent }, stateCount);
  if (name === 'lattice-scsg') getSection(sections, 'cores', Uint8Array, stateCount);
  else checkSection('cores', sections.cores === undefined);

  if (sections.builtSubgoals !== undefined || sections.addedSubgoals !== undefined) {
    for (const sectionName of ['builtSubgoals', 'addedSubgoals']) {
      checkRange(sectionName, getSection(sections, sectionName, Int32Array), 0, stateCount - 1);
    }
    checkSection('addedSubgoals', sections.addedSubgoals.length % 2 === 0);
  }

  const vertexCount = computeRanks(getSection(sections, 'subgoals', Int32Array, Math.ceil(stateCount / 32))).at(-1)!;
  const targets = getSection(sections, 'edgeTargets', Int32Array);
  checkOffsets('edgeOffsets', getSection(sections, 'edgeOffsets', Int32Array, vertexCount + 1), targets.length);
  checkRange('edgeTargets', targets, 0, vertexCount - 1);
  checkRange('edgeCosts', getSection(sections, 'edgeCosts', Float64Array, targets.length), COST_UNIT, MAX_MOVE_COST);
  const { length } = getSection(sections, 'potentials', Uint16Array);
  checkSection('potentials', length === 0 || length === 2 * settings.options.landmarks * vertexCount);
  checkSection('potentialUnit', getSection(sections, 'potentialUnit', Float64Array, 1)[0] > 0);
  if (name === 'lattice-scsg' && settings.options.stretch !== undefined) {
    const freeCount = computeRanks(sections.freeStates as Int32Array).at(-1)!;
    const count = getSection(sections, 'statePotentials', Uint16Array).length / Math.max(1, 2 * freeCount);
    checkSection('statePotentials', Number.isInteger(count) && count <= settings.options.landmarks);
    const [unit] = getSection(sections, 'statePotentialUnit', Float64Array, 1);
    checkSection('statePotentialUnit', unit > 0 && unit <= MAX_MOVE_COST);
  }

  const { headings, primitives } = settings.layout.controlSet;
  validateTrees(sections, headings.length, primitives.length);
  return { settings, sections };
}

function validateTrees(sections: Snapshot['sections'], headingCount: number, primitiveCount: number): void {
  const costs = getSection(sections, 'treeCosts', Float64Array);
  const roots = getSection(sections, 'treeRoots', Int32Array, 2 * headingCount + 1);
  const nodes = getSection(sections, 'treeNodes', Int32Array, NODE_SIZE * costs.length);
  const primitives = getSection(sections, 'treePrimitives', Uint16Array, costs.length);
  checkOffsets('treeRoots', roots, costs.length);
  for (let tree = 0; tree + 1 < roots.length; tree++) {
    const [root, end] = [roots[tree], roots[tree + 1]];
    let node = root + 1;
    // Skip indices must increase and parent indices must decrease, so that both traversals terminate.
    for (; node < end; node++) {
      const parent = nodes[NODE_SIZE * node + PARENT];
      const skip = nodes[NODE_SIZE * node + SKIP_AND_BIT] >> 3;
      if (parent < root || parent >= node || skip <= node || skip > end) break;
      if (primitives[node] >= primitiveCount || !(costs[node] > 0 && costs[node] <= MAX_MOVE_COST)) break;
    }
    checkSection('treeNodes', node === end && nodes[NODE_SIZE * root + PARENT] === -1);
  }
  const cells = getSection(sections, 'treeCells', Int32Array);
  const blocks = getSection(sections, 'treeBlocks', Int32Array);
  checkSection('treeCells', Math.sqrt(cells.length / headingCount) % 2 === 1);
  checkRange('treeCells', cells, 0, blocks.length - headingCount);
  checkRange('treeBlocks', blocks, 0, roots[headingCount] - 1);
}
