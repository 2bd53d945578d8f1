import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadVehicle } from '../../../src/node/index.js';
import {
  createController,
  createPlanner,
  DISC,
  DWB,
  formatNodes,
  HYBRID,
  LATTICE,
  MPPI,
  parseWithWarnings,
  PURE_PURSUIT,
  selectKeys,
} from './support.js';

const GRACEFUL = 'plugin: nav2_graceful_controller::GracefulController';
const TEB = 'plugin: teb_local_planner::TebLocalPlannerROS';
const SHIM = 'plugin: nav2_rotation_shim_controller::RotationShimController';
const SHIMMED_PURSUIT = PURE_PURSUIT.replace('plugin', 'primary_controller');
const NO_ROTATION = 'use_rotate_to_heading: false';
const DEFAULT_SMOOTHER = { velocity_smoother: ['feedback: OPEN_LOOP'] };

function expectMotion(nodes, expected, expectedWarning = /^/) {
  const { vehicle, warnings } = parseWithWarnings(formatNodes({ ...DISC, ...nodes }));
  expect(selectKeys(vehicle, expected)).toEqual(expected);
  expect(warnings).toMatch(expectedWarning);
}

describe('controllers', () => {
  it.each([
    [[MPPI], { drive: 'differential', maxSpeed: 0.5, maxReverseSpeed: 0.35, maxTurnRate: 1.9 }, /^$/],
    [[MPPI, 'ax_max: 1'], { maxAcceleration: 1, maxBraking: 3, maxAngularAcceleration: 3.5 }],
    [[MPPI, 'vx_max: 2'], { maxSpeed: 2 }, /assuming that no velocity smoother runs/],
    [[MPPI, 'motion_model: Omni', 'vx_min: 0.0'], { drive: 'omni', reverse: false }],
    [
      [MPPI, 'motion_model: Omni', 'vy_max: 0.3', 'ay_max: 1'],
      { drive: 'omni', maxSpeed: 0.3, maxReverseSpeed: 0.3, maxAcceleration: 1 },
    ],
    [[MPPI, 'motion_model: Omni', 'vy_max: 0.1'], { drive: 'differential', maxSpeed: 0.5 }, /sideways speed/],
    [[MPPI, 'motion_model: Omni', 'vy_max: 0'], { drive: 'differential' }],
    [[MPPI, 'motion_model: Ackermann'], { drive: 'car', turningRadius: 0.2 }, /default of 0.2/],
    [[MPPI, 'motion_model: Ackermann', 'AckermannConstrains.min_turning_r: 3'], { turningRadius: 3 }],
    [[MPPI, 'motion_model: m', 'm: { plugin: "mppi::AckermannMotionModel", min_turning_r: 2 }'], { turningRadius: 2 }],
    [[MPPI, 'motion_model: Ackermann', 'AckermannConstraints: { min_turning_r: 0 }'], { drive: 'differential' }],
    [
      [DWB, 'max_vel_x: 0.3', 'max_speed_xy: 0.0', 'acc_lim_x: 2', 'decel_lim_x: -3'],
      { drive: 'differential', reverse: false, maxSpeed: 0.3, maxAcceleration: 2, maxBraking: 3 },
      /^$/,
    ],
    [[DWB, 'acc_lim_theta: 0.7', 'decel_lim_theta: -0.4'], { maxAngularAcceleration: 0.4 }],
    [[DWB, 'max_vel_x: 2', 'max_speed_xy: -1'], { maxSpeed: 2 }],
    [[DWB, 'min_vel_x: -2', 'max_speed_xy: 0.4'], { maxSpeed: 0.4, maxReverseSpeed: 0.4 }],
    [[DWB, 'max_vel_y: 0.2', 'min_vel_y: -0.2', 'min_vel_x: -0.1'], { drive: 'omni', reverse: true }],
    [[DWB, 'max_vel_y: 0.2'], { drive: 'differential' }],
    [[PURE_PURSUIT], { drive: 'differential', maxSpeed: 0.5, maxTurnRate: 1.8, maxAngularAcceleration: 3.2 }],
    [[PURE_PURSUIT, 'desired_linear_vel: "0.7"'], { maxSpeed: 0.7, maxAcceleration: 2.5 }, /default of 2\.5/],
    [[PURE_PURSUIT, 'max_linear_vel: 0.9'], { maxSpeed: 0.9 }],
    [
      [PURE_PURSUIT, 'allow_reversing: true', 'rotate_to_heading_angular_vel: 0.2'],
      { reverse: false, maxTurnRate: 0.2 },
    ],
    [[PURE_PURSUIT, NO_ROTATION], { drive: 'car', turningRadius: 1.2, maxTurnRate: undefined }, /radius of 1.2/],
    [
      [PURE_PURSUIT, NO_ROTATION, 'allow_reversing: yes', 'max_linear_vel: 1', 'use_dynamic_window: true'],
      { maxSpeed: 1, maxReverseSpeed: 0.5, maxTurnRate: 2.5 },
    ],
    [[GRACEFUL], { drive: 'differential', maxSpeed: 0.5, maxTurnRate: 1 }],
    [
      [GRACEFUL, 'v_linear_max: 0.2', 'v_angular_max: 0.6', 'allow_backward: true'],
      { maxSpeed: 0.2, maxTurnRate: 0.6, reverse: false },
    ],
    [
      [GRACEFUL, 'allow_backward: true', 'initial_rotation: false', 'v_linear_min: 0.1'],
      { drive: 'differential', maxReverseSpeed: 0.5 },
    ],
    [[GRACEFUL, 'initial_rotation: false', 'prefer_final_rotation: false'], { drive: 'car' }],
    [[TEB, 'min_turning_radius: 2'], { turningRadius: 2, maxSpeed: 0.4, maxReverseSpeed: 0.2, maxBraking: 0.5 }],
    [
      [SHIM, SHIMMED_PURSUIT, NO_ROTATION, 'allow_reversing: yes'],
      { drive: 'differential', reverse: true, maxTurnRate: 1.8 },
    ],
    [
      [SHIM, 'max_angular_accel: 0.6', 'primary_controller:', `  ${MPPI}`, '  motion_model: Omni'],
      { drive: 'omni', maxAngularAcceleration: 0.6 },
    ],
    [
      ['plugin: custom::Follower', 'max_vel_x: 0.4', 'max_rot_vel: 0.6'],
      { reverse: false, maxSpeed: 0.4, maxTurnRate: 0.6 },
      /"Follower" is unknown/,
    ],
    [['plugin: custom::Follower', 'max_rot_vel: 0.6', 'max_curve_vel: 0.2'], { maxTurnRate: 0.2 }],
    [['plugin: custom::Follower', NO_ROTATION], { drive: 'car' }],
    [['plugin: custom::OmniFollower', NO_ROTATION, 'v_linear_min: -0.3'], { drive: 'omni', maxReverseSpeed: 0.3 }],
  ])('reads %j', (lines, expected, warning) => expectMotion(createController(...lines), expected, warning));

  it('takes the limits from the default plugin, and a turning radius from any plugin', () => {
    const plugins = [`FollowPath: { ${MPPI} }`, `Dock: { ${TEB}, max_vel_x: 0.1, min_turning_radius: 2 }`];
    const createServer = (ids) => ({ controller_server: [`controller_plugins: [${ids}]`, ...plugins] });
    expectMotion(createServer('Dock, FollowPath'), { maxSpeed: 0.5, turningRadius: 2 });
    expectMotion(createServer('FollowPath'), { maxSpeed: 0.5, drive: 'differential' });
    expectMotion(createServer('Dock'), { maxSpeed: 0.1 });
  });
});

describe('velocity smoother', () => {
  it.each([
    [
      { ...createController(MPPI, 'vx_max: 1.5'), ...DEFAULT_SMOOTHER },
      { maxSpeed: 0.5, maxReverseSpeed: 0.35, maxAcceleration: 2.5, maxAngularAcceleration: 3.2 },
      /limits the speed to 0.5/,
    ],
    [
      { ...createController(MPPI, 'motion_model: Omni'), ...DEFAULT_SMOOTHER },
      { drive: 'differential' },
      /sideways speed is limited to 0;/,
    ],
    [
      {
        ...createController(MPPI, 'motion_model: Omni'),
        velocity_smoother: ['max_velocity: [1, 1, 1]', 'min_velocity: [-1, -1, -1]'],
      },
      { drive: 'differential' },
      /sideways acceleration/,
    ],
    [
      { ...createController(MPPI), velocity_smoother: ['min_velocity: [0, 0, -0.7]'] },
      { reverse: false, maxTurnRate: 0.7 },
    ],
    [
      { ...createController(TEB), ...DEFAULT_SMOOTHER },
      { maxAcceleration: 0.5, maxBraking: 0.5 },
    ],
    [{ velocity_smoother: ['max_velocity: [1, 0, 0, 0, 0, 2]'] }, { maxSpeed: 1, maxTurnRate: 2 }],
    [{ velocity_smoother: ['max_decel: [-1, 0, -0.2]'] }, { maxBraking: 1, maxAngularAcceleration: 0.2 }],
  ])('reads %j', expectMotion);
});

describe('planners', () => {
  const reedsShepp = createPlanner(HYBRID, 'motion_model_for_search: REEDS_SHEPP', 'minimum_turning_radius: 0.7');
  it.each([
    [createPlanner(HYBRID), { drive: 'car', turningRadius: 0.4, reverse: false }, /default of 0.4/],
    [{ ...createPlanner(HYBRID), ...createController(MPPI) }, { drive: 'car', reverse: false }, /is differential/],
    [reedsShepp, { reverse: true }],
    [{ ...reedsShepp, ...createController(PURE_PURSUIT) }, { reverse: false }, /planner allows reversing/],
    [
      {
        ...reedsShepp,
        ...createController(PURE_PURSUIT, NO_ROTATION, 'allow_reversing: true', 'desired_linear_vel: 0.3'),
        ...DEFAULT_SMOOTHER,
      },
      { turningRadius: 0.7, maxReverseSpeed: 0.3 },
      /^$/,
    ],
    [createPlanner(LATTICE), { turningRadius: 0.5 }],
    [createPlanner(LATTICE, 'lattice_filepath: a/1m_turning_radius/ackermann/output.json'), { turningRadius: 1 }],
    [
      createPlanner(LATTICE, 'lattice_filepath: own.json', 'allow_reverse_expansion: true'),
      { reverse: true },
      /not available/,
    ],
    [
      { ...createPlanner(LATTICE, 'lattice_filepath: own.json'), ...createController(MPPI, 'motion_model: Ackermann') },
      { turningRadius: 1.2 },
    ],
    [{ planner_server: ['planner_plugins: [GridBased, Own]', `Own: { ${HYBRID} }`] }, { drive: 'car' }],
    [{ amcl: ['robot_model_type: nav2_amcl::OmniMotionModel'] }, { drive: 'differential' }, /assuming differential/],
  ])('reads %j', expectMotion);

  it('reads the turning radius from a lattice file, if it exists', async () => {
    const directory = mkdtempSync(join(tmpdir(), 'roadspan-'));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    const file = join(directory, 'nav2.yaml');
    writeFileSync(file, formatNodes({ ...DISC, ...createPlanner(LATTICE, 'lattice_filepath: own.json') }));
    const warnings = [];
    await loadVehicle(file, { onWarning: ({ message }) => warnings.push(message) });
    expect(warnings[0]).toContain('nav2.yaml:10: the "lattice_filepath" file is not available');
    const lattice = { lattice_metadata: { motion_model: 'ackermann', turning_radius: 2.5 } };
    writeFileSync(join(directory, 'own.json'), JSON.stringify(lattice));
    expect(await loadVehicle(file, { onWarning: () => {} })).toMatchObject({ drive: 'car', turningRadius: 2.5 });
  });
});
