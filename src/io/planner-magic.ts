// The magic number that distinguishes a saved planner from a world file.

/** The first byte is not text, so that no world's file begins like this. */
export const MAGIC = Uint8Array.of(0x89, ...new TextEncoder().encode('RDSPAN\n'));

export function hasMagic(bytes: Uint8Array): boolean {
  return bytes.length > 0 && MAGIC.every((byte, index) => index >= bytes.length || bytes[index] === byte);
}
