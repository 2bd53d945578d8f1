// Rechecks the moves near a world change. The result is byte-identical to a full build.
import type { Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { countBits } from '../../../structures/bits.js';
import type { CellWindow } from '../../../world/cells/cell-window.js';
import type { WorldChange } from '../../../world/world-diff.js';
import { markFreeMoves } from '../build/free-moves.js';
import type { SweptMasks } from '../build/swept-masks.js';
import type { LatticeSize } from '../graph-views.js';
import { Lattice } from '../lattice.js';
import { hasState, removeState } from '../state-set.js';
import { visitStateRanges, computeAffectedWindows } from './windows.js';

const WORK_PER_COPIED_BYTE = 1 / 256;

export interface RepairedMoves {
  readonly lattice: Lattice;
  readonly size: LatticeSize;
  /** Windows that contain every state whose validity or moves changed. */
  readonly windows: readonly CellWindow[];
}

export function* repairMoves(
  old: Lattice,
  oldSize: LatticeSize,
  masks: SweptMasks,
  { after, blocked, freed }: WorldChange,
  work: WorkCounter,
): Steps<RepairedMoves> {
  const { raster, maxExtent } = masks;
  const windows = computeAffectedWindows(raster, [...blocked, ...freed], maxExtent * raster.resolution);
  const size = { states: oldSize.states, moves: oldSize.moves };
  if (windows.length === 0) return { lattice: old, size, windows };
  const { stepCosts, moves, freeStates } = old.sections;
  const sections = { stepCosts, moves: new Uint8Array(moves.length), freeStates: new Int32Array(freeStates) };
  yield* processInBatches(moves.length, WORK_PER_COPIED_BYTE, work, (first, end) =>
    sections.moves.set(moves.subarray(first, end), first),
  );
  const lattice = new Lattice(old.layout, sections, old.resources);
  for (const window of windows) {
    const sizeBefore = yield* countStatesAndMoves(lattice, window, work);
    yield* clearWindow(lattice, window, work);
    yield* markFreeMoves(lattice, masks, after, window, work);
    const sizeAfter = yield* countStatesAndMoves(lattice, window, work);
    size.states += sizeAfter.states - sizeBefore.states;
    size.moves += sizeAfter.moves - sizeBefore.moves;
  }
  return { lattice, size, windows };
}

function clearWindow(lattice: Lattice, window: CellWindow, work: WorkCounter): Steps<void> {
  const { moves, bytesPerState, sections } = lattice;
  return visitStateRanges(lattice, [window], work, (first, end) => {
    moves.fill(0, first * bytesPerState, end * bytesPerState);
    for (let state = first; state < end; state++) removeState(sections.freeStates, state);
  });
}

function* countStatesAndMoves(lattice: Lattice, window: CellWindow, work: WorkCounter): Steps<LatticeSize> {
  const { moves, bytesPerState, sections } = lattice;
  const size = { states: 0, moves: 0 };
  yield* visitStateRanges(lattice, [window], work, (first, end) => {
    for (let state = first; state < end; state++) if (hasState(sections.freeStates, state)) size.states++;
    for (let byte = first * bytesPerState; byte < end * bytesPerState; byte++) size.moves += countBits(moves[byte]);
  });
  return size;
}
