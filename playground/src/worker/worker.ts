// All parsing and planning runs in this worker, so that the page never blocks.
import { compareSpanners, type CompareOptions, type Progress } from 'roadspan';
import type { Calls, Reply, Request } from '../protocol.js';
import { createSampleObstacle } from './sample-obstacle.js';
import { DriveSimulation } from './drive-simulation.js';
import { EditedWorld } from './edited-world.js';
import { FileImporter } from './file-importer.js';
import { findInitialQuery } from './initial-query.js';
import { PlannerSession } from './planner-session.js';

const importer = new FileImporter();
let session: PlannerSession;
let drive: DriveSimulation;
let nextReportTime = 0;

function sendReply(message: Reply): void {
  self.postMessage(message);
}

function onProgress(progress: Progress): void {
  if (performance.now() < nextReportTime) return;
  nextReportTime = performance.now() + 50;
  sendReply({ progress });
}

const calls: Calls = {
  read: ({ files, shown }) => importer.importFiles(files, shown),
  open: ({ world, vehicles, drive }) => findInitialQuery(world, vehicles, drive),
  build: (config) => (session = new PlannerSession(config, onProgress)).getBuildResult(),
  plan: (query) => session.runQuery(query),

  startDrive({ start, goal, waypoints }) {
    const { planner, editedWorld, vehicle } = session;
    drive = new DriveSimulation(planner, editedWorld, vehicle!, { start, goal });
    return createSampleObstacle(waypoints, planner.world, vehicle!);
  },
  drive: (step) => drive.advanceTime(step),

  measure({ world, obstacles, options: { spanner, space, samples, turningRadius, vehicle }, stretches }) {
    const sweep = {
      space,
      samples,
      turningRadius,
      vehicle,
      spanners: [spanner],
      stretches,
      pairs: 400,
      timedQueries: 0,
    };
    const { rows } = compareSpanners(new EditedWorld(world).applyObstacles(obstacles), sweep as CompareOptions);
    return rows
      .slice(1)
      .map((row) => ({ stretch: row.stretch, edgeShare: row.edgeShare, meanStretch: row.meanStretch ?? 1 }));
  },
};

self.addEventListener('message', ({ data: { name, input } }: MessageEvent<Request>) => {
  try {
    sendReply({ output: calls[name](input as never) });
  } catch (error) {
    sendReply({ error: (error as Error).message });
  }
});
