// A Dubins roadmap's build on one thread and on two. With ROADSPAN_RELEASE set to the directory of a built release, that
// is measured too.
import { findMedianRun, printTable, runIsolated, formatSeconds, formatRatio } from './harness.js';

const ROUNDS = 5;

interface Build {
  readonly buildMs: number;
  readonly edges: number;
  readonly collisionChecks: number;
}

export function runDubinsOnThreads(world: string): void {
  const release = process.env.ROADSPAN_RELEASE;
  const competitors = [
    ...(release ? [{ label: 'The release', release }] : []),
    { label: 'One thread', threads: 1 },
    { label: 'Two threads', threads: 2 },
  ];
  const rounds = Array.from({ length: ROUNDS }, () =>
    competitors.map((competitor) => runIsolated<Build>('roadmap-threads-once.js', { world, ...competitor })),
  );
  const builds = competitors.map((_, index) => findMedianRun(rounds, (round) => round[index].buildMs)[index]);
  const rows = builds.map(({ buildMs, edges, collisionChecks }, index) => [
    competitors[index].label,
    formatSeconds(buildMs),
    formatRatio(builds[0].buildMs / buildMs),
    edges,
    collisionChecks,
  ]);
  printTable('Dubins, 20,000 samples', ['Build', 'Time', 'Speed', 'Edges', 'Checks'], rows);
}
