// Repairs a roadmap's edges for a changed world.
// A spanner drops an edge for a detour among the vertices up to that edge's later endpoint. Repairs preserve this
// invariant, so one pass in vertex order suffices, and detours of early, long edges are searched for in a small graph.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { EdgeList } from '../../../structures/adjacency.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { computeMaxDetour } from '../../../structures/edge-filter.js';
import { GreedyFilter } from '../../../search/greedy-filter.js';
import { BLOCKED, DROPPED, PENDING, KEPT, PATCH, DROPPED_BY_COST, SUSPENDED, UNDECIDED } from '../edge-status.js';
import { getMotionWork } from '../../../state-space/space.js';
import { WORK_PER_CANDIDATE, type Roadmap } from '../roadmap.js';
import type { Spanner } from '../spanners/spanner.js';
import type { CandidateTable } from './candidate-table.js';
import { DamageDistances } from './damage-distances.js';
import type { ChangeDistances } from './change-distances.js';

/**
 * Only `greedy` accepts edges out of order, so it substitutes for the other spanners. They keep more edges than their
 * bounds need, which improves paths. At these stretches `greedy` keeps about as many as `directed` and `wss`.
 */
const SUBSTITUTE_STRETCH = { oneWay: 4.5, twoWay: 1.5 };

const toStatusMask = (...statuses: number[]): number => statuses.reduce((bits, status) => bits | (1 << status), 0);
const RETAINED_MASK = toStatusMask(KEPT, PATCH, SUSPENDED);
const DETOUR_MASK = toStatusMask(DROPPED, DROPPED_BY_COST);
const BLOCKED_MASK = toStatusMask(BLOCKED, UNDECIDED);

export class EdgeRepairer {
  /** Evaluates edges that no spanner has seen. After `repairEdges` it holds all kept edges. */
  readonly spanner: Spanner;
  private readonly detours: GreedyFilter;
  private readonly damage: DamageDistances;
  private readonly edges: EdgeList;
  /** By vertex, the old arc after the one that was last looked up. Arcs are mostly in the order of the table. */
  private readonly nextArcs: Int32Array;
  private matches = new Int32Array(0);
  private readonly candidates: CandidateTable;
  private readonly covered: Uint8Array;
  private readonly stretch: number;
  private readonly sparsifies: boolean;
  // The current entry, its row and its endpoints.
  private entry = 0;
  private row = 0;
  private from = 0;
  private to = 0;

  /** `roadmap` has the samples of `old` and a copy of its candidates, knows which samples are covered, and has no edges. */
  constructor(
    private readonly old: Roadmap,
    private readonly roadmap: Roadmap,
    private readonly changeDistances: ChangeDistances,
    private readonly work: WorkCounter,
  ) {
    const { directed, storesLengths } = roadmap.space;
    const { spanner: name, stretch } = roadmap.settings;
    const detours = (this.detours = new GreedyFilter(stretch, directed));
    const sparsifies = (this.sparsifies = name !== 'none');
    const ratio = name === 'greedy' ? 1 : Math.min(1, SUBSTITUTE_STRETCH[directed ? 'oneWay' : 'twoWay'] / stretch);
    if (sparsifies) reserveArcs(detours, old);
    detours.reserveVertices(roadmap.vertexCount);
    this.nextArcs = old.adjacency.offsets.slice();
    this.stretch = stretch;
    this.damage = new DamageDistances(detours.outArcs, detours.inArcs, roadmap.vertexCount);
    this.edges = new EdgeList(directed, storesLengths);
    this.edges.reserve(old.edgeCount + (old.edgeCount >> 4));
    this.candidates = roadmap.candidates!;
    this.covered = roadmap.repairState!.covered;
    this.spanner = {
      name,
      stretch,
      directed,
      get detour() {
        return detours.detour;
      },
      prefetch: () => detours.reserveVertices(roadmap.vertexCount),
      wants: (from, to, length) => !sparsifies || detours.shouldKeepEdge(from, to, ratio * length),
      add: (from, to, length) => sparsifies && detours.add(from, to, length),
    };
  }

  /** Every detour is verified from the vertex `firstUnverified` on. */
  *repairEdges(firstUnverified: number): Steps<void> {
    const { roadmap, candidates, stretch, work } = this;
    // No detour of this row or a later one is longer.
    const horizons = new Float64Array(roadmap.vertexCount + 1);
    for (let row = roadmap.vertexCount - 1; row >= 0; row--) {
      horizons[row] = Math.max(horizons[row + 1], computeMaxDetour(stretch, candidates.getMaxRowLength(row)));
    }
    for (let row = 0; row < roadmap.vertexCount; row++) {
      if (work.isDue) yield work.take();
      this.repairRow(row, horizons[row], firstUnverified);
    }
    yield work.take();
    roadmap.adjacency = this.edges.toAdjacency(roadmap.vertexCount);
    work.add(this.edges.count >> 3);
  }

  private repairRow(row: number, horizon: number, firstUnverified: number): void {
    const { candidates, damage, stretch } = this;
    const { blocked, freed, costChanged, costDecreased } = this.changeDistances;
    this.work.add(1);
    const longest = candidates.getMaxRowLength(row);
    this.row = row;
    this.matches = ensureCapacity(this.matches, candidates.starts[row + 1] - candidates.starts[row]);
    const { matches } = this;
    this.carryOverEdges(Math.min(blocked[row], costChanged[row]) <= longest);
    damage.propagateDistances(horizon);
    if (row >= firstUnverified)
      this.reevaluateEntries(candidates.findByStatus(row, DETOUR_MASK | (1 << PENDING), matches));
    if (costDecreased[row] <= longest)
      this.updateEntryCosts(candidates.findPassingRegion(row, 1 << DROPPED_BY_COST, costDecreased, matches));
    if (Math.min(damage.to[row], damage.from[row]) <= stretch * longest && row < firstUnverified) {
      this.reevaluateEntries(candidates.findWithLongDetours(row, DETOUR_MASK, stretch, damage, matches));
    }
    if (freed[row] <= longest) this.reevaluateEntries(candidates.findPassingRegion(row, BLOCKED_MASK, freed, matches));
  }

  /**
   * Carries over the row's edges and restores those that are free again. Patches come last, since they may be dropped.
   */
  private carryOverEdges(isNear: boolean): void {
    const { candidates, matches } = this;
    let patches = 0;
    for (let rank = 0, count = candidates.findByStatus(this.row, RETAINED_MASK, matches); rank < count; rank++) {
      const status = this.selectEntry(matches[rank]);
      if (status === PATCH) matches[patches++] = this.entry;
      else if (status === SUSPENDED) this.restoreEdge();
      else if (isNear) this.carryOverEdge(this.getOldCost(), SUSPENDED);
      else this.keepEdge(this.getOldCost());
    }
    for (let rank = 0; rank < patches; rank++) this.carryOverPatch(matches[rank]);
  }

  /** Drops a patch once its detour is restored, so that patches do not accumulate. */
  private carryOverPatch(entry: number): void {
    this.selectEntry(entry);
    const { from, to } = this;
    const { freed, costDecreased } = this.changeDistances;
    const cost = this.getOldCost();
    const mayBeRedundant =
      Math.min(freed[from] + freed[to], costDecreased[from] + costDecreased[to]) <= this.stretch * cost;
    if (!mayBeRedundant || this.detours.shouldKeepEdge(from, to, cost)) return this.carryOverEdge(cost, BLOCKED);
    this.damage.recordDamagedEdge(from, to, cost);
    this.recordStatus(DROPPED_BY_COST, cost);
  }

  /** Reevaluates the first `count` entries of `matches`, which are not in the roadmap. */
  private reevaluateEntries(count: number): void {
    for (let rank = 0; rank < count; rank++) {
      const status = this.selectEntry(this.matches[rank]);
      if (status === UNDECIDED) this.evaluateUndecidedEdge();
      else if (status !== DROPPED_BY_COST && this.hasCoveredEnd()) this.candidates.setStatus(this.entry, BLOCKED);
      else if (!this.tryFindDetour(status === DROPPED_BY_COST ? DROPPED_BY_COST : DROPPED)) this.tryAddPatch();
    }
  }

  /** Reevaluates entries that were dropped at a cost which may have decreased. */
  private updateEntryCosts(count: number): void {
    for (let rank = 0; rank < count; rank++) {
      this.selectEntry(this.matches[rank]);
      const cost = this.computeCost(this.computeDistance());
      if (this.candidates.isValidAtCost(this.entry, cost)) continue;
      this.candidates.setLength(this.row, this.entry, cost);
      if (!this.tryFindDetour(DROPPED_BY_COST)) this.tryAddPatch();
    }
  }

  /** Sets the entry to `status` if it has a detour. Uses the stored length, so no motion is solved. */
  private tryFindDetour(status: number): boolean {
    const { candidates, entry, detours } = this;
    this.work.add(WORK_PER_CANDIDATE);
    if (!this.sparsifies || detours.shouldKeepEdge(this.from, this.to, candidates.getMinLength(entry))) return false;
    candidates.setStatus(entry, status, detours);
    return true;
  }

  /** Carries over the current edge at its updated cost, unless it is now blocked. */
  private carryOverEdge(before: number, statusIfBlocked: number): void {
    const { damage, from, to } = this;
    const isFree =
      !this.canPassRegion(this.changeDistances.blocked) || this.isFree(this.candidates.getMaxLength(this.entry));
    const cost = !isFree
      ? Infinity
      : this.canPassRegion(this.changeDistances.costChanged)
        ? this.computeCost(this.computeDistance())
        : before;
    if (cost > before) damage.recordDamagedEdge(from, to, before);
    if (isFree) this.keepEdge(cost);
    else this.candidates.setStatus(this.entry, statusIfBlocked);
  }

  private restoreEdge(): void {
    if (!this.canPassRegion(this.changeDistances.freed) || !this.isFree(this.candidates.getMaxLength(this.entry)))
      return;
    this.keepEdge(this.computeCost(this.computeDistance()));
    this.candidates.setStatus(this.entry, KEPT);
  }

  /** Makes the candidate a patch if it is free and has no detour. */
  private tryAddPatch(): void {
    const { from, to, detours } = this;
    const distance = this.computeDistance();
    if (!this.isFree(distance)) return this.recordStatus(BLOCKED, distance);
    const cost = this.computeCost(distance);
    if (this.sparsifies && !detours.shouldKeepEdge(from, to, cost))
      return this.recordStatus(cost > distance ? DROPPED_BY_COST : DROPPED, cost);
    this.keepEdge(cost);
    this.recordStatus(this.sparsifies ? PATCH : KEPT, distance);
  }

  /** Evaluates a candidate that has never been free. If kept, it is a permanent edge and not a patch. */
  private evaluateUndecidedEdge(): void {
    const { from, to, spanner } = this;
    if (!this.isFree(this.candidates.getMaxLength(this.entry))) return;
    const distance = this.computeDistance();
    if (!spanner.wants(from, to, distance)) return this.recordStatus(DROPPED, distance);
    const cost = this.computeCost(distance);
    if (cost > distance && !spanner.wants(from, to, cost)) return this.recordStatus(DROPPED_BY_COST, cost);
    this.keepEdge(cost);
    this.recordStatus(KEPT, distance);
  }

  /** Makes `entry` the current one, and returns its status. */
  private selectEntry(entry: number): number {
    const { candidates, row } = this;
    const other = candidates.getEarlierVertex(entry);
    const isInward = candidates.isInward(entry);
    this.entry = entry;
    this.from = isInward ? other : row;
    this.to = isInward ? row : other;
    return candidates.getStatus(entry);
  }

  private recordStatus(status: number, length: number): void {
    this.candidates.setLength(this.row, this.entry, length);
    this.candidates.setStatus(
      this.entry,
      status,
      status === DROPPED || status === DROPPED_BY_COST ? this.detours : undefined,
    );
  }

  private keepEdge(cost: number): void {
    const { from, to } = this;
    this.edges.add(from, to, cost);
    this.work.add(1);
    if (!this.sparsifies) return;
    this.detours.add(from, to, cost);
    this.damage.recordAddedEdge(from, to, cost);
    if (!this.roadmap.space.directed) this.damage.recordAddedEdge(to, from, cost);
  }

  /** Whether the motion may pass through the region to which `distances` are measured. */
  private canPassRegion(distances: Float64Array): boolean {
    return distances[this.from] + distances[this.to] <= this.candidates.getMaxLength(this.entry);
  }

  private getOldCost(): number {
    const { offsets, targets } = this.old.adjacency;
    const { from, to, nextArcs } = this;
    let arc = nextArcs[from];
    if (arc === offsets[from + 1] || targets[arc] !== to) arc = targets.indexOf(to, offsets[from]);
    nextArcs[from] = arc + 1;
    return this.old.getArcLength(from, arc);
  }

  private hasCoveredEnd(): boolean {
    return this.covered[this.from] === 1 || this.covered[this.to] === 1;
  }

  /** `length` is at least the motion's. */
  private isFree(length: number): boolean {
    this.roadmap.collisionChecks++;
    this.work.add(getMotionWork(this.roadmap.space));
    return this.roadmap.isEdgeFree(this.from, this.to, length);
  }

  private computeDistance(): number {
    const { space, states } = this.roadmap;
    return space.distance(states, this.from * space.stride, states, this.to * space.stride);
  }

  private computeCost(distance: number): number {
    const { space, states } = this.roadmap;
    return space.computeCost!(states, this.from * space.stride, states, this.to * space.stride, distance);
  }
}

function reserveArcs(
  { outArcs, inArcs }: GreedyFilter,
  { adjacency: { offsets, targets }, vertexCount }: Roadmap,
): void {
  const counts = new Int32Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) counts[vertex] = offsets[vertex + 1] - offsets[vertex];
  outArcs.reserve(counts);
  if (inArcs === outArcs) return;
  counts.fill(0);
  for (let arc = 0; arc < targets.length; arc++) counts[targets[arc]]++;
  inArcs.reserve(counts);
}
