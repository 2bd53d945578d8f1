// npm run check:examples: runs every example, and the code of the README and the manual.
import { readdirSync } from 'node:fs';
import { runExamples, runFragments } from './manual/run-examples.js';

const guides = readdirSync('docs/guides').map((name) => `docs/guides/${name}`);
const referencePages = readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
const failures = [
  ...(await runExamples('examples', 'README.md', ['docs/tutorial.md', ...guides])),
  ...(await runFragments(['README.md', ...referencePages, ...guides])),
];
console.log(failures.length === 0 ? "ok      the examples and the manual's code" : failures.join('\n'));
process.exitCode = failures.length > 0 ? 1 : 0;
