// Validates shards, and fingerprints their input.
import { RoadspanError } from '../../core/errors.js';
import { isRecord, createValidator } from '../../core/options.js';
import type { Shard } from './shard.js';

export const validateShard = createValidator(
  '{ index, count } in whole numbers, with the index from 1 to the count',
  (value) => {
    if (!isRecord(value) || !Number.isSafeInteger(value.index) || !Number.isSafeInteger(value.count)) return false;
    const { index, count } = value as unknown as Shard;
    return index >= 1 && index <= count;
  },
);

/** Throws if there are more shards than `total` items. `itemName` is a plural noun for the message. */
export function checkShardCount({ count }: Shard, total: number, itemName: string): void {
  if (count <= total) return;
  const message = `\`shard\` asks for ${count} shards, but the number of ${itemName} is only ${total}; use fewer shards`;
  throw new RoadspanError('invalid-argument', message);
}

/** A 32-bit FNV-1a hash of plain data and byte arrays. It detects accidental mismatches, and is not cryptographic. */
export function computeFingerprint(data: unknown): string {
  const json = JSON.stringify(data, (_, value: unknown) => (value instanceof Uint8Array ? hashBytes(value) : value));
  return hashBytes(new TextEncoder().encode(json)).toString(16).padStart(8, '0');
}

function hashBytes(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash >>> 0;
}
