// Restores a roadmap from a snapshot, and validates it.
import { LIMITS } from '../../core/limits.js';
import { createIntegerValidator } from '../../core/options.js';
import type { Snapshot } from '../../core/snapshot.js';
import { checkOffsets, checkRange, checkSection, getSection } from '../../core/section-validation.js';
import type { Space } from '../../state-space/space.js';
import { readRepairState } from './repair-state.js';
import type { RoadmapSettings } from './prm-options.js';
import { Roadmap, type RoadmapCounts } from './roadmap.js';
import { repairStoredCurves } from './stored-curves.js';

const validateCount = createIntegerValidator(0, Number.MAX_SAFE_INTEGER);

/** It borrows the sections. Growth replaces them, and never writes to them. */
export function restoreRoadmap(
  space: Space,
  options: RoadmapSettings,
  { settings, sections }: Snapshot<RoadmapCounts>,
): Roadmap {
  const { expectedVertices = options.samples, fittedVertices = 0, addedVertices = 0 } = settings;
  const roadmap = new Roadmap(space, options, expectedVertices);
  const offsets = getSection(sections, 'offsets', Int32Array);
  const targets = getSection(sections, 'targets', Int32Array);
  const lengths = getSection(sections, 'lengths', Float64Array, space.storesLengths ? targets.length : 0);
  checkOffsets('offsets', offsets, targets.length);
  roadmap.vertexCount = offsets.length - 1;
  checkRange('targets', targets, 0, roadmap.vertexCount - 1);
  checkRange('lengths', lengths, 0, Number.MAX_VALUE);
  roadmap.adjacency = { offsets, targets, lengths };
  roadmap.states = getSection(sections, 'states', Float64Array, roadmap.vertexCount * space.stride);
  for (let offset = 0; offset < roadmap.states.length; offset += space.stride) {
    checkSection('states', space.isInBounds?.(roadmap.states, offset) ?? true);
  }
  validateCount(settings.candidateEdges, 'candidateEdges');
  validateCount(settings.collisionChecks, 'collisionChecks');
  createIntegerValidator(0, LIMITS.samples)(expectedVertices, 'expectedVertices');
  roadmap.candidateEdges = settings.candidateEdges;
  roadmap.collisionChecks = settings.collisionChecks;
  roadmap.random.state.set(getSection(sections, 'random', Int32Array, roadmap.random.state.length));
  roadmap.index.restoreSnapshot?.(sections, roadmap.vertexCount);
  createIntegerValidator(0, roadmap.vertexCount)(fittedVertices, 'fittedVertices');
  roadmap.fittedVertices = fittedVertices;
  roadmap.isAdaptive = settings.fittedVertices !== undefined;
  createIntegerValidator(0, roadmap.vertexCount)(addedVertices, 'addedVertices');
  roadmap.addedVertices = addedVertices;
  roadmap.repairState = readRepairState(sections, roadmap.vertexCount);
  return repairStoredCurves(roadmap);
}
