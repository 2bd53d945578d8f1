// Help text about planners, generated from the planner table.
import type { Option } from 'commander';
import type { PlannerFamily, PlannerDescriptor } from '../planners/descriptor.js';
import {
  DEFAULT_PLANNER,
  PLANNER_NAMES,
  filterPlannerNames,
  getPlannerDescriptor,
  type PlannerName,
} from '../planners/table.js';

const FAMILIES = [...new Set(PLANNER_NAMES.map((name) => getPlannerDescriptor(name).family))];

export const SINGLE_QUERY_PLANNER: PlannerName = 'hybrid-astar';

export const STUDY_PLANNERS = `Baselines for comparison: ${filterPlannerNames((row) => row.studyOnly).join(', ')}`;

/** Lists the planner names, grouped by family. */
export function formatPlannerChoices(): string {
  const groups = FAMILIES.map((family) =>
    filterPlannerNames((row) => row.family === family && !row.studyOnly)
      .map((name) => (name === DEFAULT_PLANNER ? `${name} (default)` : name))
      .join(', '),
  );
  return `${groups.join('; ')}. ${STUDY_PLANNERS}`;
}

/** Returns one line per planner, for the end of the help. */
export function formatPlannerSummaries(): string {
  const width = Math.max(...PLANNER_NAMES.map((name) => name.length));
  return `\nPlanners:\n${PLANNER_NAMES.map((name) => `  ${name.padEnd(width)}  ${getPlannerDescriptor(name).summary}`).join('\n')}`;
}

/**
 * Lists the planners that satisfy `accepts`, such as "prm, grids". A family is named if all of its several planners
 * match.
 */
export function describePlanners(accepts: (row: PlannerDescriptor) => unknown): string {
  return FAMILIES.flatMap((family): string[] => {
    const all = filterPlannerNames((row) => row.family === family);
    const matching = all.filter((name) => accepts(getPlannerDescriptor(name)));
    return all.length > 1 && matching.length === all.length ? [`${family}s`] : matching;
  }).join(', ');
}

/**
 * Groups `options` under the help heading of `family`. Each description names the planners that accept it, unless all
 * do.
 */
export function groupPlannerFlags(family: PlannerFamily | undefined, options: Option[]): Option[] {
  const members = filterPlannerNames((row) => family === undefined || row.family === family);
  const heading = family
    ? `${family[0].toUpperCase()}${family.slice(1)}s (${members.join(', ')}):`
    : 'Several planners:';
  return options.map((option) => {
    const acceptsOption = (row: PlannerDescriptor): boolean => option.attributeName() in row.rules;
    const acceptingPlanners = filterPlannerNames(acceptsOption);
    if (acceptingPlanners.length > 0 && acceptingPlanners.length < members.length && !option.negate) {
      option.description = `${describePlanners(acceptsOption)}: ${option.description}`;
    }
    return option.helpGroup(heading);
  });
}
