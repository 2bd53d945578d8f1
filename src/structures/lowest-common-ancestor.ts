// Lowest common ancestors in a forest that is numbered in preorder, so that a parent comes before its children.
import { findHighestBit } from './bits.js';

const BLOCK_BITS = 4;
const BLOCK_SIZE = 1 << BLOCK_BITS;

/** Finds the lowest common ancestor by ascending from the higher-numbered vertex. Returns −1 for different trees. */
export function findLcaByWalking(parents: Int32Array, a: number, b: number): number {
  while (a !== b) {
    const later = Math.max(a, b);
    if (!(parents[later] < later)) return -1;
    if (a > b) a = parents[a];
    else b = parents[b];
  }
  return a;
}

export function getSparseTableLength(vertexCount: number): number {
  const blockCount = vertexCount >> BLOCK_BITS;
  return blockCount * (findHighestBit(blockCount) + 1);
}

/**
 * Row k of `minima` holds the minimum parent in each range of 2^k blocks. Per-vertex rows would be 16 times as large.
 */
export function fillSparseTable(parents: Int32Array, minima: Int32Array): void {
  const blockCount = parents.length >> BLOCK_BITS;
  for (let block = 0; block < blockCount; block++)
    minima[block] = findRangeMin(parents, block * BLOCK_SIZE, (block + 1) * BLOCK_SIZE);
  for (let row = blockCount, half = 1; row < minima.length; row += blockCount, half *= 2) {
    for (let block = 0; block + 2 * half <= blockCount; block++) {
      minima[row + block] = Math.min(minima[row - blockCount + block], minima[row - blockCount + block + half]);
    }
  }
}

/**
 * Finds the lowest common ancestor in constant time by a range minimum query. All vertices in (min(a, b), max(a, b)]
 * descend from it and one is its child, so it is the minimum of their parents.
 */
export function findLcaByRmq(parents: Int32Array, minima: Int32Array, a: number, b: number): number {
  if (a === b) return a;
  const first = Math.min(a, b) + 1;
  const end = Math.max(a, b) + 1;
  const firstBlock = (first + BLOCK_SIZE - 1) >> BLOCK_BITS;
  const endBlock = end >> BLOCK_BITS;
  if (firstBlock >= endBlock) return findRangeMin(parents, first, end);
  // Two possibly overlapping ranges of 2^power blocks cover the complete blocks.
  const power = findHighestBit(endBlock - firstBlock);
  const row = power * (parents.length >> BLOCK_BITS);
  const inBlocks = Math.min(minima[row + firstBlock], minima[row + endBlock - (1 << power)]);
  return Math.min(
    inBlocks,
    findRangeMin(parents, first, firstBlock * BLOCK_SIZE),
    findRangeMin(parents, endBlock * BLOCK_SIZE, end),
  );
}

function findRangeMin(values: Int32Array, first: number, end: number): number {
  let min = values.length;
  for (let i = first; i < end; i++) if (values[i] < min) min = values[i];
  return min;
}
