// The kinds of drive, and the motions that each allows.

/** The robot's motion capabilities. */
export interface Kinematics {
  /** The minimum turning radius while driving. For a robot that turns in place, the radius of its preferred arcs. */
  readonly turningRadius: number;
  readonly reverses: boolean;
  readonly turnsInPlace: boolean;
  readonly slides: boolean;
}

interface DriveTraits extends Pick<Kinematics, 'turnsInPlace' | 'slides'> {
  /** Whether curvature comes from steered wheels. Only then do `turningRadius` and `wheelbase` apply. */
  readonly hasSteeredWheels: boolean;
}

/** One row for each value of a vehicle's `drive`. Planners read these traits, never the name. */
export const DRIVES = {
  car: { turnsInPlace: false, slides: false, hasSteeredWheels: true },
  differential: { turnsInPlace: true, slides: false, hasSteeredWheels: false },
  omni: { turnsInPlace: true, slides: true, hasSteeredWheels: false },
} as const satisfies Record<string, DriveTraits>;

export type Drive = keyof typeof DRIVES;

export const DRIVE_NAMES = Object.keys(DRIVES) as Drive[];
