// The built-in control sets. They are defined in cells, so they scale to any resolution.
import { createEnumValidator } from '../../../core/options.js';
import type { ControlSet } from './control-set.js';
import { validateResolution } from './validation.js';
import { generateControlSet, scaleControlSet, type GenerateControlSetOptions } from './generate.js';

export type ControlSetName = 'unicycle' | 'urban';

export const CONTROL_SET_PRESETS: Readonly<
  Record<ControlSetName, GenerateControlSetOptions & { readonly perHeading: number }>
> = {
  unicycle: { resolution: 1, turningRadius: 4, headings: 16, perHeading: 8, reverseCost: 5 },
  urban: { resolution: 1, turningRadius: 8, headings: 32, perHeading: 32, reverseCost: 3 },
};

export const CONTROL_SET_NAMES = Object.freeze(Object.keys(CONTROL_SET_PRESETS) as ControlSetName[]);

const unitResolutionCache: Partial<Record<ControlSetName, ControlSet>> = {};

export function isControlSetName(name: unknown): name is ControlSetName {
  return CONTROL_SET_NAMES.includes(name as ControlSetName);
}

/**
 * Creates a built-in control set.
 * @param name `unicycle` (turning radius 4 cells) or `urban` (8 cells).
 * @param resolution The cell size, in world units.
 * @throws RoadspanError if `name` is unknown or `resolution` is out of range.
 */
export function namedControlSet(name: ControlSetName, resolution: number): ControlSet {
  createEnumValidator(CONTROL_SET_NAMES)(name, 'name');
  validateResolution(resolution, 'resolution');
  const preset = CONTROL_SET_PRESETS[name];
  return scaleControlSet(
    (unitResolutionCache[name] ??= generateControlSet(preset)),
    resolution,
    preset.turningRadius * resolution,
  );
}
