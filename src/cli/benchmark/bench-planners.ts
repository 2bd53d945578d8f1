// Parses the planner list of `roadspan bench` into labels, names and options.
import { InvalidArgumentError } from 'commander';
import { describeValue, RoadspanError } from '../../core/errors.js';
import { validateOptions } from '../../core/options.js';
import { toNumber } from '../../io/text/numbers.js';
import { createPlannerFlags } from '../flags.js';
import { getFlagOptionNames } from '../setup.js';

export interface ListedPlanner {
  /** The argument as typed, such as `lattice:weight=2`. */
  readonly label: string;
  readonly name: string;
  readonly options: Record<string, unknown>;
}

/**
 * Each planner gets the `shared` options that it accepts, then its overrides. No planner needs to accept
 * `externalOptions`.
 */
export function listPlanners(
  labels: readonly string[],
  shared: Record<string, unknown>,
  externalOptions: readonly string[],
): ListedPlanner[] {
  const sharedEntries = Object.entries(shared).filter(([, value]) => value !== undefined);
  const acceptedOptions = new Set(externalOptions);
  // A colon before a slash follows a drive letter, as in C:/sets/car.mprim.
  const listed = labels.map((label) => {
    const [name, ...settings] = label.split(/:(?![\\/])/);
    return { label, name, overrides: Object.fromEntries(settings.map((setting) => readSetting(setting, label))) };
  });
  const planners = listed.map(({ label, name, overrides }) => {
    const names = getFlagOptionNames(name, shared.vehicle !== undefined);
    for (const option of names) acceptedOptions.add(option);
    if ('vehicle' in overrides)
      throw new RoadspanError('invalid-argument', 'all planners share one `vehicle`; give it as a flag');
    // Validate option names before the first long build; the planner validates values. Every planner must accept the
    // vehicle.
    const optionsToCheck: Record<string, unknown> = { ...overrides, vehicle: shared.vehicle };
    validateOptions(name, optionsToCheck, Object.fromEntries(names.map((option) => [option, () => {}])));
    const options = {
      ...Object.fromEntries(sharedEntries.filter(([option]) => names.includes(option))),
      ...overrides,
    };
    return { label, name, options };
  });
  const unused = sharedEntries.find(([option]) => !acceptedOptions.has(option));
  if (unused !== undefined) {
    const names = [...new Set(planners.map(({ name }) => name))].join(', ');
    throw new RoadspanError('unknown-option', `none of the planners (${names}) takes the option \`${unused[0]}\``);
  }
  return planners;
}

/** Reads `turning-radius=2`, `turningRadius=2`, `cell-costs`, `no-smooth` or `smooth=false`. */
function readSetting(setting: string, label: string): [option: string, value: unknown] {
  const throwInvalidSetting = (problem: string): never => {
    throw new RoadspanError('invalid-argument', `in \`planner\` ${describeValue(label)}, ${problem}`);
  };
  const [, negated, key, text] =
    /^(no-)?([a-z][\w-]*)(?:=(.+))?$/i.exec(setting) ??
    throwInvalidSetting('each option must read name=value, after a colon');
  const option = key.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  if (text === undefined) return [option, negated === undefined];
  if (negated !== undefined) throwInvalidSetting(`no-${key} takes no value`);
  const parse = createPlannerFlags().find((flag) => flag.attributeName() === option)?.parseArg;
  try {
    return [option, parse ? parse(text, undefined) : parseLiteral(text)];
  } catch (error) {
    if (!(error instanceof InvalidArgumentError)) throw error;
    return throwInvalidSetting(`${key} cannot be ${describeValue(text)}. ${error.message}`);
  }
}

function parseLiteral(text: string): unknown {
  return text === 'true' || text === 'false' ? text === 'true' : (toNumber(text) ?? text);
}
