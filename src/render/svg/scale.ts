// Chart scales, on d3-array's tick algorithm. d3-scale would add 5% to the library's import time, and rendering is
// synchronous, so it cannot be loaded on demand.
import { nice, ticks } from 'd3-array';

/** Returns about `count` round ticks, from at most `min` to at least `max`. */
export function computeEnclosingTicks(min: number, max: number, count: number): number[] {
  return ticks(...nice(min, max, count), count);
}

/** Returns the linear map that takes the first and last value of `domain` to `from` and `to`. */
export function createLinearScale(domain: readonly number[], from: number, to: number): (value: number) => number {
  const [first, last] = [domain[0], domain.at(-1)!];
  return (value) => from + ((to - from) * (value - first)) / (last - first);
}
