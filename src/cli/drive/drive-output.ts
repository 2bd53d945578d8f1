// The report of `roadspan drive`.
import { formatCsvLine } from '../../io/tables/csv.js';
import { formatSignificant } from '../../io/text/number-format.js';
import { computeNorm, type Pose } from '../../geometry/pose.js';
import type { PlanarPathCheck } from '../../trajectory/check.js';
import type { DriveResult, DriveSample } from '../../control/tracking/simulated-drive.js';
import type { Trajectory } from '../../trajectory/trajectory.js';

export interface DriveReport {
  readonly status: 'arrived' | 'collision' | 'lost' | 'stuck';
  /** Simulated time in seconds. `duration` is the planned time. */
  readonly time: number;
  readonly duration: number;
  readonly length: number;
  readonly greatestError: number;
  readonly endError: number;
  readonly clearance: number;
  readonly contact?: Pose;
  /** With `closest`: whether the path ends at the goal or at the closest reachable position. */
  readonly reached?: 'goal' | 'closest';
}

export function createDriveReport(
  { path, duration }: Trajectory,
  drive: DriveResult,
  check: PlanarPathCheck,
): DriveReport {
  const last = drive.samples.at(-1)!;
  return {
    status: !check.free ? 'collision' : drive.status === 'tracking' ? 'stuck' : drive.status,
    time: last.t,
    duration,
    length: path.length,
    greatestError: drive.maxTrackingError,
    endError: computeNorm(last.x - path.end.x, last.y - path.end.y),
    clearance: check.clearance,
    ...(!check.free && { contact: check.firstFault!.pose }),
  };
}

export function describeDrive({
  status,
  time,
  duration,
  length,
  greatestError,
  endError,
  clearance,
  contact,
  reached,
}: DriveReport): string {
  const formatNumber = (value: number, digits = 3): string => formatSignificant(value, digits);
  const closestNote = status === 'arrived' && reached === 'closest' ? ' at the closest place to the goal' : '';
  const location = contact ? ` at (${formatNumber(contact.x, 6)}, ${formatNumber(contact.y, 6)})` : closestNote;
  const fields = [
    `${formatNumber(time, 4)} s (planned ${formatNumber(duration, 4)} s)`,
    `length ${formatNumber(length, 4)}`,
    `greatest error ${formatNumber(greatestError, 2)}`,
    `${formatNumber(endError, 2)} from the end`,
    `least clearance ${formatNumber(clearance)}`,
  ];
  return `${status}${location}: ${fields.join(', ')}`;
}

/** Omits the curvature column, so that `roadspan check` interpolates between the recorded poses. */
export function* formatDriveCsv(samples: readonly DriveSample[]): Generator<string> {
  const allColumns = ['t', 'x', 'y', 'theta', 'v', 'vy', 'omega', 'steering', 'status'] as const;
  const columns = allColumns.filter((key) => key in samples[0]);
  yield formatCsvLine(columns);
  for (const sample of samples) yield formatCsvLine(columns.map((key) => sample[key]));
}
