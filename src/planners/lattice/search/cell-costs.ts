// Position-dependent move costs.
import { findMaxFactor } from '../../../cost/lattice-cost.js';
import { POINT_ROBOT } from '../../../robot/robot.js';
import type { Lattice } from '../lattice.js';
import { rescaleControlSet } from '../build/primitives.js';
import { computeSweptCells } from '../build/swept-cells.js';

/** Cost multipliers, each at least 1. */
export interface MoveCostFactors {
  getCellFactor(cell: number): number;
  getMoveFactor(from: number, primitive: number): number;
}

export class MaxCellFactors implements MoveCostFactors {
  /** By primitive, the cells under the reference point, as offsets from the first. */
  private readonly tracks: Int32Array[];

  constructor(
    private readonly lattice: Lattice,
    private readonly factors: Float32Array,
  ) {
    this.tracks = lattice.resources.maxFactorTracks ??= computeTracks(lattice);
  }

  getCellFactor(cell: number): number {
    return this.factors[cell];
  }

  /** Returns the maximum factor of the cells that the reference point touches during the move. */
  getMoveFactor(from: number, primitive: number): number {
    return findMaxFactor(this.factors, this.lattice.getCell(from), this.tracks[primitive]);
  }
}

function computeTracks(lattice: Lattice): Int32Array[] {
  return rescaleControlSet(lattice.layout.controlSet, 1).primitives.map(({ segments }) =>
    Int32Array.from(
      computeSweptCells(POINT_ROBOT, [], segments, 1e-6).flatMap(({ row, first, last }) =>
        Array.from({ length: last - first + 1 }, (_, index) => row * lattice.width + first + index),
      ),
    ),
  );
}
