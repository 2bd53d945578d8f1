// Shortest path through a layered graph, by dynamic programming.
import type { Steps } from '../../core/steps.js';
import type { WorkCounter } from '../../core/work-counter.js';

const WORK_PER_EDGE = 10;

export interface LayeredPath<Item> {
  readonly items: Item[];
  readonly cost: number;
}

/** `getEdgeCost` gives the cost from an item of `layer` to one of the next layer. The result's cost may be infinite. */
export function* findCheapestLayeredPath<Item>(
  layers: readonly (readonly Item[])[],
  getEdgeCost: (from: Item, to: Item, layer: number) => number,
  workCounter: WorkCounter,
): Steps<LayeredPath<Item>> {
  const findCheapest = (paths: LayeredPath<Item>[]): LayeredPath<Item> =>
    paths.reduce((a, b) => (b.cost < a.cost ? b : a));
  let paths = layers[0].map((item) => ({ items: [item], cost: 0 }));
  for (const [layer, items] of layers.slice(1).entries()) {
    const extended: LayeredPath<Item>[] = [];
    for (const to of items) {
      yield* workCounter.checkpoint(WORK_PER_EDGE * paths.length);
      const best = findCheapest(
        paths.map((path) => ({ ...path, cost: path.cost + getEdgeCost(path.items[layer], to, layer) })),
      );
      extended.push({ items: [...best.items, to], cost: best.cost });
    }
    paths = extended;
  }
  return findCheapest(paths);
}
