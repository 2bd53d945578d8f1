// Repairs `lattice-scsg` by repeating the build steps for the states and subgoals near a change.
//
// Completeness requires that the subgoals of each core are strongly connected, and a bridge wherever one core leads to
// another. Both are ensured globally. Access subgoals only save time, since an endpoint without one searches farther.
import type { Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Snapshot } from '../../../core/snapshot.js';
import { computeBoundsArea } from '../../../geometry/bounds.js';
import { computeNorm } from '../../../geometry/pose.js';
import type { CellWindow } from '../../../world/cells/cell-window.js';
import type { WorldChange } from '../../../world/world-diff.js';
import { getSweptMasks } from '../build/swept-masks.js';
import { findComponents } from '../components.js';
import type { Lattice } from '../lattice.js';
import { WORK_PER_SCANNED_STATE } from '../state-set.js';
import { JobRunner, type JobContext } from '../subgoals/jobs.js';
import { computeLandmarks } from '../subgoals/landmarks.js';
import type { SubgoalSettings } from '../subgoals/settings.js';
import type { StateLandmarkSections } from '../subgoals/state-landmarks.js';
import { findMinorCoreBridges, connectToRoots } from '../subgoals/connecting-subgoals.js';
import {
  listLargestCoreVertices,
  fromGraphSections,
  toGraphSections,
  SubgoalIndex,
  type GraphSections,
} from '../subgoals/subgoal-graph.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import { repairAccess } from './repair-access.js';
import { repairComponent } from './repair-component.js';
import { repairMoves } from './repair-moves.js';
import { repairStateLandmarks } from './repair-state-landmarks.js';
import { rewireGraph, type SubgoalGraph } from './rewire.js';
import { SubgoalRegistry } from './subgoal-registry.js';
import { TreeExtents } from './tree-extents.js';
import { containsState, visitStateRanges } from './windows.js';

/** If a larger fraction of the world's area changes, the planner is rebuilt. */
const MAX_CHANGED_RATIO = 1 / 3;

/** Returns the repaired snapshot, or undefined if a rebuild is preferable. */
export function* repairSubgoals(
  snapshot: Snapshot<SubgoalSettings>,
  robotSettings: RobotSettings,
  oldLattice: Lattice,
  change: WorldChange,
  work: WorkCounter,
): Steps<Snapshot<SubgoalSettings> | undefined> {
  const changedArea = [...change.blocked, ...change.freed].reduce((area, box) => area + computeBoundsArea(box), 0);
  if (changedArea > MAX_CHANGED_RATIO * computeBoundsArea(change.after.bounds)) return undefined;
  const settings = { ...snapshot.settings };
  delete settings.accessSubgoals;
  const { options, layout } = settings;
  const old = snapshot.sections as JobContext['sections'] & GraphSections;
  const { lattice, size, windows } = yield* repairMoves(
    oldLattice,
    settings,
    getSweptMasks(oldLattice, change.before, robotSettings),
    change,
    work,
  );
  if (windows.length === 0) return { settings, sections: old };
  const isTouched = (state: number): boolean => windows.some((window) => containsState(lattice, window, state));

  const oldGraph = { subgoals: new SubgoalIndex(old.subgoals), graph: fromGraphSections(old) };
  const pivots = listPivotCandidates(oldGraph, old.cores).filter((state) => !isTouched(state));
  const knownComponent = yield* repairComponent({ old: oldLattice, lattice, windows }, old.cores, pivots, work);
  const { cores, largest } = yield* findComponents(lattice, work, {}, knownComponent);
  const tables = { ...old, ...lattice.sections, cores };
  const runner = new JobRunner({ layout, sections: tables, reach: options.reach, bound: options.bound }, work);
  const { reachability } = runner;

  const registry = new SubgoalRegistry(old, cores, isTouched);
  yield* repairAccess(
    yield* listStatesToRecheck(lattice, windows, old.cores, cores, registry.orphanedAnchors, work),
    registry,
    runner,
    cores,
    options,
  );
  const addWaypoints = (waypoints: Iterable<number>): boolean =>
    [...waypoints].filter((state) => registry.addSubgoal(state, findNearestAnchor(lattice, windows, state))).length > 0;
  addWaypoints(yield* findMinorCoreBridges(reachability, cores, work));
  const extents = new TreeExtents(lattice, reachability.trees);
  const isStale = (state: number): boolean => windows.some((window) => extents.intersectsWindow(state, window));
  let next = yield* rewireGraph(oldGraph, registry.set, isStale, runner);
  if (addWaypoints(yield* connectToRoots(reachability, cores, next.subgoals, next.graph, work))) {
    next = yield* rewireGraph(next, registry.set, () => false, runner);
  }

  const { subgoals, graph } = next;
  const sections = {
    ...tables,
    ...toGraphSections(subgoals, graph),
    ...registry.toSections(),
    ...(yield* computeLandmarks(graph, listLargestCoreVertices(subgoals, cores), options.landmarks, work)),
    ...(options.stretch &&
      (yield* repairStateLandmarks(snapshot.sections as StateLandmarkSections, oldLattice, lattice, windows, work))),
  };
  return { settings: { ...settings, ...size, largestComponent: largest }, sections };
}

/**
 * Returns the subgoals of the largest core by descending degree, so that those most likely to remain in it come first.
 */
function listPivotCandidates({ subgoals, graph: { offsets } }: SubgoalGraph, cores: Uint8Array): number[] {
  const getDegree = (vertex: number): number => offsets[vertex + 1] - offsets[vertex];
  const vertices = [...listLargestCoreVertices(subgoals, cores)].sort((a, b) => getDegree(b) - getDegree(a));
  return vertices.map((vertex) => subgoals.states[vertex]);
}

/**
 * Returns the core states that are in `windows`, were in no core before, or are in `extraStates`, plus one state of
 * each core.
 */
function* listStatesToRecheck(
  lattice: Lattice,
  windows: readonly CellWindow[],
  oldCores: Uint8Array,
  cores: Uint8Array,
  extraStates: readonly number[],
  work: WorkCounter,
): Steps<Int32Array> {
  const states = extraStates.filter((state) => cores[state] !== 0);
  yield* visitStateRanges(lattice, windows, work, (first, end) => {
    for (let state = first; state < end; state++) if (cores[state] !== 0 && oldCores[state] !== 0) states.push(state);
  });
  const isListed = new Uint8Array(256);
  yield* processInBatches(cores.length, WORK_PER_SCANNED_STATE, work, (first, end) => {
    for (let state = first; state < end; state++) {
      const core = cores[state];
      if (core === 0 || (oldCores[state] !== 0 && isListed[core])) continue;
      isListed[core] = 1;
      states.push(state);
    }
  });
  return Int32Array.from(states);
}

/** Returns the anchor of a connecting subgoal: the center of the nearest window. */
function findNearestAnchor(lattice: Lattice, windows: readonly CellWindow[], state: number): number {
  const getDistance = (other: number): number =>
    computeNorm(lattice.getColumn(other) - lattice.getColumn(state), lattice.getRow(other) - lattice.getRow(state));
  return windows
    .map(({ column, row, width, height }) => lattice.getState(column + (width >> 1), row + (height >> 1), 0))
    .reduce((nearest, center) => (getDistance(center) < getDistance(nearest) ? center : nearest));
}
