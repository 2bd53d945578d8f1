// Public `PlannerGraph` views of graphs over lattice states.
import type { GraphEdge, PlannerGraph } from '../../core/planner.js';
import { RoadspanError } from '../../core/errors.js';
import { createIntegerValidator } from '../../core/options.js';
import { countBits } from '../../structures/bits.js';
import type { MoveCostFactors } from './search/cell-costs.js';
import { toPath } from './query/chain-path.js';
import type { PrimitiveChain, Lattice } from './lattice.js';
import { listStates, getRank, computeRanks } from './state-set.js';

export interface LatticeSize {
  readonly states: number;
  readonly moves: number;
}

interface Move {
  readonly to: number;
  readonly cost: number;
  readonly primitive: number;
}

export function computeLatticeSize({ moves, sections }: Lattice): LatticeSize {
  let count = 0;
  for (let byte = 0; byte < moves.length; byte++) if (moves[byte] !== 0) count += countBits(moves[byte]);
  return { states: computeRanks(sections.freeStates)[sections.freeStates.length], moves: count };
}

export function createLatticeGraph(
  lattice: Lattice,
  edgeCount: number,
  cellCosts: MoveCostFactors | undefined,
): PlannerGraph {
  const { freeStates } = lattice.sections;
  const { firstOut, deltas, headingCount } = lattice;
  const states = listStates(freeStates);
  const ranks = computeRanks(freeStates);
  function* iterateMoves(vertex: number): Generator<Move> {
    const state = states[vertex];
    for (
      let primitive = firstOut[state % headingCount];
      primitive < firstOut[(state % headingCount) + 1];
      primitive++
    ) {
      if (!lattice.isMoveFree(state, primitive)) continue;
      const cost = lattice.worldCosts[primitive] * (cellCosts?.getMoveFactor(state, primitive) ?? 1);
      yield { to: getRank(freeStates, ranks, state + deltas[primitive]), cost, primitive };
    }
  }
  const getChain = (from: number, { primitive }: Move): PrimitiveChain => ({
    start: states[from],
    primitives: [primitive],
  });
  return createStateGraph(lattice, { states, edgeCount, iterateEdges: iterateMoves, getChain }, cellCosts);
}

export interface StateGraph<Edge> {
  /** The state of each vertex. */
  readonly states: Int32Array;
  readonly edgeCount: number;
  iterateEdges(vertex: number): Iterable<Edge>;
  getChain(from: number, edge: Edge): PrimitiveChain;
}

/** An edge's `cost` is in world units. */
export function createStateGraph<Edge extends { to: number; cost: number }>(
  lattice: Lattice,
  { states, edgeCount, iterateEdges, getChain }: StateGraph<Edge>,
  cellCosts?: MoveCostFactors,
): PlannerGraph {
  const validateVertex = createIntegerValidator(0, states.length - 1);
  return {
    directed: true,
    vertexCount: states.length,
    edgeCount,
    vertex(index) {
      validateVertex(index, 'index');
      const { x, y, theta } = lattice.getPose(states[index]);
      return [x, y, theta];
    },
    *edges(): Generator<GraphEdge> {
      for (let from = 0; from < states.length; from++)
        for (const { to, cost } of iterateEdges(from)) yield [from, to, cost];
    },
    edgePath(from, to) {
      validateVertex(from, 'from');
      const [edge] = [...iterateEdges(from)].filter((edge) => edge.to === to).sort((a, b) => a.cost - b.cost);
      if (edge === undefined) throw new RoadspanError('invalid-argument', `no edge leads from vertex ${from} to ${to}`);
      return toPath(lattice, getChain(from, edge), cellCosts);
    },
  };
}
