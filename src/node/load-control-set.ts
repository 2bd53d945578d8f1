// Control sets from files on disk.
import { validateOptions } from '../core/options.js';
import {
  parseControlSet,
  parseControlSetSchema,
  type ParseControlSetOptions,
} from '../io/control-sets/parse-control-set.js';
import type { ControlSet } from '../planners/lattice/control-sets/control-set.js';
import { toFileName, readBytes, type FilePath } from './files.js';

export type LoadControlSetOptions = Omit<ParseControlSetOptions, 'file'>;

/**
 * Reads an SBPL .mprim file, a Nav2 lattice file, or the JSON of a `ControlSet`.
 * @param options `reverse` and `reverseCost` add reverse primitives to a Nav2 file.
 * @throws RoadspanError if the file cannot be read or parsed.
 */
export async function loadControlSet(path: FilePath, options: LoadControlSetOptions = {}): Promise<ControlSet> {
  const { reverse, reverseCost } = parseControlSetSchema;
  validateOptions('loadControlSet', options, { reverse, reverseCost });
  const file = toFileName(path);
  return parseControlSet(readBytes(file), { ...options, file });
}
