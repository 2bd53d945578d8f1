// The flag that runs `compare` or `bench` as one task of a job array.
import { InvalidArgumentError, type Option } from 'commander';
import type { Shard } from '../../benchmark/shards/shard.js';
import { createFlag } from '../flags.js';

/** `itemName` is the plural noun for what is partitioned. */
export function createShardFlag(itemName: string): Option {
  return createFlag(
    '--shard <i/n>',
    `do only part i (from 1) of n of the ${itemName}, as a CSV for "roadspan merge"`,
    parseShard,
  );
}

function parseShard(text: string): Shard {
  const [index, count] = /^\s*(\d{1,9})\s*\/\s*(\d{1,9})\s*$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  const hint = index === 0 ? ' Add 1 to an array index that counts from 0.' : '';
  throw new InvalidArgumentError(`It must be i/n with i from 1 to n, such as 2/8.${hint}`);
}
