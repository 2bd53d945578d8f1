// Bit operations on 32-bit words.

/** Returns the index of the lowest set bit. `word &= word - 1` then clears it. */
export function findLowestBit(word: number): number {
  // Negating flips every bit above the lowest that is set, so `word & -word` is that bit alone.
  return 31 - Math.clz32(word & -word);
}

/** Returns the index of the highest set bit: floor(log2(word)). */
export function findHighestBit(word: number): number {
  return 31 - Math.clz32(word);
}

/** Population count: sums bits in pairs, nibbles and bytes. The product accumulates the four bytes in the top byte. */
export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
