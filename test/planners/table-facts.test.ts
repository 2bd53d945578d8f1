// The planner table matches the planners' behavior, and the generated docs are up to date.
import { buildSync } from 'esbuild';
import { format } from 'prettier';
import { describe, expect, it, vi } from 'vitest';
import { createPlanner, plannerInfo, PLANNER_NAMES } from '../../src/index.js';
import { meshWorld } from '../../src/mesh.js';
import { getPlannerDescriptor } from '../../src/planners/table.js';
import { runCli } from '../support/command.js';
import { expectRoadspanError } from '../support/expect.js';
import { SMALL_PLANNERS, createSmallQueries } from '../support/small-planners.js';

const isSuccessful = (action) => {
  try {
    return Boolean(action());
  } catch {
    return false;
  }
};

describe.each(SMALL_PLANNERS.slice(0, PLANNER_NAMES.length))('%s', (_, name, world, options) => {
  const info = plannerInfo(name);

  it('has exactly the capabilities in its descriptor', () => {
    const planner = createPlanner(name, world, options);
    const [{ start, goal }] = createSmallQueries(1);
    const triangle = [0, 0, 0, 1, 0, 0, 0, 1, 0];
    const meshes = meshWorld({ planar: true, bounds: world.bounds, obstacles: [], robot: triangle });
    const smallOptions = info.options.includes('samples') ? { samples: 5 } : {};
    expect({
      name: planner.name,
      grows: 'growUntilSolved' in planner,
      extraObstacles: isSuccessful(() => planner.plan(start, goal, { obstacles: [] })),
      meshes: isSuccessful(() => createPlanner(name, meshes, smallOptions)),
      readsHeadings: !isSuccessful(() => planner.plan(start, { x: goal.x, y: goal.y, yaw: 1 })),
    }).toEqual({
      name,
      grows: info.grows ?? false,
      extraObstacles: info.extraObstacles ?? false,
      meshes: info.meshes ?? false,
      readsHeadings: info.headings === 'by-space' ? expect.any(Boolean) : info.headings === 'always',
    });
  });

  it('is described as plain data, and in the help', async () => {
    expect(JSON.parse(JSON.stringify(info))).toEqual(info);
    expect((await runCli('plan --help')).out).toContain(info.summary);
  });
});

it('suggests a name', () => {
  expectRoadspanError(() => plannerInfo('latice'), 'invalid-argument', /did you mean lattice\?/);
});

it('matches the manual (update it with vitest -u)', async () => {
  const rows = PLANNER_NAMES.map(plannerInfo).map((info) => {
    const notes = [
      info.meshes && 'meshes',
      info.grows && 'grows',
      info.extraObstacles && 'extra obstacles',
      (getPlannerDescriptor(info.name).buildInJobs ?? getPlannerDescriptor(info.name).buildWithHelp) &&
        'builds on threads',
      info.studyOnly && 'study only',
    ];
    const headings = { always: 'Yes', 'by-space': 'By `space`', never: 'No' }[info.headings];
    return `| \`${info.name}\` | ${info.family} | ${info.summary} | ${headings} | ${notes.filter(Boolean).join(', ')} |`;
  });
  const page = `# Planners

<!-- Written by test/planners/table-facts.test.ts from src/planners/table.ts. -->

Pass one of these names to [\`createPlanner\`](interface.md), or to the command's \`--planner\`. There are four families:

- A [tree](single-queries.md) planner builds nothing, and searches anew for each query. Start with one.
- A [roadmap](roadmaps.md) is built once, and answers many queries for a robot of any shape.
- A [lattice](lattices.md) chains fixed motions between cells, and can prove that no chain exists.
- A [grid](grids.md) planner is the fastest, but treats the robot as a disc that turns in place.

| Name | Family | Good for | Plans headings | Notes |
| - | - | - | - | - |
${rows.join('\n')}

With a [vehicle](vehicles.md), every planner plans headings. The notes say which planners work among
[meshes](meshes.md), can [grow](roadmaps.md#growing), take [extra obstacles](changing-worlds.md#obstacles-for-one-query)
in a query, or [build on threads](roadmaps.md#building-on-threads). One that is for study only is there to be measured
against: another does its job better. The [glossary](glossary.md) explains the other terms.

\`PLANNER_NAMES\` lists the names, and \`plannerInfo(name)\` gives a row as plain data, with the names of its options.
`;
  await expect(await format(page, { parser: 'markdown' })).toMatchFileSnapshot('../../docs/planners.md');
});

it('plans for a vehicle, and repairs, in a tree-shaken bundle of `createPrm`', () => {
  const contents = `import { createPrm, asciiWorld } from './src/index.ts';
    const planner = createPrm(asciiWorld(['....', '....']), { vehicle: { drive: 'omni', radius: 0.1 }, samples: 50 });
    const updated = planner.updated(asciiWorld(['....', '...#']));
    report(updated.options.vehicle, updated.plan({ x: 0, y: 0 }, { x: 2, y: 1 }).status);`;
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    write: false,
    metafile: true,
  });
  expect(Object.keys(Object.values(metafile.outputs)[0].inputs)).not.toContain('src/planners/table.ts');
  const report = vi.fn();
  new Function('report', outputFiles[0].text)(report);
  expect(report).toHaveBeenCalledWith({ drive: 'omni', radius: 0.1 }, 'solved');
});
