// Validation of a stored planner's sections, so that no query reads out of range or fails to terminate.
import { RoadspanError } from './errors.js';
import type { Section, Snapshot } from './snapshot.js';

/** Throws `invalid-file` for the section `name` unless `condition` is true. */
export function checkSection(name: string, condition: boolean): asserts condition {
  if (condition) return;
  throw new RoadspanError('invalid-file', `the stored section "${name}" is missing or does not fit; build it again`);
}

/** Returns the section `name`, after validating its `type` and, if specified, its `length`. */
export function getSection<Numbers extends Section>(
  sections: Snapshot['sections'],
  name: string,
  type: new (length: number) => Numbers,
  length?: number,
): Numbers {
  const section = sections[name];
  checkSection(name, section instanceof type && (length === undefined || section.length === length));
  return section as Numbers;
}

/** Throws unless every value is in [`min`, `max`], which excludes NaN. */
export function checkRange(name: string, values: Section, min: number, max: number): void {
  let index = 0;
  while (index < values.length && values[index] >= min && values[index] <= max) index++;
  checkSection(name, index === values.length);
}

/** Throws unless `offsets` is non-decreasing from 0 to `total`. */
export function checkOffsets(name: string, offsets: Section, total: number): void {
  let index = 1;
  while (index < offsets.length && offsets[index] >= offsets[index - 1]) index++;
  checkSection(name, offsets[0] === 0 && index === offsets.length && offsets[index - 1] === total);
}
