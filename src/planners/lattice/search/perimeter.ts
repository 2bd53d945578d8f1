// Perimeter search: exact cost-to-go for the states nearest to a goal, which captures the cost of the goal heading.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { MinHeap } from '../../../structures/heap.js';
import type { Lattice } from '../lattice.js';
import type { GoalSet } from '../query/endpoint-states.js';
import { WORK_PER_EXPANSION } from './labeled-search.js';
import type { MoveCostFactors } from './cell-costs.js';

/** Backward Dijkstra search. It uses `Map`s, so unreached states take no memory. */
export class Perimeter {
  /** The states through which every path from outside enters, each with a lower bound on its cost-to-go. */
  private readonly frontier = new Map<number, number>();
  private readonly open = new MinHeap();
  private readonly inside = new Map<number, number>();
  /** Bounding box of the states inside: minimum column and row, then maximum column and row. */
  private readonly box = Int32Array.of(2 ** 30, 2 ** 30, -1, -1);

  constructor(
    private readonly lattice: Lattice,
    private readonly cellCosts: MoveCostFactors | undefined,
    private readonly work: WorkCounter,
  ) {}

  /**
   * Settles the `size` nearest states, or none if there are more than `size` goals. Then calls `visitFrontier` for each
   * state of the frontier.
   */
  *growFromGoals(goals: GoalSet, size: number, visitFrontier: (state: number, cost: number) => void): Steps<void> {
    const { frontier, open, work } = this;
    yield* goals.visitStates(work, (goal) => {
      open.push(goal, 0);
      return frontier.set(goal, 0).size > size;
    });
    if (frontier.size > size) return yield* goals.visitStates(work, (goal) => visitFrontier(goal, 0));
    while (!this.expandBatch(size)) yield work.take();
    for (const [state, cost] of frontier) {
      visitFrontier(state, cost);
      work.add(1);
      if (work.isDue) yield work.take();
    }
  }

  /** Returns false if a yield is due before the search ends. */
  private expandBatch(size: number): boolean {
    const { lattice, cellCosts, inside, frontier, open, work } = this;
    const { firstIn, incoming, deltas, stepCosts, headingCount } = lattice;
    while (open.size > 0 && inside.size < size) {
      work.add(2 * WORK_PER_EXPANSION);
      if (work.isDue) return false;
      const cost = open.minKey;
      const state = open.pop();
      if (!frontier.delete(state)) continue;
      this.addState(lattice.getColumn(state), lattice.getRow(state), state, cost);
      const heading = state % headingCount;
      for (let index = firstIn[heading]; index < firstIn[heading + 1]; index++) {
        const primitive = incoming[index];
        const from = state - deltas[primitive];
        if (!lattice.isMoveFree(from, primitive) || inside.has(from)) continue;
        const newCost = cost + stepCosts[primitive] * (cellCosts?.getMoveFactor(from, primitive) ?? 1);
        if (newCost >= (frontier.get(from) ?? Infinity)) continue;
        frontier.set(from, newCost);
        open.push(from, newCost);
      }
    }
    return true;
  }

  /** Returns the exact cost-to-go of `state`, or undefined if it is outside the perimeter. */
  getCostToGoal(column: number, row: number, state: number): number | undefined {
    const { box } = this;
    return column >= box[0] && row >= box[1] && column <= box[2] && row <= box[3] ? this.inside.get(state) : undefined;
  }

  private addState(column: number, row: number, state: number, cost: number): void {
    const { box } = this;
    this.inside.set(state, cost);
    box[0] = Math.min(box[0], column);
    box[1] = Math.min(box[1], row);
    box[2] = Math.max(box[2], column);
    box[3] = Math.max(box[3], row);
  }
}
