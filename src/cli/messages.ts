// Adapts library and argument parser messages for the command line.
import { escapeLine } from '../core/errors.js';

const FLAG_BY_OPTION: Readonly<Record<string, string>> = {
  'robot.radius': 'robot-radius',
  robot: 'robot-radius or --footprint',
  start: 'from',
  goal: 'to',
  dt: 'time-step',
};

/** Rewrites each option name in backticks, such as `turningRadius`, as its flag. */
export function replaceOptionNames(message: string): string {
  return message.replace(/`([a-z][\w.[\]]*)`/g, (_, path: string) => {
    const name = path.startsWith('robot.footprint') ? 'footprint' : path.split(/[.[]/)[0];
    const flag =
      FLAG_BY_OPTION[path] ?? FLAG_BY_OPTION[name] ?? name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return `--${flag}`;
  });
}

/** Formats an argument parser error. Line breaks are escaped, except before the hint and at the end. */
export function formatUsageError(message: string): string {
  const lines = message.trimEnd().split(/\n(?=\(Did you mean [^\n]*\?\)$)/);
  return addRadiusHint(`${lines.map(escapeLine).join('\n')}\n`);
}

/** Replaces the suggestion for --radius: the closest spelling is --radii, which is never the intended flag. */
function addRadiusHint(message: string): string {
  return message.replace(
    /(unknown option '--radius\b.*)[^]*/,
    '$1\n(Did you mean --robot-radius or --turning-radius?)\n',
  );
}
