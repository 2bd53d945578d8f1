// The fuzz loop. A seed and an index determine a case: the index selects a round, and a query within it.
import { dubinsPath, PLANNER_NAMES, reedsSheppPath } from '../../src/index.js';
import { Rng } from './generate/rng.js';
import { QUERIES_PER_ROUND } from './generate/options.js';
import { createFault, type Fault } from './oracle/fault.js';
import { customSubject } from './rounds/custom.js';
import { createFamilies } from './rounds/families.js';
import { createPlanarMeshSubject, se3Subject } from './rounds/meshes.js';
import { createCurveSubject, createPlanarSubject } from './rounds/planar.js';
import type { Round, Subject, Trial } from './rounds/round.js';
import { smoothCurveSubject } from './rounds/smooth-curves.js';
import { createVehicleFamily, addMargins } from './rounds/vehicles.js';

/** Scheduled round-robin, one round each. */
export const SUBJECTS: readonly Subject[] = [
  createCurveSubject(dubinsPath, 'dubins'),
  createCurveSubject(reedsSheppPath, 'reeds-shepp'),
  ...PLANNER_NAMES.flatMap((name) =>
    createFamilies(name).map((family) => createPlanarSubject(name, addMargins(family))),
  ),
  ...PLANNER_NAMES.map((name) => createPlanarSubject(name, createVehicleFamily(name))),
  ...(['se2', 'dubins', 'reeds-shepp'] as const).map(createPlanarMeshSubject),
  se3Subject,
  customSubject,
  smoothCurveSubject,
];

export interface Case extends Pick<Round, 'setup' | 'traits'> {
  readonly index: number;
  readonly subject: Subject;
  readonly query?: object;
  readonly result: { readonly status: string };
  readonly faults: readonly Fault[];
}

/**
 * Yields the checked cases of `seed` until `paths` paths have been returned. `only` must match some "planner (space)".
 */
export function* generateCases(seed: number, paths: number, only = /./): Generator<Case> {
  const isSelected = SUBJECTS.map(({ planner, space }) => only.test(`${planner} (${space})`));
  if (!isSelected.includes(true)) throw new Error(`no planner matches ${only}`);
  let pathCount = 0;
  for (let round = 0; pathCount < paths; round++) {
    if (!isSelected[round % SUBJECTS.length]) continue;
    for (const each of generateRoundCases(seed, round)) {
      yield each;
      if (each.result.status === 'solved' && ++pathCount === paths) return;
    }
  }
}

/** Also replays the round's earlier queries, in case the fault depends on state that they leave. */
export function replayCase(seed: number, index: number): Case | undefined {
  for (const each of generateRoundCases(seed, Math.floor(index / QUERIES_PER_ROUND)))
    if (each.index === index) return each;
  return undefined;
}

export function* generateRoundCases(seed: number, round: number, subjects = SUBJECTS): Generator<Case> {
  const subject = subjects[round % subjects.length];
  const { setup, traits, build } = subject.round(new Rng(seed, round));
  let trialAt: ReturnType<Round['build']> | undefined;
  for (let queryIndex = 0; queryIndex < QUERIES_PER_ROUND; queryIndex++) {
    let trial: Trial | undefined;
    let outcome: ReturnType<Trial['run']>;
    try {
      trial = (trialAt ??= build())(new Rng(seed, round, queryIndex), queryIndex);
      outcome = trial.run();
    } catch (error) {
      outcome = {
        result: { status: 'threw' },
        faults: [createFault('error', (error as Error).stack ?? String(error))],
      };
    }
    yield { index: round * QUERIES_PER_ROUND + queryIndex, subject, setup, traits, query: trial?.query, ...outcome };
    if (trialAt === undefined) return;
  }
}
