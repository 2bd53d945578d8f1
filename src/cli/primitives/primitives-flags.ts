// The flags of `roadspan primitives`.
import type { Option } from 'commander';
import { createFlag, createFormatFlag, createNumberFlag, createOutputFlag } from '../flags.js';

export const PRIMITIVES_FORMATS = ['text', 'json', 'mprim', 'svg'] as const;

export function createPrimitivesFlags(): Option[] {
  const generatorFlags = [
    createNumberFlag('--turning-radius <r>', 'no arc is tighter than this, in world units'),
    createNumberFlag('--headings <n>', '4, or a multiple of 8 up to 64 (default: 16)'),
    createNumberFlag(
      '--per-heading <n>',
      'the maximum number of primitives per heading (default: enough for every turn up to a right angle)',
    ),
    createNumberFlag('--steering-cost <m>', 'cost multiplier of primitives that steer (default: 1)'),
    createFlag('--turn-in-place', 'add in-place rotations'),
  ];
  return [
    createNumberFlag('--resolution <size>', 'the side of a cell, for a named or generated set (default: 0.1)'),
    createFlag('--reverse', 'add motions in reverse, to a Nav2 file or a generated set'),
    createNumberFlag('--reverse-cost <m>', 'their cost multiplier; implies --reverse (default: 2)'),
    createFormatFlag(PRIMITIVES_FORMATS),
    createOutputFlag(),
    ...generatorFlags.map((option) => option.helpGroup('Generating (with no file or name):')),
  ];
}
