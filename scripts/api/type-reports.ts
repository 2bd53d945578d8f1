// Runs api-extractor on the package's built entry points.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';

interface Manifest {
  readonly exports: Record<string, string | { types: string }>;
}

/** Those of a consumer without Node's types, which the declarations must not depend on. */
const COMPILER_OPTIONS = {
  strict: true,
  module: 'NodeNext',
  target: 'ES2023',
  lib: ['ES2023', 'DOM'],
  types: [],
  skipLibCheck: true,
};

/** Writes one report per entry point, such as roadspan-node.api.md. It includes reachable types that are not exported. */
export function writeTypeReports(directory: string): void {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as Manifest;
  const entryPoints = Object.entries(exports).flatMap(([subpath, target]) =>
    typeof target === 'string'
      ? []
      : { name: subpath.replace('.', 'roadspan').replace('/', '-'), file: resolve(target.types) },
  );
  const files = entryPoints.map(({ file }) => file);
  const configs = entryPoints.map(({ name, file }) =>
    ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: resolve('package.json'),
      configObject: {
        projectFolder: resolve('.'),
        mainEntryPointFilePath: file,
        apiReport: {
          enabled: true,
          includeForgottenExports: true,
          reportFileName: name,
          reportFolder: resolve(directory),
          reportTempFolder: resolve('build/api-extractor'),
        },
        compiler: { overrideTsconfig: { compilerOptions: COMPILER_OPTIONS, files } },
        newlineKind: 'lf',
        messages: { compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } } },
      },
    }),
  );
  const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: files });
  for (const config of configs) {
    const { succeeded } = Extractor.invoke(config, {
      compilerState,
      localBuild: true,
      messageCallback: (message) => (message.handled = message.logLevel !== ExtractorLogLevel.Error),
    });
    if (!succeeded) throw new Error(`api-extractor failed on ${config.mainEntryPointFilePath}`);
  }
}
