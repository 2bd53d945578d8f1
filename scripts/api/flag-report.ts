// Lists the command's subcommands and flags.
import type { Option } from 'commander';
import { SUBCOMMANDS } from '../../src/cli/program.js';

/** One sorted line per flag, so that a change is one line of a diff. The help text is included for its defaults. */
export async function formatFlagReport(): Promise<string> {
  const sections: string[] = [];
  for (const { name, inputs, loadFlags } of SUBCOMMANDS) {
    const lines = (await loadFlags()).map(formatFlag).sort();
    sections.push(`roadspan ${name} ${inputs}\n${lines.join('')}`);
  }
  return sections.join('\n');
}

function formatFlag(flag: Option): string {
  const { conflictsWith } = flag as Option & { conflictsWith: string[] };
  const constraints = [
    flag.mandatory && 'mandatory',
    flag.argChoices && `choices: ${flag.argChoices.join(', ')}`,
    flag.defaultValue !== undefined && `default: ${String(flag.defaultValue)}`,
    conflictsWith.length > 0 && `conflicts: ${conflictsWith.join(', ')}`,
  ].flatMap((constraint) => (constraint ? ` [${constraint}]` : []));
  return `  ${flag.flags}${constraints.join('')}  ${flag.description}\n`;
}
