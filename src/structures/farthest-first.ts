// Farthest-first traversal: each vertex maximizes its distance from those already selected.

/** The caller selects the vertex with the largest of `nearestDistances`, and passes its distances to `addDistances`. */
export class FarthestFirstTraversal {
  /** Each vertex's distance from the nearest selected one. */
  readonly nearestDistances: Float64Array;
  private hasSelection = false;

  /** `initialDistances`, from an arbitrary vertex, serve only to put the first choice on the periphery of the graph. */
  constructor(initialDistances: Float64Array) {
    this.nearestDistances = initialDistances.slice();
  }

  addDistances(distances: Float64Array): void {
    const nearest = this.nearestDistances;
    if (!this.hasSelection) nearest.set(distances);
    this.hasSelection = true;
    for (let index = 0; index < nearest.length; index++)
      if (distances[index] < nearest[index]) nearest[index] = distances[index];
  }
}

/** `Choice` is one vertex, or several that are chosen together, such as one in each component. */
export interface FarthestFirstGraph<Choice> {
  /** Returns the next choice, given each vertex's distance from the nearest selected one. */
  findFarthest(distances: Float64Array): Choice;
  computeDistances(chosen: Choice): Float64Array;
}

/** Yields each choice with the distances from it, for a graph whose searches do not pause. */
export function* selectFarthestFirst<Choice>(
  graph: FarthestFirstGraph<Choice>,
  initialDistances: Float64Array,
  rounds: number,
): Generator<{ chosen: Choice; distances: Float64Array }> {
  const traversal = new FarthestFirstTraversal(initialDistances);
  for (let round = 0; round < rounds; round++) {
    const chosen = graph.findFarthest(traversal.nearestDistances);
    const distances = graph.computeDistances(chosen);
    traversal.addDistances(distances);
    yield { chosen, distances };
  }
}
