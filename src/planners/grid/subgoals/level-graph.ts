// A subgoal graph with any number of levels, in the flat form that is searched and stored.
import type { GraphEdge } from '../../../core/planner.js';
import type { BuildControl } from '../../../core/progress.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { getSection } from '../../../core/section-validation.js';
import { type Sections } from '../method.js';
import { Partition } from './partition.js';
import type { Subgoals } from './subgoals.js';

/** The level of the subgoals that every search may use. */
export const CORE = 255;

// A type alias rather than an interface, so that it is assignable to `Sections`.
export type LevelGraph = {
  /** From 1, or `CORE`. */
  readonly levels: Uint8Array;
  /**
   * The arcs of subgoal v run from `offsets[2v]` to `offsets[2v + 2]`: first those that lead up or stay in the core,
   * and from `offsets[2v + 1]` those that stay at a lower level. None leads down.
   */
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
  readonly lengths: Float64Array;
  /** Each arc's offset in `bends`. Empty if there is only one level. */
  readonly bendOffsets: Int32Array;
  /** The cells at which arcs turn, from the target back. None for an arc that `Subgoals.followEdge` can retrace. */
  readonly bends: Int32Array;
};

export function readLevelGraph(sections: Sections, subgoalCount: number): LevelGraph {
  const offsets = getSection(sections, 'offsets', Int32Array, 2 * subgoalCount + 1);
  return {
    levels: getSection(sections, 'levels', Uint8Array, subgoalCount),
    offsets,
    targets: getSection(sections, 'targets', Int32Array, offsets.at(-1)),
    lengths: getSection(sections, 'lengths', Float64Array, offsets.at(-1)),
    bendOffsets: getSection(sections, 'bendOffsets', Int32Array),
    bends: getSection(sections, 'bends', Int32Array),
  };
}

/** Splits the simple graph until it has `maxLevels` levels or its core cannot shrink. */
export function buildLevelGraph(
  subgoals: Subgoals,
  simpleGraph: Adjacency,
  maxLevels: number,
  control: BuildControl,
): { graph: LevelGraph; levelCount: number } {
  if (maxLevels === 1) return { graph: createSingleLevelGraph(simpleGraph), levelCount: 1 };
  const partition = new Partition(subgoals, simpleGraph);
  while (partition.topLevel < maxLevels && partition.splitCore(control));
  return { graph: flattenPartition(subgoals, partition), levelCount: partition.topLevel };
}

/** Everything is in the core, so each subgoal's list of flat arcs is empty. */
function createSingleLevelGraph({ offsets, targets, lengths }: Adjacency): LevelGraph {
  const listOffsets = new Int32Array(2 * offsets.length - 1);
  for (let list = 0; list < listOffsets.length; list++) listOffsets[list] = offsets[(list + 1) >> 1];
  return {
    levels: new Uint8Array(offsets.length - 1).fill(CORE),
    offsets: listOffsets,
    targets,
    lengths,
    bendOffsets: new Int32Array(0),
    bends: new Int32Array(0),
  };
}

function flattenPartition(subgoals: Subgoals, partition: Partition): LevelGraph {
  const levels = partition.levels.map((level) => (level === partition.topLevel ? CORE : level));
  const { neighbors } = partition;
  const arcCount = neighbors.reduce((sum, list) => sum + list.length, 0);
  const offsets = new Int32Array(2 * levels.length + 1);
  const targets = new Int32Array(arcCount);
  const lengths = new Float64Array(arcCount);
  const bendOffsets = new Int32Array(arcCount + 1);
  const bends: number[] = [];
  const { cells, grid } = subgoals;

  const isFollowable = (from: number, to: number): boolean => {
    const turnCell = grid.findTurnCell(cells[from], cells[to]);
    return subgoals.isOpen(cells[from], turnCell) && subgoals.isOpen(turnCell, cells[to]);
  };
  const addTurnCells = (from: number, to: number): void => {
    if (isFollowable(from, to)) bends.push(grid.findTurnCell(cells[from], cells[to]));
    else if (isFollowable(to, from)) bends.push(grid.findTurnCell(cells[to], cells[from]));
    else {
      const [low, high] = levels[from] <= levels[to] ? [from, to] : [to, from];
      const middle = partition.bypassed[low][neighbors[low].indexOf(high)];
      addTurnCells(from, middle);
      bends.push(cells[middle]);
      addTurnCells(middle, to);
    }
  };

  for (let listIndex = 0, arc = 0; listIndex + 1 < offsets.length; offsets[++listIndex] = arc) {
    const from = listIndex >> 1;
    for (const to of neighbors[from]) {
      const isFlat = levels[to] === levels[from] && levels[to] !== CORE;
      if (isFlat !== (listIndex % 2 === 1)) continue;
      if (!isFollowable(to, from)) addTurnCells(to, from);
      targets[arc] = to;
      lengths[arc] = partition.computeDistance(from, to);
      bendOffsets[++arc] = bends.length;
    }
  }
  return { levels, offsets, targets, lengths, bendOffsets, bends: Int32Array.from(bends) };
}

/** Yields each edge once. */
export function* iterateLevelEdges({ levels, offsets, targets, lengths }: LevelGraph): Iterable<GraphEdge> {
  for (let from = 0; from < levels.length; from++) {
    for (let arc = offsets[2 * from]; arc < offsets[2 * from + 2]; arc++) {
      if (from < targets[arc] || levels[from] < levels[targets[arc]]) yield [from, targets[arc], lengths[arc]];
    }
  }
}

/** An edge within a level is stored at both its ends, and one that leads up only at the lower. */
export function countLevelEdges({ levels, offsets, targets }: LevelGraph): number {
  let edges = 0;
  for (let from = 0; from < levels.length; from++) {
    for (let arc = offsets[2 * from]; arc < offsets[2 * from + 2]; arc++) {
      edges += levels[from] < levels[targets[arc]] ? 1 : 0.5;
    }
  }
  return edges;
}
