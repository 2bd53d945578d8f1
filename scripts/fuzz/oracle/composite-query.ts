// Checks the result of a query with `via`, `closest` or `previous` against the documented guarantees.
import type { PlanResult } from '../../../src/index.js';
import type { Guarantees, OracleQuery, OracleContext } from './result.js';
import { isAboveLimit, createFault, type Faults } from './fault.js';
import { computeDistanceBetween, computeRoundingError } from './kinematics.js';
import { findCollisions, findDrivingFaults } from './path.js';

const SAMPLES = 2000;

export function* findCompositeQueryFaults(
  requested: OracleQuery,
  result: PlanResult,
  guarantees: Guarantees,
  oracleContext: OracleContext,
): Faults {
  const { via = [], closest } = requested.options;
  const start = { theta: 0, ...requested.start };
  if (result.status !== 'solved') {
    const hasRequiredClearance = oracleContext.clearances.every(
      (clearance) => clearance.at(start) > guarantees.requiredClearance,
    );
    if (closest && via.length === 0 && hasRequiredClearance)
      yield createFault('false-failure', 'the start itself is reachable');
    return;
  }
  const { path } = result;
  // A robot without a turning radius may pass a waypoint on arcs.
  const rounds = via.length > 0 || requested.options.previous !== undefined;
  const mayUseArcs = rounds && !guarantees.turningRadius;
  yield* findDrivingFaults(
    path,
    mayUseArcs ? { ...guarantees, kinds: [...guarantees.kinds, 'line', 'arc'] } : guarantees,
  );
  yield* findCollisions(path, oracleContext.clearances);
  const tolerance = guarantees.snap.distance + computeRoundingError(start);
  if (isAboveLimit(computeDistanceBetween(start, path.start), tolerance))
    yield createFault('end', 'the path begins away from the start');
  const missed = computeDistanceBetween([requested.goal].flat()[result.goalIndex], path.end);
  if (!closest && isAboveLimit(missed, tolerance)) yield createFault('end', `the goal is missed by ${missed}`);
  if (isAboveLimit(Math.abs(missed - result.goalOffset.distance), computeRoundingError(start)))
    yield createFault('offset', `the goal is missed by ${missed}, not ${result.goalOffset.distance}`);

  const step = path.length / SAMPLES || 1;
  const samples = via.length > 0 ? path.sample(step) : [];
  let passed = 0;
  for (const [index, waypoint] of via.entries()) {
    passed = samples.findIndex(
      (sample, at) => at >= passed && computeDistanceBetween(sample, waypoint) <= tolerance + step,
    );
    if (passed < 0) return yield createFault('end', `waypoint ${index} is not passed in order`);
  }
}
