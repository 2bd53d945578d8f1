// Generates the control set of a vehicle.
import { slideSegment } from '../../../geometry/segment.js';
import type { Kinematics } from '../../../robot/drives.js';
import type { ControlSet, Primitive } from './control-set.js';
import { generateControlSet } from './generate.js';
import { createHeadingVectors } from './headings.js';
import { CONTROL_SET_PRESETS, type ControlSetName } from './presets.js';
import { groupByStartHeading, getEndpointPoses, getMoveKey } from './primitive.js';

/** Arc radius in cells for a robot that can turn in place. Tighter arcs do not end on other cells. */
const TURN_IN_PLACE_ARC_RADIUS = 3;
/** Directions in which an omnidirectional robot slides. */
const SLIDE_DIRECTION_COUNT = 16;

/**
 * Combines the heading and curve counts of the preset `name` with the radius, gears, turns in place and slides of
 * `kinematics`.
 */
export function createVehicleControlSet(name: ControlSetName, kinematics: Kinematics, resolution: number): ControlSet {
  const { reverses, turnsInPlace } = kinematics;
  const { headings, perHeading } = CONTROL_SET_PRESETS[name];
  // The presets use a third of their curves for reverse.
  const curveCount = (perHeading - 2) / 2;
  const moveCount = reverses ? perHeading : 1 + 2 * (curveCount - Math.round(curveCount / 3));
  const set = generateControlSet({
    resolution,
    turningRadius: turnsInPlace ? TURN_IN_PLACE_ARC_RADIUS * resolution : kinematics.turningRadius,
    headings,
    perHeading: moveCount + (turnsInPlace ? 2 : 0),
    reverse: reverses,
    turnInPlace: turnsInPlace,
  });
  return kinematics.slides ? addSlides(set, reverses) : set;
}

function addSlides(set: ControlSet, reverses: boolean): ControlSet {
  const existingKeys = new Set(set.primitives.map(getMoveKey));
  const slides = set.headings.flatMap((_, heading) =>
    createHeadingVectors(SLIDE_DIRECTION_COUNT).map(([dx, dy]): Primitive => {
      const move = { startHeading: heading, endHeading: heading, dx, dy };
      return { ...move, multiplier: 1, segments: [slideSegment(...getEndpointPoses(set, move))] };
    }),
  );
  const added = slides.filter(
    (slide) => !existingKeys.has(getMoveKey(slide)) && (reverses || slide.segments[0].direction > 0),
  );
  return { ...set, primitives: groupByStartHeading({ ...set, primitives: [...set.primitives, ...added] }).flat() };
}
