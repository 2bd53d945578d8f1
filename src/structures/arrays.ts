// Growable typed arrays.

export type NumberArray =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/** Returns `array` if it holds `length` entries, or else a longer copy padded with `fill`. */
export function ensureCapacity<Numbers extends NumberArray>(array: Numbers, length: number, fill = 0): Numbers {
  if (length <= array.length) return array;
  const resized = new (array.constructor as new (length: number) => Numbers)(Math.max(length, 2 * array.length));
  resized.set(array);
  if (fill !== 0) resized.fill(fill, array.length);
  return resized;
}

export function sumByteLengths(arrays: Iterable<ArrayBufferView | undefined>): number {
  let bytes = 0;
  for (const array of arrays) bytes += array?.byteLength ?? 0;
  return bytes;
}

/** Compares four bytes at a time if both arrays are 4-byte aligned. */
export function haveSameBytes(a: ArrayBufferView, b: ArrayBufferView): boolean {
  if (a.byteLength !== b.byteLength) return false;
  const wordCount = a.byteOffset % 4 === 0 && b.byteOffset % 4 === 0 ? Math.floor(a.byteLength / 4) : 0;
  const getTailBytes = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
    new Uint8Array(buffer, byteOffset + 4 * wordCount, byteLength - 4 * wordCount);
  const getWords = ({ buffer, byteOffset }: ArrayBufferView): Int32Array =>
    new Int32Array(buffer, byteOffset, wordCount);
  return (
    (wordCount === 0 || haveSameValues(getWords(a), getWords(b))) && haveSameValues(getTailBytes(a), getTailBytes(b))
  );
}

function haveSameValues(a: Int32Array | Uint8Array, b: Int32Array | Uint8Array): boolean {
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
