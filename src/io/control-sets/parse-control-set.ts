// Detects the format of a control set file and parses it.
import { RoadspanError } from '../../core/errors.js';
import { validateOptions, validateBoolean, validateString, type Schema } from '../../core/options.js';
import type { ControlSet } from '../../planners/lattice/control-sets/control-set.js';
import { validateMultiplier, readControlSet } from '../../planners/lattice/control-sets/validation.js';
import { resolveReverseCost, type ReverseOptions } from '../../planners/lattice/control-sets/reverse-options.js';
import { JSON_START, readJson } from '../text/json.js';
import { parseMprim } from './mprim.js';
import { readNav2Lattice } from './nav2-lattice.js';
import { checkFileInput, createFileError, peekText, type FileInput } from '../text/text.js';

/** `reverse` and `reverseCost` are for Nav2's files, which hold only forward motions. */
export interface ParseControlSetOptions extends ReverseOptions {
  /** The file name for error messages. */
  readonly file?: string;
}

export const parseControlSetSchema: Schema<ParseControlSetOptions> = {
  file: validateString,
  reverse: validateBoolean,
  reverseCost: validateMultiplier,
};

/**
 * Parses an SBPL .mprim file, a Nav2 lattice file, or the JSON of a `ControlSet`.
 * @param input The file's content.
 * @throws RoadspanError if the file is malformed or has an unknown format, or if `reverse` or `reverseCost` is set for
 * a file that is not a Nav2 lattice.
 */
export function parseControlSet(input: FileInput, options: ParseControlSetOptions = {}): ControlSet {
  validateOptions('parseControlSet', options, parseControlSetSchema);
  const { file } = options;
  checkFileInput(input, file);
  const reverseCost = resolveReverseCost(options);
  const start = peekText(input);
  const json = JSON_START.test(start) ? readJson(input, file, 'the control set') : undefined;
  if (json?.get('lattice_metadata').value !== undefined) return readNav2Lattice(json, reverseCost);

  const isNativeJson = json?.get('primitives').value !== undefined;
  const isMprim = json === undefined && (/^\s*resolution_m/im.test(start) || /\.mprim$/i.test(file ?? ''));
  if (start === '' && input.length < 4096) throw createFileError('the file is empty', { file });
  if (!isNativeJson && !isMprim) {
    const formats = "SBPL primitives (.mprim), a Nav2 lattice (.json) or roadspan's own JSON";
    throw new RoadspanError('unsupported-format', `this is not a kind of control set that roadspan reads: ${formats}`, {
      file,
    });
  }
  if (reverseCost !== undefined) {
    const message =
      '`reverse` and `reverseCost` are for Nav2 lattice files; this file lists its reverse motions itself';
    throw new RoadspanError('invalid-argument', message);
  }
  return json === undefined ? parseMprim(input, file) : readControlSet(json);
}
