// Clothoid integration: curvature is linear in arc length.
import { wrapAngle, type Pose } from './pose.js';

/** Maximum rotation per power series, in radians. Its terms then decrease from the first, which avoids cancellation. */
const MAX_SERIES_ROTATION = 2;
/** Terms below this no longer change a sum of about 1. */
const SERIES_EPSILON = 1e-17;

/**
 * Returns the pose after driving `distance` (negative in reverse) with linearly varying curvature, accurate to 1e-13 of
 * the distance. Uses power series, because differences of Fresnel integrals lose precision when the curvature is nearly
 * constant.
 */
export function integrateClothoid(from: Pose, distance: number, startCurvature: number, endCurvature: number): Pose {
  const maxRotation = Math.abs(distance) * Math.max(Math.abs(startCurvature), Math.abs(endCurvature));
  const intervalCount = Math.max(1, Math.ceil(maxRotation / MAX_SERIES_ROTATION));
  const step = distance / intervalCount;
  const curvatureStep = (endCurvature - startCurvature) / intervalCount;
  let x = 0;
  let y = 0;
  for (let middle = 0.5; middle < intervalCount; middle++) {
    // With u from −1 to 1 along an interval, the heading is that at its midpoint plus linear × u + quadratic × u².
    const heading = from.theta + middle * step * (startCurvature + (curvatureStep * middle) / 2);
    const linear = (step * (startCurvature + curvatureStep * middle)) / 2;
    const quadratic = (step * curvatureStep) / 8;

    // The tangent, as the complex number f = exp(i (linear × u + quadratic × u²)), is a power series in u. Each term
    // follows from the previous two, since f′ = i (linear + 2 quadratic × u) f. Odd powers integrate to zero.
    let forward = 1;
    let left = 0;
    let evenX = 1;
    let evenY = 0;
    let oddX = 0;
    let oddY = linear;
    for (let n = 2; Math.abs(evenX) + Math.abs(evenY) + Math.abs(oddX) + Math.abs(oddY) > SERIES_EPSILON; n += 2) {
      const nextEvenX = -(linear * oddY + 2 * quadratic * evenY) / n;
      evenY = (linear * oddX + 2 * quadratic * evenX) / n;
      evenX = nextEvenX;
      const nextOddX = -(linear * evenY + 2 * quadratic * oddY) / (n + 1);
      oddY = (linear * evenX + 2 * quadratic * oddX) / (n + 1);
      oddX = nextOddX;
      forward += evenX / (n + 1);
      left += evenY / (n + 1);
    }
    const cos = Math.cos(heading);
    const sin = Math.sin(heading);
    x += cos * forward - sin * left;
    y += sin * forward + cos * left;
  }
  const theta = wrapAngle(from.theta + (distance * (startCurvature + endCurvature)) / 2);
  return { x: from.x + step * x, y: from.y + step * y, theta };
}

/**
 * Bounds the deviation of any point within `radius` of the reference point, along a clothoid, from the uniform rigid
 * rotation between the same two poses. That rotation must be at most π.
 */
export function computeRotationDeviation(length: number, sharpness: number, radius: number): number {
  // The two headings differ by a parabola, whose peak displaces the robot's outermost points.
  const peak = (Math.abs(sharpness) * length * length) / 8;
  // Its area, ⅔ peak × length, bounds the drift from the arc of equal length, and the shift that joins that to the end.
  return peak * (radius + (4 / 3) * length);
}
