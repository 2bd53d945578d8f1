import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { runExamples, runFragments } from '../../scripts/manual/run-examples.js';
import { createTempDirectory } from '../support/command.js';

const file = createTempDirectory();

it('names each fragment that throws, and no other', async () => {
  const fragments = ['const result: object = planner.plan(start, goal);', 'planPath(world, start, goal, { typo: 1 });'];
  const page = file('fragments.md', fragments.map((code) => `\`\`\`ts\n${code}\n\`\`\`\n`).join(''));
  expect(await runFragments([page])).toEqual([expect.stringMatching(/fragments\.md, fragment 2: .*typo/)]);
});

it('names each example, script and command that fails, and no other', async () => {
  file('good.js', "import { LIMITS } from 'roadspan'; console.log(LIMITS.cells);");
  file('bad.js', "import { missing } from 'roadspan'; console.log(missing);");
  file('silent.js', '');
  const readme = file(
    'README.md',
    '```js\nthrow 1;\n```\n```sh\nnpx roadspan --version\nnpx roadspan plan --missing\n```',
  );
  const pages = [
    file('good.md', '```js\nconst a = 1;\n```\n```js\nconsole.log(a);\n```\n```sh\nnpx roadspan --version\n```'),
    file('bad.md', '```js\nconsole.log(a);\n```\n```sh\nnpx roadspan plan\ntrue\n```'),
    file('prose.md', 'Words alone.'),
  ];
  const failures = await runExamples(dirname(readme), readme, pages);
  expect(failures.map((text) => text.split(': ')[0])).toEqual([
    'bad.js',
    'silent.js',
    `${readme}, script 1`,
    'npx roadspan plan --missing',
    `${pages[1]}, its script`,
    `${pages[1]}, its commands`,
    pages[2],
  ]);
});
