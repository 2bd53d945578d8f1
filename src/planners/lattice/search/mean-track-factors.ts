// Position-dependent cost of a vehicle's move: the mean factor along its track.
import { runSteps } from '../../../core/steps.js';
import { computeMeanFactor, type CellTrace } from '../../../cost/lattice-cost.js';
import { computeNorm } from '../../../geometry/pose.js';
import { LinkedSearch } from '../../../search/linked-search.js';
import { EdgeList } from '../../../structures/adjacency.js';
import { CostList } from '../../../structures/cost-list.js';
import { POINT_ROBOT } from '../../../robot/robot.js';
import { rescaleControlSet } from '../build/primitives.js';
import { computeSweptCells } from '../build/swept-cells.js';
import type { Primitive } from '../control-sets/control-set.js';
import { createHeadingVectors } from '../control-sets/headings.js';
import type { Lattice } from '../lattice.js';
import type { MoveCostFactors } from './cell-costs.js';

/** The 16-connected steps of a track: the eight neighbors and the knight's moves. */
const TRACK_STEPS = createHeadingVectors(16);

/** A move's track is the shortest chain of `TRACK_STEPS` over the cells that its reference point touches. */
export class MeanTrackFactors implements MoveCostFactors {
  private readonly tracks: CellTrace[];

  constructor(
    private readonly lattice: Lattice,
    private readonly factors: Float32Array,
  ) {
    const { layout } = lattice;
    this.tracks = lattice.resources.meanFactorTracks ??= rescaleControlSet(layout.controlSet, 1).primitives.map(
      (move) => computeTrack(move, layout.width),
    );
  }

  getCellFactor(cell: number): number {
    return this.factors[cell];
  }

  getMoveFactor(from: number, primitive: number): number {
    return computeMeanFactor(this.factors, this.lattice.getCell(from), this.tracks[primitive]);
  }
}

interface Cell {
  readonly x: number;
  readonly y: number;
  readonly distance: number;
}

/** A gear change has an empty track, since its cost is position-independent. */
function computeTrack({ dx, dy, segments }: Primitive, width: number): CellTrace {
  const chain =
    segments.length === 0 ? [] : findShortestCellPath(computeSweptCells(POINT_ROBOT, [], segments, 1e-5), dx, dy);
  const length = chain.at(-1)?.distance ?? 0;
  // A cell's weight is half of its incoming step plus half of its outgoing step.
  const getWeight = (cell: Cell, index: number): number =>
    length === 0 ? 1 : ((chain[index + 1] ?? cell).distance - (chain[index - 1] ?? cell).distance) / (2 * length);
  return {
    length,
    offsets: Int32Array.from(chain, ({ x, y }) => y * width + x),
    lengthFractions: Float64Array.from(chain, getWeight),
  };
}

function findShortestCellPath(spans: ReturnType<typeof computeSweptCells>, endX: number, endY: number): Cell[] {
  const cells = spans.flatMap(({ row, first, last }) =>
    Array.from({ length: last - first + 1 }, (_, index) => ({ x: first + index, y: row })),
  );
  const indices = new Map(cells.map(({ x, y }, index) => [`${x} ${y}`, index]));
  const edges = new EdgeList(true);
  cells.forEach(({ x, y }, from) => {
    for (const [dx, dy] of TRACK_STEPS) {
      const to = indices.get(`${x + dx} ${y + dy}`);
      if (to !== undefined) edges.add(from, to, computeNorm(dx, dy));
    }
  });
  const startLinks = new CostList();
  startLinks.add(indices.get('0 0')!, 0);
  const end = indices.get(`${endX} ${endY}`);
  const problem = {
    computeHeuristic: () => 0,
    getGoalLinkCost: (vertex: number) => (vertex === end ? 0 : Infinity),
    getArcLength: undefined,
    isOpen: undefined,
  };
  const search = new LinkedSearch({ expandsOnce: false, stepsPerExpansion: 1 });
  const chain: Cell[] = [];
  for (const vertex of runSteps(search.findPath(edges.toAdjacency(cells.length), startLinks, problem))) {
    const { x, y } = cells[vertex];
    const previous = chain.at(-1) ?? { x, y, distance: 0 };
    chain.push({ x, y, distance: previous.distance + computeNorm(x - previous.x, y - previous.y) });
  }
  return chain;
}
