// Recomputes candidate edges: all of them for a roadmap without a table, or those affected by removing samples.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { EdgeList } from '../../../structures/adjacency.js';
import { Neighbors } from '../../../state-space/neighbors/neighbors.js';
import { DROPPED, PENDING, KEPT, DROPPED_BY_COST, UNDECIDED } from '../edge-status.js';
import { GAP_STRIDE } from '../repair-state.js';
import { groupEdgesByLaterVertex, type EdgeVisitor } from '../replay.js';
import { findNeighbors, WORK_PER_CANDIDATE, type Roadmap } from '../roadmap.js';
import { CandidateTable } from './candidate-table.js';
import { createSuccessor } from './successor.js';

/** Gives the candidates of each vertex in turn. Every vertex must be passed, with or without a `visit`. */
function createCandidateLister(
  { space, states }: Roadmap,
  work: WorkCounter,
  index = space.createIndex(),
): (vertex: number, visit?: EdgeVisitor) => void {
  const [outward, inward] = [new Neighbors(), new Neighbors()];
  return (vertex, visit) => {
    if (visit !== undefined) {
      findNeighbors(space, index, states, vertex, outward, inward);
      for (let rank = 0; rank < outward.count; rank++) visit(vertex, outward.ids[rank], outward.distances[rank]);
      for (let rank = 0; rank < inward.count; rank++) visit(inward.ids[rank], vertex, inward.distances[rank]);
    }
    work.add(WORK_PER_CANDIDATE * (visit ? 1 + outward.count + inward.count : 1));
    index.add(states, vertex * space.stride);
  };
}

/** Builds the table of a roadmap that was loaded, or was too large to keep one. Takes most of the time of a build. */
export function* listCandidates(roadmap: Roadmap, work: WorkCounter): Steps<CandidateTable> {
  const { space, states, vertexCount } = roadmap;
  const { stride } = space;
  const candidates = new CandidateTable();
  const spanner = roadmap.createSpanner();
  const [listVertexCandidates, forEachEdge] = [
    createCandidateLister(roadmap, work),
    yield* groupEdgesByLaterVertex(roadmap, space.directed, work),
  ];
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (work.isDue) yield work.take();
    candidates.startRow();
    const kept = new Set<number>();
    forEachEdge(vertex, (from, to, cost) => {
      spanner.add(from, to, cost);
      kept.add(from - to);
      candidates.add(from, to, space.distance(states, from * stride, states, to * stride), KEPT);
    });
    listVertexCandidates(vertex, (from, to, distance) => {
      if (kept.has(from - to)) return;
      if (!spanner.wants(from, to, distance)) return candidates.add(from, to, distance, DROPPED, spanner);
      if (!roadmap.isEdgeFree(from, to, distance)) return candidates.add(from, to, distance, UNDECIDED);
      // It is free and was not kept, so the guarantee gives it a detour.
      candidates.add(
        from,
        to,
        space.computeCost!(states, from * stride, states, to * stride, distance),
        DROPPED_BY_COST,
      );
    });
  }
  return candidates;
}

/**
 * Returns `old` without the `removed` passage samples. It needs edge repair, since later detours may have used them.
 */
export function* removeSamples(old: Roadmap, removed: ReadonlySet<number>, work: WorkCounter): Steps<Roadmap> {
  const { space } = old;
  const { covered, coveredTiles, gapSamples } = old.repairState!;
  const newIndices = new Int32Array(old.vertexCount);
  const remaining = [...newIndices.keys()].filter((vertex) => !removed.has(vertex));
  newIndices.fill(-1);
  remaining.forEach((vertex, newIndex) => (newIndices[vertex] = newIndex));

  const roadmap = createSuccessor(old, space);
  roadmap.vertexCount = remaining.length;
  roadmap.addedVertices -= removed.size;
  roadmap.states = new Float64Array(remaining.length * space.stride);
  remaining.forEach((vertex, newIndex) => roadmap.states.set(old.getState(vertex), newIndex * space.stride));
  const records: number[] = [];
  for (let offset = 0; offset < gapSamples.length; offset += GAP_STRIDE) {
    const newIndex = newIndices[gapSamples[offset]];
    if (newIndex >= 0) records.push(newIndex, ...gapSamples.subarray(offset + 1, offset + GAP_STRIDE));
  }
  const stillCovered = covered.filter((_, vertex) => newIndices[vertex] >= 0);
  roadmap.repairState = { covered: stillCovered, coveredTiles, gapSamples: Float64Array.from(records) };
  roadmap.adjacency = renumberEdges(old, newIndices).toAdjacency(remaining.length);
  roadmap.candidates = yield* renumberCandidates(
    old.candidates!,
    newIndices,
    createCandidateLister(roadmap, work, roadmap.index),
    work,
  );
  return roadmap;
}

/** As arcs, so a two-way edge is there twice. */
function renumberEdges({ adjacency, space, vertexCount }: Roadmap, newIndices: Int32Array): EdgeList {
  const { offsets, targets, lengths } = adjacency;
  const arcs = new EdgeList(true, space.storesLengths);
  arcs.reserve(targets.length);
  for (let from = 0; from < vertexCount; from++) {
    for (let arc = offsets[from]; arc < offsets[from + 1] && newIndices[from] >= 0; arc++) {
      if (newIndices[targets[arc]] >= 0)
        arcs.add(newIndices[from], newIndices[targets[arc]], space.storesLengths ? lengths[arc] : 0);
    }
  }
  return arcs;
}

function* renumberCandidates(
  old: CandidateTable,
  newIndices: Int32Array,
  listVertexCandidates: ReturnType<typeof createCandidateLister>,
  work: WorkCounter,
): Steps<CandidateTable> {
  const firstRemoved = newIndices.indexOf(-1);
  const candidates = old.clone(firstRemoved);
  for (let row = 0; row < firstRemoved; row++) {
    if (work.isDue) yield work.take();
    listVertexCandidates(row);
  }
  for (let row = firstRemoved; row < old.rowCount; row++) {
    if (work.isDue) yield work.take();
    work.add(old.starts[row + 1] - old.starts[row]);
    const vertex = newIndices[row];
    if (vertex < 0) continue;
    candidates.startRow();
    const known = new Set<number>();
    for (let entry = old.starts[row]; entry < old.starts[row + 1]; entry++) {
      const other = newIndices[old.getEarlierVertex(entry)];
      if (other < 0) continue;
      known.add(old.isInward(entry) ? other - vertex : vertex - other);
      candidates.addCopy(old, entry, other);
    }
    const hasLost = known.size < old.starts[row + 1] - old.starts[row];
    const addIfNew: EdgeVisitor = (from, to, distance) =>
      known.has(from - to) || candidates.add(from, to, distance, PENDING);
    listVertexCandidates(vertex, hasLost ? addIfNew : undefined);
  }
  return candidates;
}
