// Converts --primitives, --reverse and --reverse-cost to lattice planner options.
import { RoadspanError } from '../core/errors.js';
import { parseControlSet } from '../io/control-sets/parse-control-set.js';
import { decodeText } from '../io/text/text.js';
import { readBytes } from '../node/files.js';
import { isControlSetName } from '../planners/lattice/control-sets/presets.js';
import type { Vehicle } from '../robot/vehicle.js';

function isControlSetFile(primitives: unknown): primitives is string {
  return typeof primitives === 'string' && !isControlSetName(primitives);
}

/**
 * A Nav2 file has only forward primitives. The flags, or a vehicle that reverses, add reverse primitives on loading.
 */
export function resolveControlSetOptions(inputOptions: Record<string, unknown>): Record<string, unknown> {
  const { reverse, ...options } = inputOptions;
  const {
    primitives: file,
    reverseCost,
    vehicle,
  } = options as { primitives?: unknown; reverseCost?: number; vehicle?: Vehicle };
  if (!isControlSetFile(file)) {
    if (reverse === undefined) return options;
    throw new RoadspanError(
      'invalid-argument',
      '`reverse` is for a Nav2 file or a `vehicle`; the named sets reverse already',
    );
  }
  const bytes = readBytes(file);
  const isNav2 = decodeText(bytes, file).includes('"lattice_metadata"');
  if (isNav2 && vehicle === undefined) {
    const primitives = parseControlSet(bytes, { file, reverse: reverse as boolean | undefined, reverseCost });
    return { ...options, primitives, reverseCost: undefined };
  }
  // The planner applies the reverse cost here, so the control set must not apply it again.
  const reverseOptions = isNav2 && vehicle?.reverse ? { reverseCost: 1 } : { reverse: reverse as boolean | undefined };
  return { ...options, primitives: parseControlSet(bytes, { file, ...reverseOptions }) };
}
