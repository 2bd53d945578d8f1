// Repairs a roadmap for a changed world. docs/internals/repair.md explains the method.
import type { Steps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import { computeBoundsArea } from '../../../geometry/bounds.js';
import type { PlanarSpace } from '../../../state-space/planar-space.js';
import type { WorldChange } from '../../../world/world-diff.js';
import type { PlanarSettings } from '../../spaces/planar-settings.js';
import type { RepairState } from '../repair-state.js';
import { createListSampler } from '../growth.js';
import { type Roadmap } from '../roadmap.js';
import type { Spanner } from '../spanners/spanner.js';
import { EdgeRepairer } from './edge-repairer.js';
import { RepairSampler, findObsoleteSamples, type NewSample } from './repair-sampler.js';
import { computeChangeDistances, type ChangeDistances } from './change-distances.js';
import { listCandidates, removeSamples } from './rebuild-candidates.js';
import { createSuccessor } from './successor.js';

/**
 * The maximum fraction of the world's area that changes, and of samples that are covered or new. Above it, a rebuild is
 * better.
 */
const MAX_CHANGE_RATIO = 0.25;
/** Removing samples rebuilds the index, so obsolete passage samples stay until they exceed this fraction. */
const MAX_OBSOLETE_RATIO = 0.03;
const BRIDGE_ROUNDS = 3;

const EMPTY_REPAIR_STATE: RepairState = {
  covered: new Uint8Array(0),
  coveredTiles: new Int32Array(0),
  gapSamples: new Float64Array(0),
};

/** `space` is that of the changed world. Returns undefined if a rebuild is required or preferable. */
export function* repairRoadmap(
  old: Roadmap,
  space: PlanarSpace,
  settings: PlanarSettings,
  change: WorldChange,
): Steps<Roadmap | undefined> {
  const before = (old.space as PlanarSpace).validity.scene;
  const area = [...change.blocked, ...change.freed, ...change.costChanged].reduce(
    (sum, box) => sum + computeBoundsArea(box),
    0,
  );
  if (area > MAX_CHANGE_RATIO * computeBoundsArea(change.after.bounds) || !isSameSpace(old.space as PlanarSpace, space))
    return undefined;
  if (old.vertexCount === 0) return undefined;

  const work = new WorkCounter();
  old.candidates ??= yield* listCandidates(old, work);
  let obsolete = findObsoleteSamples((old.repairState ?? EMPTY_REPAIR_STATE).gapSamples, space.validity.scene);
  let firstUnverified = Infinity;
  if (obsolete.size > MAX_OBSOLETE_RATIO * old.vertexCount) {
    [firstUnverified] = obsolete;
    [old, obsolete] = [yield* removeSamples(old, obsolete, work), new Set()];
  }

  const roadmap = copySamples(old, space);
  // Each pass over all vertices is one step.
  const passWork = roadmap.vertexCount >> 2;
  yield work.take() + passWork;
  const changeDistances = computeChangeDistances(change, roadmap, settings);
  roadmap.repairState = markCoveredSamples(roadmap, old.repairState ?? EMPTY_REPAIR_STATE, changeDistances);
  const maxChanged = MAX_CHANGE_RATIO * roadmap.vertexCount;
  if (roadmap.vertexCount - roadmap.liveCount > maxChanged) return undefined;
  yield passWork;
  const samples = new RepairSampler(roadmap, { ...settings, ...old.settings }, change, before, obsolete);
  const first = yield* samples.sampleChangedRegions(maxChanged, work);
  if (first === undefined) return undefined;
  roadmap.repairState = { ...roadmap.repairState, coveredTiles: Int32Array.from(samples.tiles.covered) };

  yield work.take();
  const repairer = new EdgeRepairer(old, roadmap, changeDistances, work);
  work.add(passWork);
  yield* repairer.repairEdges(firstUnverified);
  yield* appendSamples(roadmap, first, repairer.spanner, work);
  for (let round = 0; round < BRIDGE_ROUNDS; round++) {
    yield work.take() + passWork;
    const bridgeSamples = samples.sampleNearbyBridges();
    if (bridgeSamples.length === 0) break;
    yield* appendSamples(roadmap, bridgeSamples, repairer.spanner, work);
  }
  roadmap.candidateEdges = roadmap.candidates!.count;
  return roadmap;
}

/** Zones can give a space other states. Costs and neighbours are measured in a frame that the free space's box sets. */
function isSameSpace(old: PlanarSpace, space: PlanarSpace): boolean {
  const [before, after] = [old, space].map(({ validity }) => JSON.stringify(validity.scene.freeBounds));
  const usesFrame = space.parts.costs.dependsOnPose || space.stride > 3;
  return old.stride === space.stride && old.directed === space.directed && (before === after || !usesFrame);
}

/** It has no edges yet. It borrows the states and the index, which growth copies. */
function copySamples(old: Roadmap, space: PlanarSpace): Roadmap {
  const roadmap = createSuccessor(old, space);
  roadmap.vertexCount = old.vertexCount;
  roadmap.states = old.states.subarray(0, old.vertexCount * space.stride);
  roadmap.index.restoreSnapshot!({ ...old.index.createSnapshot!(), states: roadmap.states }, old.vertexCount);
  roadmap.candidates = old.candidates!.clone();
  return roadmap;
}

function markCoveredSamples(
  { space, states, vertexCount }: Roadmap,
  repairState: RepairState,
  { blocked, freed }: ChangeDistances,
): RepairState {
  const covered = new Uint8Array(vertexCount);
  covered.set(repairState.covered);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if ((covered[vertex] ? freed : blocked)[vertex] === 0)
      covered[vertex] = +!space.isFree(states, vertex * space.stride);
  }
  return { ...repairState, covered };
}

function* appendSamples(
  roadmap: Roadmap,
  samples: readonly NewSample[],
  spanner: Spanner,
  work: WorkCounter,
): Steps<void> {
  if (samples.length === 0) return;
  const { space, repairState, vertexCount } = roadmap;
  const records = samples.flatMap(({ sides }, index) => (sides ? [vertexCount + index, ...sides] : []));
  const sampleStates = Float64Array.from(samples.flatMap(({ state }) => [...state]));
  // Growth would double the capacity of `states`.
  const states = new Float64Array(vertexCount * space.stride + sampleStates.length);
  states.set(roadmap.states);
  roadmap.states = states;
  yield* roadmap.addVerticesInSteps(samples.length, { sampler: createListSampler(space, sampleStates), spanner, work });
  roadmap.addedVertices += samples.length;
  roadmap.repairState = { ...repairState!, gapSamples: Float64Array.from([...repairState!.gapSamples, ...records]) };
}
