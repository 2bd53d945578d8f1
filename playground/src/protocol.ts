// The messages between the page and its workers.
import type {
  Bounds,
  NavigatorStatus,
  Obstacle,
  PlanarWorld,
  PlannerName,
  PlannerStats,
  Point,
  Pose,
  Progress,
  TrajectoryPoint,
  Vehicle,
} from 'roadspan';

export type Endpoint = 'start' | 'goal';
export type Endpoints = Readonly<Record<Endpoint, Pose>>;

export interface PlannerConfig {
  /** The world as loaded, without the user's obstacles. */
  readonly world: PlanarWorld;
  /** The obstacles that the user has added. */
  readonly obstacles: readonly Obstacle[];
  readonly planner: PlannerName;
  readonly options: Readonly<Record<string, unknown>> & { readonly vehicle?: Vehicle };
}

/**
 * Polyline vertices as x, y pairs, with a pair of NaN after each polyline. They are relative to the world's lower left
 * corner, so float32 is precise enough.
 */
export type Lines = Float32Array;

/** What to draw under the path, in the coordinates of `Lines`. */
export interface Underlay {
  readonly lines: Lines;
  readonly dots: Float32Array;
  /** x, y and the region index of each cell. Separator cells have −1. */
  readonly cells: Float32Array;
  readonly cellSize: number;
  /** The ratio of the graph's edges that `lines` contains. */
  readonly edgeRatio: number;
}

export interface BuildResult {
  readonly stats: PlannerStats;
  readonly underlay: Underlay;
}

export interface Query extends Endpoints {
  readonly obstacles: readonly Obstacle[];
  /** True during a drag, when a late response is useless. */
  readonly isInteractive: boolean;
}

/** One sample of a drive. `steering` is present if the vehicle has a wheelbase. */
export type MotionSample = Pick<TrajectoryPoint, 't' | 'x' | 'y' | 'theta' | 'v' | 'omega' | 'steering'>;

export interface Solution {
  readonly length: number;
  /** The path before post-processing. */
  readonly rawPath: readonly Point[];
  /** The trajectory sampled by distance (`points`) and at equal time steps (`samples`). */
  readonly points: readonly TrajectoryPoint[];
  readonly samples: readonly MotionSample[];
}

export type PlanResponse = {
  readonly planMs: number;
  /** The search tree from each endpoint, for tree planners. */
  readonly explored?: Readonly<Record<Endpoint, Lines>>;
  /** Present if the planner has been repaired since its last `BuildResult` was sent. */
  readonly repaired?: BuildResult;
} & (
  | { readonly status: 'solved'; readonly solution: Solution }
  | { readonly status: 'failed' | 'timeout'; readonly reason: string }
);

export interface DriveStep {
  readonly seconds: number;
  readonly goal: Pose;
  readonly obstacles: readonly Obstacle[];
}

export interface DriveReport {
  readonly samples: readonly MotionSample[];
  readonly status: NavigatorStatus;
  readonly reason: string | undefined;
  readonly replans: number;
  /** Present if the path has changed, and empty if there is none. */
  readonly points?: readonly TrajectoryPoint[];
}

export interface Density {
  readonly stretch: number;
  readonly edgeShare: number;
  readonly meanStretch: number;
}

/** The query that is shown when a world is opened. */
export interface InitialQuery {
  readonly endpoints: Endpoints;
  /** The index of the first requested vehicle that solves the query, or −1 if only `fittedVehicle` does. */
  readonly vehicleIndex: number;
  /** A vehicle that was sized for this world. */
  readonly fittedVehicle: Vehicle;
  /** The bounds of the initial view. */
  readonly initialBounds: Bounds;
}

export interface NamedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** The result of importing files. */
export interface ImportResult {
  readonly worlds: [name: string, world: PlanarWorld][];
  readonly vehicles: [name: string, vehicle: Vehicle][];
  /** Warnings, and notices of missing companion files. */
  readonly notes: string[];
  readonly errors: string[];
}

export interface Calls {
  /** `shown` is the imported world that is open, if any. A mask is applied to it. */
  read(request: { readonly files: readonly NamedFile[]; readonly shown?: [string, PlanarWorld] }): ImportResult;
  open(request: {
    readonly world: PlanarWorld;
    readonly vehicles: readonly Vehicle[];
    readonly drive: Vehicle['drive'];
  }): InitialQuery;
  build(config: PlannerConfig): BuildResult;
  plan(query: Query): PlanResponse;
  /** Returns a sample obstacle beside the path, if there is a position for one. */
  startDrive(request: Endpoints & { readonly waypoints: readonly Point[] }): Obstacle | undefined;
  drive(step: DriveStep): DriveReport;
  measure(request: PlannerConfig & { readonly stretches: readonly number[] }): Density[];
}

export type Request = { [Name in keyof Calls]: { name: Name; input: Parameters<Calls[Name]>[0] } }[keyof Calls];
export type Reply = { progress: Progress } | { output: unknown } | { error: string };
