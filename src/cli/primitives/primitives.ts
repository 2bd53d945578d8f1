// `roadspan primitives`: generates, converts and draws control sets.
import { existsSync } from 'node:fs';
import { findClosestWord, RoadspanError } from '../../core/errors.js';
import { controlSetToMprim } from '../../io/control-sets/mprim-writer.js';
import type { ControlSet } from '../../planners/lattice/control-sets/control-set.js';
import { generateControlSet, type GenerateControlSetOptions } from '../../planners/lattice/control-sets/generate.js';
import { CONTROL_SET_NAMES, isControlSetName, namedControlSet } from '../../planners/lattice/control-sets/presets.js';
import { loadControlSet } from '../../node/load-control-set.js';
import { renderControlSetSvg } from '../../render/control-set-svg.js';
import { formatControlSetJson, formatControlSetText } from '../../io/control-sets/control-set-text.js';
import { chooseFormat, writeOutput, type OutputFlags } from '../output.js';
import { PRIMITIVES_FORMATS } from './primitives-flags.js';
import type { Terminal } from '../terminal.js';

type ControlSetFlags = Partial<GenerateControlSetOptions>;
type PrimitivesFlags = ControlSetFlags & OutputFlags<(typeof PRIMITIVES_FORMATS)[number]>;

const DEFAULT_RESOLUTION = 0.1;
const WRITERS = { text: formatControlSetText, json: formatControlSetJson, mprim: controlSetToMprim, svg: renderControlSetSvg };

export async function runPrimitivesCommand([source]: string[], flags: PrimitivesFlags, terminal: Terminal): Promise<number> {
  const { format, output, ...setFlags } = flags;
  const set = await resolveControlSet(source, setFlags);
  writeOutput(terminal, output, WRITERS[chooseFormat({ format, output }, PRIMITIVES_FORMATS)](set));
  return 0;
}

async function resolveControlSet(source: string | undefined, flags: ControlSetFlags): Promise<ControlSet> {
  const { resolution = DEFAULT_RESOLUTION, turningRadius } = flags;
  if (source === undefined) {
    if (turningRadius !== undefined) return generateControlSet({ ...flags, resolution, turningRadius });
    const message = `give a file, a name (${CONTROL_SET_NAMES.join(' or ')}), or \`turningRadius\` to generate a set`;
    throw new RoadspanError('invalid-argument', message);
  }
  if (isControlSetName(source)) {
    rejectUnsupportedFlags(flags, ['resolution'], `the named set ${source}`);
    return namedControlSet(source, resolution);
  }
  const suggestion = existsSync(source) ? undefined : findClosestWord(source, CONTROL_SET_NAMES);
  if (suggestion !== undefined)
    throw new RoadspanError('file-not-found', `no such file; did you mean ${suggestion}?`, { file: source });
  rejectUnsupportedFlags(flags, ['reverse', 'reverseCost'], 'a file');
  return loadControlSet(source, { reverse: flags.reverse, reverseCost: flags.reverseCost });
}

function rejectUnsupportedFlags(flags: ControlSetFlags, supported: readonly string[], sourceLabel: string): void {
  const unsupported = Object.entries(flags).find(([name, value]) => value !== false && !supported.includes(name))?.[0];
  if (unsupported === undefined) return;
  throw new RoadspanError(
    'unknown-option',
    `\`${unsupported}\` does not apply to ${sourceLabel}; to generate a set, give no file or name`,
  );
}
