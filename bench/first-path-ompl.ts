// Runs OMPL's RRT-Connect as a process, one query at a time, so that it can be interleaved with our planners.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { OccupancyWorld, Pose } from '../src/index.js';
import { compilePeer, OMPL_FLAGS } from './harness.js';

/** CPU time. `length` is absent if no path was found. */
export interface QueryOutcome {
  readonly ms: number;
  readonly searchMs?: number;
  readonly length?: number;
}

export interface OmplPeer {
  plan(start: Pose, goal: Pose): Promise<QueryOutcome>;
  close(): void;
}

export const compileOmpl = (): string | undefined => compilePeer('ompl-rrt-connect', OMPL_FLAGS, 'libompl-dev');

/** The map must not be rotated. */
export function startOmpl(program: string, world: OccupancyWorld, radius: number, turningRadius: number): OmplPeer {
  const { width, height, resolution, origin, blocked } = world;
  const { stdin, stdout } = spawn(program, { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface(stdout)[Symbol.asyncIterator]();
  stdin.write(`${width} ${height} ${resolution} ${radius} ${turningRadius}\n`);
  stdin.write(blocked.map((cell) => (cell === 0 ? '0' : '1').charCodeAt(0)));
  const formatMapPose = ({ x, y, theta }: Pose): string => `${x - origin.x} ${y - origin.y} ${theta}`;
  return {
    async plan(start, goal) {
      stdin.write(`\n${formatMapPose(start)} ${formatMapPose(goal)}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`${program} ended before it answered`);
      return JSON.parse(value) as QueryOutcome;
    },
    close: () => stdin.end(),
  };
}
