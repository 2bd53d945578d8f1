// Seeded random numbers. Each caller owns its generator, so results do not depend on earlier calls.

/** Chris Doty-Humphrey's small fast counting generator (sfc32). */
export class Random {
  /** The generator's whole state: copy it to resume the sequence later. */
  readonly state = new Int32Array(4);

  /** Different `stream`s of one seed give unrelated sequences. */
  constructor(seed: number, stream = 0) {
    this.state.set([stream, seed | 0, Math.floor(seed / 2 ** 32) | 0, 1]);
    for (let round = 0; round < 20; round++) this.nextInt32();
  }

  /** Uniform in [0, 1), with 53 random bits. */
  next(): number {
    return ((this.nextInt32() >>> 5) * 2 ** 26 + (this.nextInt32() >>> 6)) / 2 ** 53;
  }

  /** Uniform in [min, max). */
  nextInRange(min: number, max: number): number {
    return min + (max - min) * this.next();
  }

  /** Log-uniform from 1 / `ratio` to 1. */
  nextLogUniform(ratio: number): number {
    return ratio ** -this.next();
  }

  /** Uniform integer in [0, count). */
  nextInt(count: number): number {
    return Math.floor(this.next() * count);
  }

  private nextInt32(): number {
    const { state } = this;
    const word = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + word;
    return word;
  }
}
