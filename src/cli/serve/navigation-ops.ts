// The ops `navigate` and `steer`, which drive a `Navigator`.
import { RoadspanError } from '../../core/errors.js';
import { validateBoolean } from '../../core/options.js';
import type { Trajectory } from '../../trajectory/trajectory.js';
import { Navigator } from '../../control/navigation/navigator.js';
import { goalSchema, type GoalOptions, type NavigatorOptions } from '../../control/navigation/options.js';
import type { PlanarWorld } from '../../world/world.js';
import { getDefaultStep } from '../plan/plan-output.js';
import { skipValidation, checkFields, getField, pickFields, readGoal, readWaypoints, readStart } from './fields.js';
import { RequestError, type Request } from './request.js';
import type { Session } from './session.js';

export interface Navigation {
  readonly navigator: Navigator;
  readonly settings: NavigatorOptions;
  /** The world last passed to the navigator. */
  world: PlanarWorld;
  /** The trajectory last sent to the client. */
  trajectory?: Trajectory;
}

const SETTINGS = ['latency', 'maxError', 'poseSmoothing', 'stopTolerance'] as const;
const settingSchema = Object.fromEntries(SETTINGS.map((name) => [name, skipValidation]));

/** Later goals reuse the navigator, which holds the robot's motion state. */
export function handleNavigate(request: Request, session: Session): object {
  checkFields('navigate', request, { goal: skipValidation, reset: validateBoolean, ...goalSchema, ...settingSchema });
  const { world, planner } = session.state;
  const goal = readGoal(getField(request, 'goal'), request);
  const options: GoalOptions = {
    ...pickFields<GoalOptions>({ ...session.queryDefaults, ...request.fields }, goalSchema),
    ...getField(request, 'via').readOptional((via) => ({ via: readWaypoints(via, request) })),
  };
  const settings = pickFields<NavigatorOptions>(request.fields, settingSchema);
  const { navigation } = session;
  if (navigation === undefined || request.fields.reset) {
    session.navigation = { navigator: new Navigator(planner, goal, { ...options, ...settings }), settings, world };
    return {};
  }
  const changed = SETTINGS.find((name) => name in settings && settings[name] !== navigation.settings[name]);
  if (changed !== undefined) {
    const message = `\`${changed}\` was fixed with the first goal; to change it, stop the robot and give \`reset\``;
    throw new RoadspanError('invalid-argument', message);
  }
  navigation.navigator.setGoal(goal, options);
  return {};
}

export function handleSteer(request: Request, session: Session): object {
  checkFields('steer', request, { pose: skipValidation, dt: skipValidation });
  const { navigation, state, flags } = session;
  if (navigation === undefined) throw new RequestError('no-goal', 'there is no goal yet; send navigate first');
  const { navigator } = navigation;
  const { world } = state;
  // Odometry does not wrap its heading, so suppress the warning that a heading above 2π may be in degrees.
  const pose = readStart(getField(request, 'pose'), { ...request, onWarning: () => {} });
  if (pose.theta === undefined) getField(request, 'pose').throwInvalid('needs a heading');
  // Pass `world` only if it changed: comparing two maps takes longer than a control step.
  const command = navigator.update(pose, request.fields.dt as number, world === navigation.world ? undefined : world);
  const { trajectory, reason, replans } = navigator;
  const isNew = flags.poses && trajectory !== navigation.trajectory;
  const poses = isNew ? (trajectory?.sampleByDistance(flags.step ?? getDefaultStep(world)) ?? []) : undefined;
  Object.assign(navigation, { world, trajectory });
  return { ...command, reason, replans, poses };
}
