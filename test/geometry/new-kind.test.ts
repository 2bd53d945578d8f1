import { resolve } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';

const TABLE = 'src/geometry/segment-kinds.ts';
/** The files that dispatch on the segment kind. All other code uses the dispatch table. */
const DISPATCH_FILES = [
  TABLE,
  'src/collision/sweep-checker.ts',
  'src/render/svg/path-data.ts',
  'src/planners/lattice/control-sets/primitive.ts',
  'scripts/fuzz/oracle/kinematics.ts',
];

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const options = { ...ts.convertCompilerOptionsFromJson(config.compilerOptions, '.').options, rootDir: '.', types: [] };
const sourceFileCache = new Map();

/** Returns the files that fail to compile after `edit` is applied to the dispatch table's source. */
function findFailingFiles(edit) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (file, version) => {
    if (resolve(file) === resolve(TABLE)) return ts.createSourceFile(file, edit(host.readFile(file)), version);
    if (!sourceFileCache.has(file)) sourceFileCache.set(file, getSourceFile(file, version));
    return sourceFileCache.get(file);
  };
  const program = ts.createProgram(DISPATCH_FILES, options, host);
  return DISPATCH_FILES.filter((file) => program.getSemanticDiagnostics(program.getSourceFile(file)).length > 0);
}

it('fails to compile with a new segment kind in each file that must handle it', () => {
  expect(findFailingFiles((source) => source)).toEqual([]);
  expect(findFailingFiles((source) => source.replace("kind: 'line' |", "kind: 'spline' | 'line' |"))).toEqual(
    DISPATCH_FILES,
  );
}, 60_000);
