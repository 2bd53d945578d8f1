// The motion constraints of Nav2's velocity smoother, which clamps every command of the controller.
import { findMin, type Constraints } from './nav2-constraints.js';
import { readNumber, type Parameters } from './ros-parameters.js';

/** Magnitudes for x, y and theta. */
export const SMOOTHER_DEFAULTS = {
  max_velocity: [0.5, 0, 2.5],
  min_velocity: [0.5, 0, 2.5],
  max_accel: [2.5, 0, 3.2],
  max_decel: [2.5, 0, 3.2],
} as const;

type ParameterName = keyof typeof SMOOTHER_DEFAULTS;

/** @param isInUse Whether the files name the node. Only then do its defaults apply. */
export function readSmoother(smoother: Parameters, isInUse: boolean): Constraints {
  const readAxes = (name: ParameterName): readonly (number | undefined)[] => {
    const list = smoother.get(name);
    if (list === undefined) return isInUse ? SMOOTHER_DEFAULTS[name] : [];
    // The list has six elements for a robot that moves in 3-D. Yaw is always the last.
    const length = list.readListLength('a list such as [x, y, theta]', 3, 6);
    return [0, 1, length - 1].map((index) => {
      const magnitude = Math.abs(readNumber(list.get(index)));
      const mayBeZero = index === 1 || (index === 0 && name === 'min_velocity');
      if (magnitude === 0 && !mayBeZero)
        list.get(index).throwInvalid('is 0, so the velocity smoother blocks driving or turning');
      return magnitude;
    });
  };
  const [maxSpeed, leftSpeed, leftTurnRate] = readAxes('max_velocity');
  const [maxReverseSpeed, rightSpeed, rightTurnRate] = readAxes('min_velocity');
  const [maxAcceleration, sidewaysAcceleration, angularAcceleration] = readAxes('max_accel');
  const [maxBraking, sidewaysBraking, angularBraking] = readAxes('max_decel');
  return {
    maxSpeed,
    ...(maxReverseSpeed === 0 ? { reverse: false } : { maxReverseSpeed }),
    maxAcceleration,
    maxBraking,
    maxTurnRate: findMin([leftTurnRate, rightTurnRate]),
    maxAngularAcceleration: findMin([angularAcceleration, angularBraking]),
    maxSidewaysSpeed: findMin([leftSpeed, rightSpeed]),
    maxSidewaysAcceleration: findMin([sidewaysAcceleration, sidewaysBraking]),
  };
}
