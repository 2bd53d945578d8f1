// Seeded random numbers, with a stream of their own for each list of keys.

export class Rng {
  #state = 0;

  constructor(...keys: readonly number[]) {
    for (const key of keys) this.#state = (this.#generateBits() ^ key) | 0;
  }

  /** In [0, 1). */
  next(): number {
    return this.#generateBits() / 2 ** 32;
  }

  sampleUniform(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** Both bounds are inclusive. */
  sampleInteger(low: number, high: number): number {
    return Math.floor(this.sampleUniform(low, high + 1));
  }

  sampleBoolean(ratio: number): boolean {
    return this.next() < ratio;
  }

  sampleSign(): number {
    return this.sampleBoolean(0.5) ? 1 : -1;
  }

  pickItem<Item>(items: readonly Item[]): Item {
    return items[this.sampleInteger(0, items.length - 1)];
  }

  sampleArray<Item>(min: number, max: number, generator: () => Item): Item[] {
    return Array.from({ length: this.sampleInteger(min, max) }, generator);
  }

  /** Mostly a multiple of 30° or 45°. */
  sampleAngle(): number {
    if (this.sampleBoolean(0.25)) return this.sampleUniform(-Math.PI, Math.PI);
    const parts = this.pickItem([2, 4, 6]);
    return (this.sampleInteger(-parts, parts) * Math.PI) / parts;
  }

  /** Returns 0, or a distance just above or below the rounding error or the checkers' margins. */
  sampleEpsilon(): number {
    return this.sampleSign() * this.pickItem([0, 0, 1e-15, 1e-12, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-4, 1e-2]);
  }

  /** Rejection sampling: returns the first of a few samples that satisfies the predicate, or else the last. */
  samplePreferred<Item>(draw: () => Item, expected: (item: Item) => boolean): Item {
    let item = draw();
    for (let attempts = this.sampleBoolean(0.1) ? 0 : 6; attempts > 0 && !expected(item); attempts--) item = draw();
    return item;
  }

  #generateBits(): number {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  }
}
