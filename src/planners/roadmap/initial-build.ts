// The initial build of a roadmap, from uniform or adaptive samples.
import type { Steps } from '../../core/steps.js';
import type { BuildControl } from '../../core/progress.js';
import type { Space } from '../../state-space/space.js';
import type { PlanarSpace } from '../../state-space/planar-space.js';
import { isMeshWorld } from '../spaces/mesh-hook.js';
import { AdaptiveSampler } from './fit/adaptive-sampler.js';
import type { RoadmapOptions, RoadmapSettings } from './prm-options.js';
import type { PrmSetup } from './prm-setup.js';
import { CandidateTable } from './repair/candidate-table.js';
import { createListSampler, type NeighborLookup, type Growth } from './growth.js';
import { Roadmap } from './roadmap.js';

export interface PrecomputedNeighbors {
  /** The samples whose neighbors are being computed. */
  readonly sampleStates: Float64Array;
  readonly neighborLookup: NeighborLookup;
}

/** Delegates the neighbor search of a new roadmap to workers, for `inputStates` or else for uniform samples. */
export type NeighborPrecomputer = (
  roadmap: Roadmap,
  inputStates: Float64Array | undefined,
) => PrecomputedNeighbors | undefined;

/** Above this count, memory matters more than the speed of the first repair. */
const MAX_SAMPLES_WITH_CANDIDATES = 50_000;

export function createRoadmapBuilder(
  setup: PrmSetup,
  options: RoadmapOptions,
  precomputeNeighbors?: NeighborPrecomputer,
): (space: Space, settings: RoadmapSettings) => Roadmap {
  const isPlanar = !isMeshWorld(setup.world);
  return (space, settings) => {
    const adaptiveSampler =
      isPlanar && options.samples === undefined
        ? new AdaptiveSampler(space as PlanarSpace, { ...setup.settings, ...settings })
        : undefined;
    const candidates =
      isPlanar && (options.samples ?? 0) <= MAX_SAMPLES_WITH_CANDIDATES ? new CandidateTable() : undefined;
    return buildRoadmap(space, settings, options, adaptiveSampler, precomputeNeighbors, candidates);
  };
}

export function buildRoadmap(
  space: Space,
  settings: RoadmapSettings,
  { onProgress, signal }: BuildControl,
  adaptiveSampler?: AdaptiveSampler,
  precomputeNeighbors?: NeighborPrecomputer,
  candidates?: CandidateTable,
): Roadmap {
  const countSamples = (sampleStates?: Float64Array): number =>
    sampleStates ? sampleStates.length / space.stride : settings.samples;
  const first = adaptiveSampler?.sampleInitial({ onProgress, signal });
  const roadmap = new Roadmap(space, settings, countSamples(first));
  roadmap.candidates = candidates;
  const addSamples = (sampleStates?: Float64Array, neighborLookup?: NeighborLookup): void =>
    roadmap.addVertices(countSamples(sampleStates), {
      onProgress,
      signal,
      neighborLookup,
      sampler: createListSampler(space, sampleStates),
    });
  const precomputed = precomputeNeighbors?.(roadmap, first);
  addSamples(precomputed?.sampleStates ?? first, precomputed?.neighborLookup);
  if (adaptiveSampler !== undefined) {
    for (
      let more = adaptiveSampler.sampleBridges(roadmap);
      more.length > 0;
      more = adaptiveSampler.sampleBridges(roadmap)
    )
      addSamples(more);
    roadmap.fittedVertices = roadmap.vertexCount;
    roadmap.isAdaptive = true;
  }
  // The copy has less spare capacity.
  roadmap.candidates = candidates?.clone();
  return roadmap;
}

/** Rebuilds `old` with `samples` more, keeping the samples that the seed does not determine. */
export function* rebuildWithMoreSamples(old: Roadmap, samples: number, growth: Growth): Steps<Roadmap> {
  const { space, states, isAdaptive, liveCount } = old;
  const fittedCount = isAdaptive && old.repairState ? old.vertexCount : old.fittedVertices;
  const adaptiveStates = states
    .subarray(0, fittedCount * space.stride)
    .filter((_, offset) => !old.isCovered(Math.floor(offset / space.stride)));
  const larger = new Roadmap(space, old.settings, liveCount + samples);
  larger.candidates = old.candidates?.clone(0);
  yield* larger.addVerticesInSteps(liveCount + samples, {
    ...growth,
    sampler: createListSampler(space, adaptiveStates),
  });
  larger.fittedVertices = adaptiveStates.length / space.stride;
  larger.isAdaptive = isAdaptive;
  return larger.vertexCount >= liveCount ? larger : old;
}
