// A robot for simulation scripts, with the limits of its vehicle, latency and a noisy pose.
import {
  createMinValidator,
  createRangeValidator,
  validateOptions,
  validatePose,
  validateFinite,
  validateSeed,
  type Schema,
} from '../../core/options.js';
import { Random } from '../../core/random.js';
import { computeNorm, toPose, TWO_PI, wrapAngle, type Pose, type PoseInput } from '../../geometry/pose.js';
import { validateVehicleOption, type Vehicle } from '../../robot/vehicle.js';
import type { StartOptions } from '../../trajectory/timing/subpaths.js';
import { CommandQueue, createRollingMotion, AT_REST, type Motion, type State } from './dynamics.js';

export interface SimulatorOptions extends StartOptions {
  readonly vehicle: Vehicle;
  /** Seconds until a command takes effect. Default 0. */
  readonly latency?: number;
  /** The standard deviation of the measured x and y. Default 0. */
  readonly positionNoise?: number;
  /** The same for the heading, in radians. */
  readonly headingNoise?: number;
  /** The random seed of the noise. Default 1. */
  readonly seed?: number;
}

/** A car reads `steering`, or without it `curvature`. The other drives read `omega`, and an omni robot also `vy`. */
export interface WheelCommand {
  readonly v: number;
  /** Speed to the left. */
  readonly vy?: number;
  readonly omega?: number;
  readonly curvature?: number;
  readonly steering?: number;
}

/** Seconds. It also bounds a step, whose work grows with its length. */
export const validateDelay = createRangeValidator(0, 60);

const simulatorSchema: Schema<SimulatorOptions> = {
  vehicle: validateVehicleOption,
  latency: validateDelay,
  positionNoise: createMinValidator(0),
  headingNoise: createMinValidator(0),
  seed: validateSeed,
  startSpeed: validateFinite,
  startCurvature: validateFinite,
};

export class Simulator {
  readonly #options: SimulatorOptions;
  readonly #commands: CommandQueue;
  readonly #random: Random;
  #state: State;

  /** @throws RoadspanError if `start` or an option is invalid, or `vehicle` is missing. */
  constructor(start: PoseInput, options: SimulatorOptions) {
    validatePose(start, 'start');
    validateOptions('a simulator', options, simulatorSchema);
    const { vehicle, latency = 0, startSpeed = 0, startCurvature = 0 } = options;
    validateVehicleOption(vehicle, 'vehicle');
    this.#options = { ...options };
    this.#state = { pose: toPose(start), motion: createRollingMotion(startSpeed, startCurvature, vehicle) };
    this.#commands = new CommandQueue(vehicle, latency, this.#state.motion);
    this.#random = new Random(options.seed ?? 1);
  }

  /** The true pose. */
  get pose(): Pose {
    return this.#state.pose;
  }

  /** The true motion of the wheels. */
  get motion(): WheelMotion {
    return toWheelMotion(this.#state.motion, this.#options.vehicle);
  }

  /** Returns the pose with new noise, and the exact `speed` and `curvature`. */
  measure(): Pose & { readonly speed: number; readonly curvature: number } {
    const { positionNoise = 0, headingNoise = 0 } = this.#options;
    const { x, y, theta } = this.pose;
    const random = this.#random;
    // The Box–Muller transform.
    const sampleNoise = (deviation: number): number =>
      deviation && deviation * Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(TWO_PI * random.next());
    return {
      x: x + sampleNoise(positionNoise),
      y: y + sampleNoise(positionNoise),
      theta: wrapAngle(theta + sampleNoise(headingNoise)),
      ...toSignedMotion(this.#state.motion, this.#options.vehicle),
    };
  }

  /**
   * Sends a command and advances the simulation.
   * @param dt Seconds, from 0 to 60.
   * @returns The true pose after `dt`.
   * @throws RoadspanError if `dt` is out of range, or `command` lacks a finite value that the drive reads.
   */
  step(command: WheelCommand, dt: number): Pose {
    validateDelay(dt, 'dt');
    this.#state = this.#commands.sendCommand(this.#state, toMotion(command, this.#options.vehicle), dt);
    return this.pose;
  }
}

export interface WheelMotion extends WheelCommand {
  readonly omega: number;
  readonly curvature: number;
}

export function toWheelMotion(
  { speed, slip, omega, curvature }: Motion,
  { drive, wheelbase }: Pick<Vehicle, 'drive' | 'wheelbase'>,
): WheelMotion {
  // Adding 0 turns −0 into 0.
  const turning = { omega: omega + 0, curvature: drive === 'car' ? curvature : speed === 0 ? 0 : omega / speed };
  if (drive === 'omni') return { v: speed * Math.cos(slip) + 0, vy: speed * Math.sin(slip) + 0, ...turning };
  return { v: speed + 0, ...turning, ...(wheelbase !== undefined && { steering: Math.atan(wheelbase * curvature) }) };
}

/** Returns the speed, negative in reverse, and the curvature. Their product is omega, except in a turn in place. */
export function toSignedMotion(
  { speed, slip, omega, curvature }: Motion,
  { drive }: Pick<Vehicle, 'drive'>,
): { speed: number; curvature: number } {
  const signedSpeed = (Math.cos(slip) < 0 ? -speed : speed) + 0;
  return { speed: signedSpeed, curvature: drive === 'car' ? curvature : speed === 0 ? 0 : omega / signedSpeed };
}

function toMotion(command: WheelCommand, { drive, wheelbase }: Vehicle): Motion {
  const readField = (name: keyof WheelCommand): number => {
    validateFinite(command?.[name], `command.${name}`);
    return command[name]!;
  };
  const speed = readField('v');
  if (drive === 'car') {
    const usesSteering = wheelbase !== undefined && (command.steering !== undefined || command.curvature === undefined);
    if (!usesSteering) return { ...AT_REST, speed, curvature: readField('curvature') };
    const angle = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, readField('steering')));
    return { ...AT_REST, speed, curvature: Math.tan(angle) / wheelbase };
  }
  if (drive === 'differential') return { ...AT_REST, speed, omega: readField('omega') };
  const lateral = command.vy === undefined ? 0 : readField('vy');
  return {
    speed: computeNorm(speed, lateral),
    slip: Math.atan2(lateral, speed),
    omega: readField('omega'),
    curvature: 0,
  };
}
