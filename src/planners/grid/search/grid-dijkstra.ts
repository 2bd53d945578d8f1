// Multi-source distances to all cells.
import { findLowestBit } from '../../../structures/bits.js';
import { DIAGONAL_LENGTH, type Grid } from '../grid.js';
import type { PivotGraph } from './pivots.js';

/**
 * Dijkstra's algorithm with no heap: there are only two lengths, and one queue for each stays sorted. It is specialized
 * because `computeShortestDistances` takes over three times as long.
 */
class GridDijkstra {
  private readonly distances: Float64Array;
  // A cell joins each queue at most once, since a later move of the same length cannot be shorter.
  private readonly straight: Int32Array;
  private readonly diagonal: Int32Array;

  constructor(private readonly grid: Grid) {
    this.distances = new Float64Array(grid.size);
    this.straight = new Int32Array(grid.size);
    this.diagonal = new Int32Array(grid.size);
  }

  /** The distance of each cell from the nearest source, or `Infinity`. The next call overwrites it. */
  computeDistances(sources: readonly number[]): Float64Array {
    const { distances, straight, diagonal } = this;
    const { moves, steps } = this.grid;
    distances.fill(Infinity);
    for (const source of sources) distances[source] = 0;
    straight.set(sources);
    let [straightHead, straightTail, diagonalHead, diagonalTail] = [0, sources.length, 0, 0];
    while (straightHead < straightTail || diagonalHead < diagonalTail) {
      const takeStraight =
        diagonalHead === diagonalTail ||
        (straightHead < straightTail && distances[straight[straightHead]] <= distances[diagonal[diagonalHead]]);
      const cell = takeStraight ? straight[straightHead++] : diagonal[diagonalHead++];
      const distance = distances[cell];
      for (let remainingMoves = moves[cell]; remainingMoves !== 0; remainingMoves &= remainingMoves - 1) {
        const direction = findLowestBit(remainingMoves);
        const next = cell + steps[direction];
        const newDistance = distance + (direction < 4 ? 1 : DIAGONAL_LENGTH);
        if (newDistance >= distances[next]) continue;
        distances[next] = newDistance;
        if (direction < 4) straight[straightTail++] = next;
        else diagonal[diagonalTail++] = next;
      }
    }
    return distances;
  }
}

/** Returns the grid as a graph whose vertices are indices into `cells`, which lists every free cell. */
export function createFreeCellGraph(grid: Grid, cells: Int32Array): PivotGraph {
  const dijkstra = new GridDijkstra(grid);
  return {
    components: cells.map((cell) => grid.components[cell]),
    // Only builds search the entire grid, so it is one step.
    *computeDistances(sources) {
      const cellDistances = dijkstra.computeDistances(sources.map((source) => cells[source]));
      const distances = new Float64Array(cells.length);
      for (let vertex = 0; vertex < cells.length; vertex++) distances[vertex] = cellDistances[cells[vertex]];
      yield cells.length;
      return distances;
    },
  };
}
