// The motion constraints of Nav2's controller plugins. The defaults are those of Humble, Jazzy and Rolling.
import { describeValue } from '../../core/errors.js';
import { createMinValidator } from '../../core/options.js';
import {
  createCarConstraints,
  findMax,
  findMin,
  intersectConstraints,
  parseMotionModel,
  type Constraints,
  type Limits,
  type WarningReporter,
} from './nav2-constraints.js';
import type { Parameters } from './ros-parameters.js';

type Defaults = Readonly<Record<string, number>>;
type PluginReader = (plugin: Parameters, reportWarning: WarningReporter) => Constraints;

/** These bound the speed in every direction. A negative value disables them. */
const ABSOLUTE_SPEED_PARAMETERS = ['max_speed_xy', 'max_trans_vel', 'desired_linear_vel', 'v_linear_max'];
/** These are negative if the controller may reverse. */
const MIN_VELOCITY_PARAMETERS = ['vx_min', 'min_vel_x', 'min_linear_vel', 'v_linear_min'];

/** The other parameters for each limit, in any plugin. Their sign is ignored, and 0 means unset. */
const LIMIT_PARAMETERS = {
  maxSpeed: ['vx_max', 'max_vel_x', 'max_linear_vel'],
  maxReverseSpeed: ['max_vel_x_backwards', 'max_linear_vel'],
  maxAcceleration: ['ax_max', 'acc_lim_x', 'max_linear_accel'],
  maxBraking: ['ax_min', 'decel_lim_x', 'max_linear_decel', 'deceleration_max'],
  maxLateralAcceleration: ['max_lateral_accel'],
  maxTurnRate: [
    'wz_max',
    'max_vel_theta',
    'max_angular_vel',
    'min_angular_vel',
    'v_angular_max',
    'max_rot_vel',
    'max_curve_vel',
  ],
  maxAngularAcceleration: ['az_max', 'acc_lim_theta', 'decel_lim_theta', 'max_angular_accel', 'max_angular_decel'],
  maxSidewaysSpeed: ['vy_max', 'max_vel_y', 'min_vel_y'],
  maxSidewaysAcceleration: ['ay_max', 'ay_min', 'acc_lim_y', 'decel_lim_y'],
} satisfies Record<keyof Limits, string[]>;

const MPPI_DEFAULTS = {
  ...{ vx_max: 0.5, vx_min: -0.35, vy_max: 0.5, wz_max: 1.9 },
  ...{ ax_max: 3, ax_min: -3, ay_max: 3, ay_min: -3, az_max: 3.5 },
};
const MPPI_DEFAULT_TURNING_RADIUS = 0.2;
const PURE_PURSUIT_DEFAULT_SPEED = 0.5;
const DYNAMIC_WINDOW_DEFAULTS = {
  ...{ min_linear_vel: -0.5, max_angular_vel: 2.5, min_angular_vel: -2.5 },
  ...{ max_linear_accel: 2.5, max_linear_decel: -2.5, max_angular_accel: 3.2, max_angular_decel: -3.2 },
};
const ROTATION_DEFAULTS = { rotate_to_heading_angular_vel: 1.8, max_angular_accel: 3.2 };
const GRACEFUL_DEFAULTS = { v_linear_max: 0.5, v_angular_max: 1 };
const TEB_DEFAULTS = {
  ...{ max_vel_x: 0.4, max_vel_x_backwards: 0.2, max_vel_theta: 0.3 },
  ...{ acc_lim_x: 0.5, acc_lim_y: 0.5, acc_lim_theta: 0.5 },
};

const PLUGIN_READERS: readonly (readonly [type: RegExp, read: PluginReader])[] = [
  [/MPPI/i, readMppi],
  [/DWB/i, readDwb],
  [/RegulatedPurePursuit/i, readPurePursuit],
  [/GracefulController/i, readGraceful],
  [/TebLocalPlanner/i, readTeb],
];

/** A result with the drive `car` and no `turningRadius` cannot rotate in place, and relies on the planner's radius. */
export function readController(plugin: Parameters, reportWarning: WarningReporter): Constraints {
  if (!/RotationShim/i.test(plugin.getString('plugin') ?? '')) return readPlugin(plugin, 'plugin', reportWarning);
  // Up to Kilted the primary controller shares the shim's parameters. Later it has a group of its own.
  const primary = plugin.get('primary_controller.plugin')
    ? readPlugin(plugin.getGroup('primary_controller'), 'plugin', reportWarning)
    : readPlugin(plugin, 'primary_controller', reportWarning);
  const isRotationDelegated = primary.drive === 'car' && primary.turningRadius === undefined;
  return intersectConstraints([
    { ...primary, drive: isRotationDelegated ? 'differential' : (primary.drive ?? 'differential') },
    readRotationLimits(plugin),
  ]);
}

function readPlugin(plugin: Parameters, typeParameter: string, reportWarning: WarningReporter): Constraints {
  const type = plugin.getString(typeParameter);
  const [, read] = PLUGIN_READERS.find(([pattern]) => pattern.test(type ?? '')) ?? [];
  if (read) return read(plugin, reportWarning);
  if (type !== undefined) {
    const message = `the controller ${describeValue(type.split(/::|\//).at(-1))} is unknown, so only common parameter names are read`;
    reportWarning(message, plugin.get(typeParameter));
  }
  return readUnknownPlugin(plugin, type ?? '');
}

function readMppi(plugin: Parameters, reportWarning: WarningReporter): Constraints {
  const modelName = plugin.getString('motion_model') ?? 'DiffDrive';
  const drive = parseMotionModel(plugin.getGroup(modelName).getString('plugin') ?? modelName);
  if (drive === undefined) plugin.get('motion_model')?.throwExpected('DiffDrive, Omni or Ackermann');
  const constraints = {
    ...readLimits(plugin, MPPI_DEFAULTS),
    reverse: (plugin.getNumber('vx_min') ?? MPPI_DEFAULTS.vx_min) < 0,
  };
  if (drive === 'omni' && plugin.getNumber('vy_max') === 0) return { ...constraints, drive: 'differential' };
  if (drive !== 'car') return { ...constraints, drive };
  // Nav2 ignores a radius in a misspelled group, but it is still the robot's.
  const prefixes = [`${modelName}.`, 'AckermannConstraints.', 'AckermannConstrains.', ''];
  const radius = findMax(prefixes.map((prefix) => plugin.getNumber(`${prefix}min_turning_r`, createMinValidator(0))));
  if (radius === undefined)
    reportWarning(`"min_turning_r" is not set, so Nav2's default of ${MPPI_DEFAULT_TURNING_RADIUS} applies`);
  return { ...constraints, ...createCarConstraints(radius ?? MPPI_DEFAULT_TURNING_RADIUS) };
}

function readDwb(plugin: Parameters): Constraints {
  const isHolonomic = (plugin.getNumber('max_vel_y') ?? 0) > 0 && (plugin.getNumber('min_vel_y') ?? 0) < 0;
  return {
    ...readLimits(plugin),
    ...(readSteering(plugin) ?? { drive: isHolonomic ? 'omni' : 'differential' }),
    reverse: (plugin.getNumber('min_vel_x') ?? 0) < 0,
  };
}

function readPurePursuit(plugin: Parameters): Constraints {
  const rotatesInPlace = plugin.getBoolean('use_rotate_to_heading') ?? true;
  const limits = readLimits(plugin, {
    ...(!plugin.get('max_linear_vel') && { desired_linear_vel: PURE_PURSUIT_DEFAULT_SPEED }),
    ...(plugin.getBoolean('use_dynamic_window') && DYNAMIC_WINDOW_DEFAULTS),
  });
  // Humble disables reversing if the controller rotates in place.
  const reverse = !rotatesInPlace && (plugin.getBoolean('allow_reversing') ?? false);
  return intersectConstraints([
    { ...limits, drive: rotatesInPlace ? 'differential' : 'car', reverse },
    readSteering(plugin) ?? {},
    rotatesInPlace ? readRotationLimits(plugin) : {},
  ]);
}

function readGraceful(plugin: Parameters): Constraints {
  const rotatesAtStart = plugin.getBoolean('initial_rotation') ?? true;
  const rotatesAtGoal = plugin.getBoolean('prefer_final_rotation') ?? plugin.getBoolean('final_rotation') ?? true;
  return {
    ...readLimits(plugin, GRACEFUL_DEFAULTS),
    drive: rotatesAtStart || rotatesAtGoal ? 'differential' : 'car',
    // `initial_rotation` disables `allow_backward`.
    reverse: !rotatesAtStart && (plugin.getBoolean('allow_backward') ?? false),
  };
}

function readTeb(plugin: Parameters): Constraints {
  return {
    ...readLimits(plugin, TEB_DEFAULTS),
    ...(readSteering(plugin) ?? { drive: plugin.getNumber('max_vel_y') ? 'omni' : 'differential' }),
    reverse: (plugin.getNumber('max_vel_x_backwards') ?? TEB_DEFAULTS.max_vel_x_backwards) > 0,
  };
}

/** Allows reversing and sideways motion only if a parameter or the plugin's `type` implies them. */
function readUnknownPlugin(plugin: Parameters, type: string): Constraints {
  const limits = readLimits(plugin);
  const isOmni = /omni/i.test(type) || (plugin.getNumber('max_vel_y') ?? 0) > 0;
  const rotatesInPlace = plugin.getBoolean('use_rotate_to_heading');
  const hasReverseLimit = MIN_VELOCITY_PARAMETERS.some((name) => (plugin.getNumber(name) ?? 0) < 0);
  let drive = parseMotionModel(plugin.getString('motion_model') ?? type);
  if (plugin.getBoolean('differential_drive')) drive = 'differential';
  else if (isOmni) drive ??= 'omni';
  else if (rotatesInPlace !== undefined) drive ??= rotatesInPlace ? 'differential' : 'car';
  return intersectConstraints([
    { ...limits, drive, reverse: plugin.getBoolean('allow_reversing') ?? hasReverseLimit },
    readSteering(plugin) ?? {},
    rotatesInPlace ? readRotationLimits(plugin) : {},
  ]);
}

/** Returns undefined unless the plugin has a positive minimum turning radius. */
function readSteering(plugin: Parameters): Constraints | undefined {
  const turningRadius = plugin.getNumber('min_turning_radius', createMinValidator(0));
  return turningRadius ? { drive: 'car', turningRadius } : undefined;
}

function readRotationLimits(plugin: Parameters): Limits {
  const getLimit = (name: keyof typeof ROTATION_DEFAULTS): number =>
    Math.abs(plugin.getNumber(name) || ROTATION_DEFAULTS[name]);
  return {
    maxTurnRate: getLimit('rotate_to_heading_angular_vel'),
    maxAngularAcceleration: getLimit('max_angular_accel'),
  };
}

function readLimits(plugin: Parameters, defaults: Defaults = {}): Limits {
  const getValues = (names: readonly string[]): number[] =>
    names.flatMap((name) => plugin.getNumber(name) || defaults[name] || []);
  const limits: Limits = Object.fromEntries(
    Object.entries(LIMIT_PARAMETERS).map(([limit, names]) => [limit, findMin(getValues(names).map(Math.abs))]),
  );
  const absoluteSpeeds = getValues(ABSOLUTE_SPEED_PARAMETERS).filter((speed) => speed > 0);
  const reverseSpeeds = getValues(MIN_VELOCITY_PARAMETERS).flatMap((velocity) => (velocity < 0 ? -velocity : []));
  return {
    ...limits,
    maxSpeed: findMin([limits.maxSpeed, ...absoluteSpeeds]),
    maxReverseSpeed: findMin([limits.maxReverseSpeed, ...absoluteSpeeds, ...reverseSpeeds]),
    // A plugin without a deceleration parameter applies its acceleration limit to both signs.
    maxBraking: limits.maxBraking ?? limits.maxAcceleration,
  };
}
