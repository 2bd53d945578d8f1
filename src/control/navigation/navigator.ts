// Drives a robot to a goal through a changing world: plans, tracks, replans, brakes and waits.
import { Path } from '../../core/path.js';
import type { PlanResult } from '../../core/result.js';
import { computePointDistance, toPose, type Bounds, type PoseInput } from '../../geometry/pose.js';
import { sumSegmentLengths } from '../../geometry/segment.js';
import { computeBrakingDistance, computeGentleStopDistance } from '../tracking/braking.js';
import { isAtRest } from '../tracking/dynamics.js';
import { validateMeasurement } from '../tracking/estimator.js';
import { validateTimeStep, Tracker } from '../tracking/tracker.js';
import type { TrackerCommand, TrackerOptions, TrackingState } from '../tracking/tracker.js';
import { timePath, type Trajectory } from '../../trajectory/trajectory.js';
import type { WorldChange } from '../../world/world-diff.js';
import type { UpdatablePlanner } from '../../world/world-planner.js';
import type { PlanarWorld } from '../../world/world.js';
import { computePoseError } from './departure.js';
import { GoalFilter } from './goal-filter.js';
import { Itinerary } from './itinerary.js';
import { findKeepoutEscape, removeKeepouts } from './keepout-escape.js';
import { resolveNavigation, type GoalOptions, type NavigationConfig, type NavigatorOptions } from './options.js';
import { isFreeAt, isNearAnyBox } from './path-checks.js';
import { describeBlockedPath, describeEscape, describeFailure, describeLost, REASONS } from './reasons.js';
import { Route } from './route.js';
import { Schedule } from './schedule.js';
import { Search, type SearchOutcome } from './search.js';
import { findChangedSpeedZones, WorldState } from './world-state.js';

/** A robot that has no path to follow is `braking` until it is at rest, and then `waiting`. */
export type NavigatorStatus = 'tracking' | 'braking' | 'waiting' | 'arrived';

export interface NavigatorCommand extends Omit<TrackerCommand, 'status'> {
  readonly status: NavigatorStatus;
}

/**
 * - `following`: the route is free, and leads to the goal.
 * - `approaching`: the route is blocked far ahead and has no detour, so the robot drives on to a stop before the block.
 * - `escaping`: the route leads out of a keepout zone.
 * - `stopping`: the robot has no route to drive.
 */
type Mode = 'following' | 'approaching' | 'escaping' | 'stopping';

/** Seconds. */
const SETTLING_TIME = 0.5;
/** Seconds. A search delays its tick's command, so with less time than this before braking is due, braking comes first. */
const MIN_TIME_FOR_SEARCH = 0.5;
/** In units of `turnLength`: the distance at which the robot waits before a block. It leaves space for a detour. */
const STANDOFF = 2;
/** In units of `turnLength`: with less than this left beyond the braking distance, a slight goal shift waits for arrival. */
const FINAL_APPROACH = 3;

/** Stores the robot's progress and its past commands, so use one for each robot, and call `update` at every step. */
export class Navigator {
  readonly #config: NavigationConfig;
  readonly #tracking: TrackerOptions;
  readonly #worldState: WorldState;
  readonly #initialPlanner: UpdatablePlanner;
  readonly #goalFilter: GoalFilter;
  #search: Search;
  #schedule: Schedule;
  #tracker: Tracker | undefined;
  /** What the tracker follows, or brakes along. */
  #route: Route | undefined;
  #isRouteToGoal = false;
  #mode: Mode = 'stopping';
  /** While `approaching`: the route's remaining length at the position where the robot must be at rest. */
  #remainingAtStop = 0;
  #trackerStatus: TrackerCommand['status'] = 'tracking';
  #elapsedTime = 0;
  #result: PlanResult | undefined;
  #reason: string | undefined;
  #searchCount = 0;

  /**
   * @param planner It must have a `vehicle` with `maxSpeed` and `maxAcceleration`.
   * @param goal A goal pose, or a list of alternatives.
   * @throws RoadspanError if `planner`, `goal` or an option is invalid.
   */
  constructor(planner: UpdatablePlanner, goal: PoseInput | readonly PoseInput[], options: NavigatorOptions = {}) {
    const { config, tracking, goalOptions } = resolveNavigation(planner, options);
    this.#config = config;
    this.#tracking = tracking;
    this.#initialPlanner = planner;
    this.#goalFilter = new GoalFilter(config);
    this.#worldState = new WorldState(planner);
    this.#search = new Search(this.#worldState, new Itinerary(goal, goalOptions), config);
    this.#schedule = new Schedule(config);
  }

  /** The planner of the last search. It is updated for a world change only when a search needs it. */
  get planner(): UpdatablePlanner {
    return this.#worldState.planner;
  }

  /** The trajectory being followed, from the start of its plan. Undefined while the robot has no path. */
  get trajectory(): Trajectory | undefined {
    return this.#mode === 'stopping' ? undefined : this.#route?.trajectory;
  }

  get path(): Path | undefined {
    return this.trajectory?.path;
  }

  /** The planner's result that the robot is following, or the failure that it stops for. */
  get result(): PlanResult | undefined {
    return this.#result;
  }

  /** Why the robot is braking or waiting, or is following a path that does not take it to the goal. */
  get reason(): string | undefined {
    return this.#reason;
  }

  /** The number of searches after the first. */
  get replans(): number {
    return Math.max(0, this.#searchCount - 1);
  }

  /**
   * Sets the goal from the next `update`, at rest or in motion. Repeating the current goal and options changes nothing.
   * @param goal A goal pose, or a list of alternatives.
   * @param options They replace all options of the previous goal.
   * @throws RoadspanError if `goal` or an option is invalid.
   */
  setGoal(goal: PoseInput | readonly PoseInput[], options: GoalOptions = {}): void {
    const itinerary = new Itinerary(goal, options);
    const phase = this.#tracker === undefined ? 'idle' : this.#trackerStatus === 'arrived' ? 'arrived' : 'driving';
    if (this.#goalFilter.submitRequest(itinerary, this.#search.itinerary, phase)) this.#setItinerary(itinerary);
  }

  #setItinerary(itinerary: Itinerary): void {
    this.#search = new Search(this.#worldState, itinerary, this.#config);
    this.#schedule = new Schedule(this.#config);
    if (this.#mode !== 'escaping') this.#mode = 'stopping';
    this.#isRouteToGoal = false;
    this.#result = undefined;
  }

  /**
   * Returns the next command, and replans if necessary.
   * @param pose The measured pose, optionally with `speed` and `curvature`.
   * @param dt Seconds for which the command is held, from 1e-6 to 60.
   * @param world The current world. Default: the previous one.
   * @throws RoadspanError if an argument is invalid.
   */
  update(pose: PoseInput, dt: number, world?: PlanarWorld): NavigatorCommand {
    validateMeasurement(pose);
    validateTimeStep(dt, 'dt');
    const config = this.#config;
    const change = world === undefined ? undefined : this.#worldState.setWorld(world);
    const tracker = (this.#tracker ??= this.#createTracker(pose));
    const state = tracker.getTrackingState(pose);
    const { prediction, remaining } = state;
    const isOnPath = computePointDistance(prediction, remaining[0]?.from ?? prediction) <= config.maxError;
    if (isOnPath && this.#isRouteToGoal && !this.#isLost)
      this.#search.itinerary.advanceProgress(sumSegmentLengths(remaining));
    if (this.#isDeferredGoalDue(state)) this.#setItinerary(this.#goalFilter.takeDeferred(this.#search.itinerary));
    const isUrgent = change !== undefined && this.#handleChange(change, state);
    if (!isUrgent) this.#replanIfDue(pose, state);
    if (this.#mode === 'approaching') {
      const stopDistance = computeGentleStopDistance(prediction.speed, config.limits) + Math.abs(prediction.speed) * dt;
      if (sumSegmentLengths(tracker.getTrackingState(pose).remaining) - this.#remainingAtStop <= stopDistance)
        this.#startBraking(state);
    }
    const command = tracker.update(pose, dt);
    this.#schedule.advanceTime(dt);
    this.#elapsedTime += dt;
    this.#trackerStatus = command.status;
    if (this.#mode === 'following') this.#reason = undefined;
    if (this.#mode !== 'stopping' && command.status !== 'lost')
      return this.#mode === 'following' && this.#goalFilter.isSatisfiedBy(this.#search.itinerary)
        ? { ...command, status: command.status }
        : { ...command, done: false, status: 'tracking' };
    if (this.#mode !== 'stopping')
      this.#reason = describeLost(prediction, tracker.isObstructed, this.#worldState.world, config);
    return { ...command, done: false, status: isAtRest(state.motion) ? 'waiting' : 'braking' };
  }

  get #isLost(): boolean {
    return this.#trackerStatus === 'lost';
  }

  #isDeferredGoalDue({ prediction, remaining }: TrackingState): boolean {
    if (this.#goalFilter.deferred === undefined || !this.#schedule.hasIntervalElapsed) return false;
    if (this.#mode !== 'following') return true;
    if (this.#trackerStatus === 'arrived') return !this.#goalFilter.isSatisfiedBy(this.#search.itinerary);
    const { limits, turnLength } = this.#config;
    return (
      sumSegmentLengths(remaining) > computeBrakingDistance(prediction.speed, limits) + FINAL_APPROACH * turnLength
    );
  }

  #createTracker(pose: PoseInput): Tracker {
    const trajectory = timePath(Path.fromSegments(toPose(pose), []), { vehicle: this.#config.vehicle });
    const tracker = new Tracker(trajectory, this.#tracking);
    tracker.setWorld(this.#worldState.snapshot);
    tracker.setBraking('hard');
    return tracker;
  }

  /** Returns whether the robot must start braking without waiting for a search. */
  #handleChange(change: WorldChange, state: TrackingState): boolean {
    const config = this.#config;
    const { blocked, freed, costChanged } = change;
    const { remaining, prediction } = state;
    if (freed.length + costChanged.length > 0) this.#schedule.recordOpening();
    // Indexing a world is costly, so the collision monitor gets only the changes that it could reach.
    const range = config.maxError + computeBrakingDistance(config.limits.maxSpeed, config.limits);
    if (
      remaining.length === 0 ||
      isNearAnyBox(remaining, [...blocked, ...freed], { ...config, margin: config.margin + range })
    )
      this.#tracker!.setWorld(this.#getCollisionWorld());
    const clearDistance = this.#computeClearDistance(state, blocked);
    const speed = Math.abs(prediction.speed);
    if (this.#mode === 'approaching') {
      this.#remainingAtStop = Math.max(this.#remainingAtStop, this.#computeRemainingAtStop(state, clearDistance));
    } else if (clearDistance < Infinity) {
      const wasDriving = this.#mode !== 'stopping';
      this.#startBraking(state);
      if (!wasDriving) return false;
      this.#schedule.recordBlock();
      this.#reason = this.#describeBlock(state, clearDistance);
      return clearDistance < computeBrakingDistance(speed, config.limits) + speed * MIN_TIME_FOR_SEARCH;
    }
    if (this.#mode !== 'stopping' && isNearAnyBox(remaining, findChangedSpeedZones(change), config))
      this.#retimeRoute(state, this.#mode);
    return false;
  }

  #replanIfDue(pose: PoseInput, state: TrackingState): void {
    const schedule = this.#schedule;
    const hasEscaped = this.#mode === 'escaping' && this.#trackerStatus === 'arrived';
    if (hasEscaped || (this.#isLost && schedule.hasIntervalElapsed)) this.#mode = 'stopping';
    // No path starts during a turn in place.
    const isSpinning = state.motion.speed === 0 && state.motion.omega !== 0;
    if (this.#mode === 'following') {
      if (schedule.isImprovementSearchDue && !this.#isLost && !isSpinning) this.#searchForImprovement(state);
    } else if (this.#mode === 'approaching') {
      if (schedule.isOpeningDue && !isSpinning) this.#replanRoute(state);
    } else if (this.#mode === 'escaping') return;
    else if (isSpinning) {
      this.#startBraking(state);
      this.#reason ??= REASONS.turning;
    } else if (this.#isSettling(pose, state)) this.#reason = REASONS.settling;
    else if (schedule.isRetryDue(state) && !this.#escapeKeepout(state)) this.#replanRoute(state);
  }

  /** The first path starts at a measured pose. Within the margin, it would inherit that pose's error. */
  #isSettling(pose: PoseInput, { prediction }: TrackingState): boolean {
    const config = this.#config;
    if (this.#searchCount > 0 || this.#elapsedTime >= SETTLING_TIME) return false;
    const isExact =
      this.#elapsedTime > 0 && computePoseError(toPose(pose), prediction, config) < 1e-6 * config.maxError;
    return !isExact && !isFreeAt(prediction, this.#worldState.snapshot, config, config.margin);
  }

  /** Returns whether the robot is in a keepout zone and now has a route out of it. */
  #escapeKeepout({ prediction, motion }: TrackingState): boolean {
    const config = this.#config;
    const path = isAtRest(motion) && findKeepoutEscape(toPose(prediction), this.#worldState, config);
    if (!path) return false;
    const world = removeKeepouts(this.#worldState.world);
    const trajectory = timePath(path, { vehicle: config.vehicle, world, startCurvature: prediction.curvature });
    this.#isRouteToGoal = false;
    this.#search.itinerary.recordWaypointDistances();
    this.#schedule.recordSearch();
    this.#followRoute(new Route(undefined, trajectory, world, config), 'escaping');
    this.#reason = describeEscape(prediction);
    return true;
  }

  #findPath(state: TrackingState): SearchOutcome {
    this.#searchCount++;
    const remainingCost = this.#route?.estimateRemainingCost(state.remaining);
    return this.#search.findPath(
      this.#worldState.getUpdatedPlanner(),
      state,
      this.#computeClearDistance(state),
      remainingCost,
    );
  }

  #replanRoute(state: TrackingState): void {
    this.#adoptOutcome(this.#findPath(state), state);
  }

  #adoptOutcome({ result, trajectory }: SearchOutcome, state: TrackingState): void {
    const config = this.#config;
    const { snapshot, world } = this.#worldState;
    const { prediction } = state;
    this.#result = result;
    if (trajectory !== undefined) {
      this.#schedule.recordSearch();
      return this.#followToGoal(new Route(result, trajectory, snapshot, config));
    }
    const wasWithinMargin = !isFreeAt(prediction, snapshot, config, config.margin);
    this.#schedule.recordSearch({ from: prediction, status: result.status, wasWithinMargin });
    const clearDistance = this.#isRouteToGoal ? this.#computeClearDistance(state) : Infinity;
    const blockedPath = clearDistance < Infinity ? this.#describeBlock(state, clearDistance) : undefined;
    this.#reason =
      result.status === 'solved'
        ? REASONS.tooFast
        : describeFailure(result, prediction, this.#search.itinerary, blockedPath, world, config);
    const mayApproach = !this.#isLost && (result.status === 'goal-blocked' || result.status === 'no-path');
    if (!mayApproach || !this.#approachBlock(state, clearDistance)) this.#startBraking(state);
  }

  /** A block may be gone before the robot reaches it. Returns whether the robot drives on toward it. */
  #approachBlock(state: TrackingState, clearDistance: number): boolean {
    const config = this.#config;
    const { prediction } = state;
    const { snapshot } = this.#worldState;
    const minDistance = (STANDOFF + 1) * config.turnLength + computeGentleStopDistance(prediction.speed, config.limits);
    if (this.#isRouteToGoal) {
      if (clearDistance === Infinity || clearDistance <= minDistance) return false;
      if (isAtRest(state.motion) || this.#route!.hasOtherSpeedZonesThan(snapshot))
        this.#retimeRoute(state, 'approaching');
      this.#tracker!.setBraking(undefined);
      this.#mode = 'approaching';
      this.#remainingAtStop = this.#computeRemainingAtStop(state, clearDistance);
      return true;
    }
    // A goal that was covered before it had a route is approached along the route of the initial world.
    const planner = this.#initialPlanner;
    if (this.#result?.status !== 'goal-blocked' || planner === this.planner) return false;
    const { result, trajectory } = this.#search.findPath(planner, state, 0);
    if (trajectory === undefined) return false;
    const route = new Route(result, trajectory, planner.builtFor ?? planner.world, config);
    const remaining = result.path.segments;
    const freeLength = route.computeClearDistance(remaining, snapshot);
    if (freeLength === Infinity || freeLength <= minDistance) return false;
    this.#followToGoal(route, 'approaching');
    this.#remainingAtStop = this.#computeRemainingAtStop({ ...state, remaining }, freeLength);
    return true;
  }

  #computeRemainingAtStop({ remaining }: TrackingState, clearDistance: number): number {
    return sumSegmentLengths(remaining) - clearDistance + STANDOFF * this.#config.turnLength;
  }

  #followToGoal(route: Route, mode: Mode = 'following'): void {
    this.#search.recordAdoptedPath(route.result!);
    this.#isRouteToGoal = true;
    this.#followRoute(route, mode);
  }

  #retimeRoute(state: TrackingState, mode: Mode): void {
    const { world } = this.#worldState;
    this.#followRoute(this.#route!.retimeRemainder(state, mode === 'escaping' ? removeKeepouts(world) : world), mode);
  }

  #followRoute(route: Route, mode: Mode): void {
    this.#tracker!.follow(route.trajectory);
    this.#trackerStatus = 'tracking';
    this.#route = route;
    this.#mode = mode;
  }

  /** Abandons the route, but stays on it while stopping. */
  #startBraking(state: TrackingState): void {
    const stopDistance = computeGentleStopDistance(state.prediction.speed, this.#config.limits);
    this.#tracker!.setBraking(this.#computeClearDistance(state) > stopDistance ? 'gentle' : 'hard');
    this.#mode = 'stopping';
  }

  #getCollisionWorld(): PlanarWorld {
    return this.#mode === 'escaping' ? removeKeepouts(this.#worldState.world) : this.#worldState.snapshot;
  }

  #computeClearDistance({ remaining }: TrackingState, boxes?: readonly Bounds[]): number {
    return this.#route?.computeClearDistance(remaining, this.#getCollisionWorld(), boxes) ?? Infinity;
  }

  #describeBlock({ remaining }: TrackingState, clearDistance: number): string {
    const path = Path.fromSegments(remaining[0].from, remaining);
    return describeBlockedPath(path, clearDistance, this.#worldState.world, this.#config);
  }

  #searchForImprovement(state: TrackingState): void {
    const route = this.#route!;
    const { freed, costChanged } = this.#worldState.getPendingChange();
    const hasCostChanged = isNearAnyBox(state.remaining, costChanged, this.#config);
    if (!hasCostChanged && !this.#search.mayImproveThrough([...freed, ...costChanged], route, state))
      return this.#schedule.dismissOpenings();
    const outcome = this.#findPath(state);
    if (!route.isWorseThan(outcome, hasCostChanged, state)) return this.#schedule.recordSearch();
    this.#adoptOutcome(outcome, state);
    this.#schedule.recordSwitch();
  }
}
