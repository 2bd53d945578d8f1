// Downloads a trajectory, or any text, as a file.
import { toRos1Path, toRos2Path, type TrajectoryPoint } from 'roadspan';

const WRITERS: Readonly<Record<string, [name: string, write: (points: readonly TrajectoryPoint[]) => string]>> = {
  csv: ['path.csv', formatCsv],
  json: ['path.json', (points) => JSON.stringify({ poses: points })],
  ros1: ['path-ros1.json', (points) => JSON.stringify(toRos1Path(points))],
  ros2: ['path-ros2.json', (points) => JSON.stringify(toRos2Path(points))],
};

export function downloadTrajectory(points: readonly TrajectoryPoint[], format: string): void {
  const [name, formatPoints] = WRITERS[format];
  saveFile(name, formatPoints(points));
}

export function saveFile(name: string, text: string): void {
  const link = Object.assign(document.createElement('a'), {
    download: name,
    href: URL.createObjectURL(new Blob([text])),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Only the points on a clothoid have `sharpness`, which is 0 elsewhere. */
function formatCsv(points: readonly TrajectoryPoint[]): string {
  const columns = [...new Set(points.flatMap(Object.keys))] as (keyof TrajectoryPoint)[];
  return [columns, ...points.map((point) => columns.map((key) => point[key] ?? 0))]
    .map((row) => `${row.join()}\n`)
    .join('');
}
