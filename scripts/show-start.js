// The rest of `npm start`: the same drive as a moving picture, and density against stretch.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';

function runRoadspan(line) {
  console.log(`\n$ roadspan ${line}`);
  execFileSync(process.execPath, ['dist/cli/main.js', ...line.split(' ')], { stdio: 'inherit' });
}

mkdirSync('out', { recursive: true });
runRoadspan('drive environments/warehouse.json --vehicle environments/vehicles/forklift.json -o out/drive.svg');
console.log('Open out/drive.svg in a browser to watch it.');
runRoadspan('compare environments/warehouse.json --space dubins --spanners directed');
