/** Scratch memory that queries reuse. Each query holds its own until it ends, so paused queries share none. */
export class ScratchPool<Scratch> {
  private readonly idle: Scratch[] = [];

  constructor(private readonly createScratch: () => Scratch) {}

  acquire(): Scratch {
    return this.idle.pop() ?? this.createScratch();
  }

  /** Call it in `finally`. The scratch of a query that is abandoned is garbage collected. */
  release(scratch: Scratch): void {
    this.idle.push(scratch);
  }
}
