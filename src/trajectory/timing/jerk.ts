// Jerk-limited profiles. A moving average over time preserves a profile's acceleration limits, and spreads each
// acceleration step over the window. It also spreads speed along the path, so slow cells are dilated first.
import { findUpperBound } from '../../core/path.js';
import { appendCell, createUncoupledCell, type Cell } from './cells.js';
import { computeBrakingEnvelope, computeTimeOptimalProfile } from './time-optimal.js';
import { advancePhase, Profile, createConstantSpeedPhase, type Phase } from './profile.js';

/** Where speed and acceleration share the angular acceleration limit, the speed term may use this ratio of it. */
const SPEED_TERM_RATIO = 2 / 3;
/** A start speed that cannot be held is reduced to one of this many lower speeds. */
const SPEED_STEP_COUNT = 32;
const BISECTION_STEPS = 24;

/**
 * Returns undefined if the robot cannot brake in time. The initial acceleration is 0, unless the robot must brake
 * immediately.
 */
export function computeJerkLimitedProfile(
  cells: readonly Cell[],
  startSpeed: number,
  maxJerk: number,
): Profile | undefined {
  const uncoupledCells = cells.map(decoupleLimits);
  const { acceleration, braking } = getMaxRates(cells);
  // The shorter window suffices, unless braking closely follows acceleration.
  const shortWindowProfile = computeFilteredProfile(
    uncoupledCells,
    startSpeed,
    maxJerk,
    Math.max(acceleration, braking) / maxJerk,
  );
  if (shortWindowProfile?.phases.every(({ jerk }) => Math.abs(jerk) <= maxJerk * (1 + 1e-9))) return shortWindowProfile;
  return computeFilteredProfile(uncoupledCells, startSpeed, maxJerk, (acceleration + braking) / maxJerk);
}

/**
 * Returns a feasible `startSpeed` for `computeJerkLimitedProfile`: the highest that it can either hold or brake to rest
 * from.
 */
export function findMaxJerkLimitedStartSpeed(cells: readonly Cell[], maxJerk: number): number {
  const uncoupledCells = cells.map(decoupleLimits);
  const { acceleration, braking } = getMaxRates(cells);
  const window = (acceleration + braking) / maxJerk;
  const dilatedCells = dilateCells(uncoupledCells, window);
  const canStart = (speed: number): boolean =>
    computeBrakingProfile(uncoupledCells, speed, 0, maxJerk) !== undefined ||
    getRemainingCells(dilatedCells, 0, speed, window) !== undefined;
  let [low, high] = [0, uncoupledCells[0].speedLimit];
  if (canStart(high)) return high;
  for (let iteration = 0; iteration < BISECTION_STEPS; iteration++) {
    const middle = (low + high) / 2;
    if (canStart(middle)) low = middle;
    else high = middle;
  }
  return low;
}

function getMaxRates(cells: readonly Cell[]): Pick<Cell, 'acceleration' | 'braking'> {
  return {
    acceleration: cells.reduce((max, { acceleration }) => Math.max(max, acceleration), 0),
    braking: cells.reduce((max, { braking }) => Math.max(max, braking), 0),
  };
}

function computeFilteredProfile(
  cells: readonly Cell[],
  startSpeed: number,
  maxJerk: number,
  window: number,
): Profile | undefined {
  const dilatedCells = dilateCells(cells, window);
  for (let step = SPEED_STEP_COUNT; step >= 0; step--) {
    const speed = (startSpeed * step) / SPEED_STEP_COUNT;
    const initialBraking = computeBrakingProfile(cells, startSpeed, speed, maxJerk);
    const remainingCells = initialBraking && getRemainingCells(dilatedCells, initialBraking.length, speed, window);
    if (!initialBraking || !remainingCells) continue;
    if (remainingCells.length === 0) return initialBraking;
    const mean = computeMovingAverage(
      computeTimeOptimalProfile(remainingCells, speed),
      window,
      initialBraking.at(initialBraking.duration),
    );
    return new Profile([...initialBraking.phases.slice(0, -1), ...mean]);
  }
  return undefined;
}

/**
 * Returns `cell` with independent speed and acceleration limits, any combination of which respects the angular
 * acceleration limit.
 */
function decoupleLimits(cell: Cell): Cell {
  if (cell.angularConstraint === undefined) return cell;
  const { curvature, maxAngularAcceleration: maxAngularAcceleration } = cell.angularConstraint;
  const sharpness = Math.abs(cell.angularConstraint.sharpness);
  const speedTermLimit = Math.max(
    SPEED_TERM_RATIO * maxAngularAcceleration,
    maxAngularAcceleration - curvature * Math.max(cell.acceleration, cell.braking),
  );
  const speedLimit = Math.min(cell.speedLimit, Math.sqrt(speedTermLimit / sharpness));
  const rate = (maxAngularAcceleration - sharpness * speedLimit * speedLimit) / curvature;
  const rates = { maxAcceleration: Math.min(cell.acceleration, rate), maxBraking: Math.min(cell.braking, rate) };
  return createUncoupledCell(cell.begin, cell.end, speedLimit, rates);
}

/**
 * Extends each cell's limits in both directions by `speedLimit` × `window`. A window that touches the cell then lies
 * entirely within those limits, so its average respects them too.
 */
function dilateCells(cells: readonly Cell[], window: number): Cell[] {
  const length = cells[cells.length - 1].end;
  const getDilatedBegin = ({ begin, speedLimit }: Cell): number => Math.max(0, begin - speedLimit * window);
  const getDilatedEnd = ({ end, speedLimit }: Cell): number => Math.min(length, end + speedLimit * window);
  const edges = Float64Array.from([...cells.map(getDilatedBegin), ...cells.map(getDilatedEnd)]).sort();
  const [speedLimits, accelerations, brakings] = [0, 1, 2].map(() => new Float64Array(edges.length).fill(Infinity));
  for (const cell of cells) {
    const end = getDilatedEnd(cell);
    for (let i = findUpperBound(edges, getDilatedBegin(cell)); i < edges.length && edges[i] <= end; i++) {
      speedLimits[i] = Math.min(speedLimits[i], cell.speedLimit);
      accelerations[i] = Math.min(accelerations[i], cell.acceleration);
      brakings[i] = Math.min(brakings[i], cell.braking);
    }
  }
  const dilatedCells: Cell[] = [];
  for (let i = 1; i < edges.length; i++) {
    const rates = { maxAcceleration: accelerations[i], maxBraking: brakings[i] };
    if (edges[i] > edges[i - 1])
      appendCell(dilatedCells, createUncoupledCell(edges[i - 1], edges[i], speedLimits[i], rates));
  }
  return dilatedCells;
}

/**
 * When the moving average passes `distance` at a constant `speed`, the unfiltered profile is half a window ahead.
 * Returns the cells that remain from there, or undefined if `speed` is too high for them.
 */
function getRemainingCells(
  cells: readonly Cell[],
  distance: number,
  speed: number,
  window: number,
): Cell[] | undefined {
  const start = distance + (speed * window) / 2;
  if (cells.some(({ begin, end, speedLimit }) => end >= distance && begin <= start && speedLimit < speed))
    return undefined;
  const remainingCells = cells.filter(({ end }) => end > start);
  if (remainingCells.length > 0) remainingCells[0] = { ...remainingCells[0], begin: start };
  return speed * speed <= computeBrakingEnvelope(remainingCells)[0] ? remainingCells : undefined;
}

/**
 * Returns the hardest initial braking from the speed `from` that levels off at `to`, or undefined if even that violates
 * a limit.
 */
function computeBrakingProfile(cells: readonly Cell[], from: number, to: number, maxJerk: number): Profile | undefined {
  const createBrakingProfile = (braking: number): Profile => {
    const first = { ...createConstantSpeedPhase(0, 0, from), acceleration: -braking };
    const easing = {
      ...advancePhase(first, Math.max(0, (from - to) / braking - braking / maxJerk / 2)),
      jerk: maxJerk,
    };
    const { time, distance } = advancePhase(easing, easing.time + braking / maxJerk);
    return new Profile([first, easing, createConstantSpeedPhase(time, distance, to)]);
  };
  if (from === to) return new Profile([createConstantSpeedPhase(0, 0, from)]);
  let braking = Math.sqrt(2 * maxJerk * (from - to));
  let profile = createBrakingProfile(braking);
  for (const cell of cells) {
    if (cell.begin < profile.length && cell.braking < braking) profile = createBrakingProfile((braking = cell.braking));
  }
  const isWithinLimit = ({ begin, speedLimit }: Cell): boolean =>
    begin > profile.length || speedLimit >= from || profile.at(profile.getTime(begin)).speed <= speedLimit;
  return profile.length <= cells[cells.length - 1].end && cells.every(isWithinLimit) ? profile : undefined;
}

/** Returns the phases of the average over the last `window` seconds, continuing from `start`. */
function computeMovingAverage(profile: Profile, window: number, start: Phase): Phase[] {
  const changes = profile.phases.map(({ time }) => time);
  const times = Float64Array.from([...changes, ...changes.map((time) => time + window)]).sort();
  const phases: Phase[] = [];
  let { distance, speed, acceleration } = start;
  for (let i = 1; i < times.length; i++) {
    if (times[i] === times[i - 1]) continue;
    const middle = (times[i - 1] + times[i]) / 2;
    const jerk = (profile.at(middle).acceleration - profile.at(middle - window).acceleration) / window;
    const phase = { time: start.time + times[i - 1], distance, speed, acceleration, jerk };
    phases.push(phase);
    ({ distance, speed, acceleration } = advancePhase(phase, start.time + times[i]));
  }
  phases.push(createConstantSpeedPhase(start.time + profile.duration + window, profile.length, 0));
  return phases;
}
