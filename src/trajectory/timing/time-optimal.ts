// The time-optimal speed profile over a sequence of cells, ending at rest.
import type { AngularConstraint, Cell } from './cells.js';
import { Profile, createConstantSpeedPhase, type Phase } from './profile.js';

/**
 * An `isStep` cell whose endpoint speeds both exceed this ratio of its limit gets a constant acceleration, which
 * prevents chattering.
 */
const NEAR_LIMIT_RATIO = 0.88;

/**
 * The backward pass. Returns the maximum speed² that satisfies all later limits, at the start of each cell and the end
 * of the last.
 */
export function computeBrakingEnvelope(cells: readonly Cell[]): number[] {
  const squaredSpeeds = new Array<number>(cells.length + 1).fill(0);
  for (let i = cells.length - 1; i >= 0; i--) {
    const speedLimit = Math.min(cells[i].speedLimit, i > 0 ? cells[i - 1].speedLimit : Infinity);
    squaredSpeeds[i] = Math.min(speedLimit * speedLimit, propagateSquaredSpeed(cells[i], squaredSpeeds[i + 1], -1));
  }
  return squaredSpeeds;
}

/** `cells` must not be empty. A `startSpeed` above the braking envelope is clamped to it. */
export function computeTimeOptimalProfile(cells: readonly Cell[], startSpeed: number): Profile {
  const squaredSpeeds = computeBrakingEnvelope(cells);
  squaredSpeeds[0] = Math.min(squaredSpeeds[0], startSpeed * startSpeed);
  const phases: Phase[] = [];
  let time = 0;
  cells.forEach((cell, i) => {
    squaredSpeeds[i + 1] = Math.min(squaredSpeeds[i + 1], propagateSquaredSpeed(cell, squaredSpeeds[i], 1));
    if (cell.end > cell.begin) time = appendCellPhases(cell, squaredSpeeds[i], squaredSpeeds[i + 1], time, phases);
  });
  phases.push(createConstantSpeedPhase(time, cells[cells.length - 1].end, 0));
  return new Profile(phases);
}

/**
 * Returns the maximum speed² at one end of a cell, given `squaredSpeed` at the other. `sign` is 1 to accelerate and −1
 * to brake.
 */
function propagateSquaredSpeed(
  { begin, end, acceleration, braking, angularConstraint }: Cell,
  squaredSpeed: number,
  sign: number,
): number {
  const span = 2 * (end - begin);
  const linearBound = squaredSpeed + span * (sign === 1 ? acceleration : braking);
  if (angularConstraint === undefined) return linearBound;
  const { curvature, maxAngularAcceleration } = angularConstraint;
  const sharpness = sign * angularConstraint.sharpness;
  // If the two terms of the angular acceleration have the same sign, the faster end is the binding one. Otherwise the
  // slower end is.
  const angularBound =
    sharpness > 0
      ? (squaredSpeed * curvature + span * maxAngularAcceleration) / (curvature + span * sharpness)
      : squaredSpeed + span * computeMaxAcceleration(angularConstraint, squaredSpeed, sign);
  return Math.min(linearBound, angularBound);
}

/** Returns the acceleration (`sign` 1) or braking (−1) that the angular acceleration limit allows at `squaredSpeed`. */
function computeMaxAcceleration(
  { curvature, sharpness, maxAngularAcceleration }: AngularConstraint,
  squaredSpeed: number,
  sign: number,
): number {
  return (maxAngularAcceleration - sign * sharpness * squaredSpeed) / curvature;
}

/** Appends the phases that traverse `cell` from `entrySquared` to `exitSquared`, and returns the time at its end. */
function appendCellPhases(
  cell: Cell,
  entrySquared: number,
  exitSquared: number,
  startTime: number,
  phases: Phase[],
): number {
  const { begin, end, angularConstraint } = cell;
  const length = end - begin;
  const entry = Math.sqrt(entrySquared);
  const exit = Math.sqrt(exitSquared);
  let time = startTime;
  const appendPhase = (distance: number, speed: number, acceleration: number, duration: number): void => {
    if (duration <= 0) return;
    phases.push({ time, distance, speed, acceleration, jerk: 0 });
    time += duration;
  };
  let { acceleration, braking } = cell;
  const slope = Math.max(-braking, Math.min(acceleration, (exitSquared - entrySquared) / (2 * length)));
  if (cell.isStep && Math.min(entry, exit) > NEAR_LIMIT_RATIO * cell.speedLimit) {
    appendPhase(begin, entry, slope, (2 * length) / (entry + exit));
    return time;
  }
  const maxEndpointSquared = Math.max(entrySquared, exitSquared);
  let peakSquared = cell.speedLimit * cell.speedLimit;
  if (angularConstraint !== undefined) {
    // A higher peak leaves less acceleration to reach it. Choose the midpoint toward the peak that leaves only
    // `requiredSlope`.
    const requiredSlope = Math.max(0, Math.sign(angularConstraint.sharpness) * slope);
    const maxPeakSquared =
      (angularConstraint.maxAngularAcceleration - angularConstraint.curvature * requiredSlope) /
      Math.abs(angularConstraint.sharpness);
    peakSquared = Math.max(maxEndpointSquared, Math.min(peakSquared, (maxEndpointSquared + maxPeakSquared) / 2));
    acceleration = Math.min(
      acceleration,
      computeMaxAcceleration(angularConstraint, angularConstraint.sharpness > 0 ? peakSquared : entrySquared, 1),
    );
    braking = Math.min(
      braking,
      computeMaxAcceleration(angularConstraint, angularConstraint.sharpness < 0 ? peakSquared : exitSquared, -1),
    );
  }
  const intersection =
    (2 * length + entrySquared / acceleration + exitSquared / braking) / (1 / acceleration + 1 / braking);
  peakSquared = Math.max(maxEndpointSquared, Math.min(peakSquared, intersection));
  const peak = Math.sqrt(peakSquared);
  const accelerationDistance = Math.min(length, (peakSquared - entrySquared) / (2 * acceleration));
  const brakingDistance = Math.min(length - accelerationDistance, (peakSquared - exitSquared) / (2 * braking));
  appendPhase(begin, entry, acceleration, (2 * accelerationDistance) / (entry + peak));
  appendPhase(begin + accelerationDistance, peak, 0, (length - accelerationDistance - brakingDistance) / peak);
  appendPhase(end - brakingDistance, peak, -braking, (2 * brakingDistance) / (peak + exit));
  return time;
}
