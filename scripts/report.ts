// npm run report [-- DIRECTORY]: writes the reports of the public types and flags, by default to api/.
import { mkdirSync, writeFileSync } from 'node:fs';
import { formatFlagReport } from './api/flag-report.js';
import { writeTypeReports } from './api/type-reports.js';

const [directory = 'api'] = process.argv.slice(2);
mkdirSync(directory, { recursive: true });
writeTypeReports(directory);
writeFileSync(`${directory}/flags.txt`, await formatFlagReport());
console.log(`wrote the API reports to ${directory}`);
