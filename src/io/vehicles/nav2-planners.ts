// The motion constraints of Nav2's planner plugins. NavFn, Theta* and Smac 2D have none.
import { RoadspanError } from '../../core/errors.js';
import { createMinValidator, createEnumValidator, validatePositive, validateString } from '../../core/options.js';
import type { Entry } from '../../world/entry.js';
import { readJson } from '../text/json.js';
import { createCarConstraints, parseMotionModel, type Constraints, type WarningReporter } from './nav2-constraints.js';
import type { Parameters } from './ros-parameters.js';

/** Reads the file that `parameterFile` names as `path`. Throws `file-not-found` if there is none. */
export type LatticeFileReader = (path: string, parameterFile: string | undefined) => Uint8Array;

const HYBRID_DEFAULT_TURNING_RADIUS = 0.4;
/** The directory of each sample lattice of Nav2 encodes its radius and motion model. */
const SAMPLE_LATTICE_PATTERN = /(\d+(?:\.\d+)?)m_turning_radius\/(ackermann|diff|omni)\//;
const DEFAULT_LATTICE_DIRECTORY = '0.5m_turning_radius/ackermann/';

export function readPlanner(
  plugin: Parameters,
  reportWarning: WarningReporter,
  readFile?: LatticeFileReader,
): Constraints {
  const type = plugin.getString('plugin') ?? '';
  const penalty = plugin.getNumber('reverse_penalty');
  const reverseCost = penalty === undefined ? undefined : Math.max(1, penalty);
  if (/SmacPlannerLattice/i.test(type)) {
    const reverse = plugin.getBoolean('allow_reverse_expansion') ?? false;
    return { ...readLatticeSteering(plugin, reportWarning, readFile), reverse, reverseCost };
  }
  const radius = plugin.getNumber('minimum_turning_radius', createMinValidator(0));
  // Before Galactic, the hybrid planner's name was SmacPlanner.
  if (!/SmacPlanner(Hybrid)?$/i.test(type)) return radius && !/^nav2_/.test(type) ? createCarConstraints(radius) : {};
  const model = plugin.getString('motion_model_for_search')?.toUpperCase() ?? 'DUBIN';
  plugin
    .get('motion_model_for_search')
    ?.validate((_, name) => createEnumValidator(['DUBIN', 'REEDS_SHEPP'])(model, name));
  if (radius === undefined) {
    reportWarning(`"minimum_turning_radius" is not set, so Nav2's default of ${HYBRID_DEFAULT_TURNING_RADIUS} applies`);
  }
  return {
    ...createCarConstraints(radius ?? HYBRID_DEFAULT_TURNING_RADIUS),
    reverse: model === 'REEDS_SHEPP',
    reverseCost,
  };
}

function readLatticeSteering(
  plugin: Parameters,
  reportWarning: WarningReporter,
  readFile?: LatticeFileReader,
): Constraints {
  const entry = plugin.get('lattice_filepath');
  const path = plugin.getString('lattice_filepath') || DEFAULT_LATTICE_DIRECTORY;
  const [, sampleRadius, sampleModel] = SAMPLE_LATTICE_PATTERN.exec(path.slice(-200)) ?? [];
  if (sampleModel === 'ackermann') return createCarConstraints(Number(sampleRadius));
  if (sampleModel !== undefined) return { drive: parseMotionModel(sampleModel) };

  const metadata = readFile && readLatticeMetadata(path, entry?.source?.file, readFile);
  if (metadata === undefined) {
    reportWarning(
      'the "lattice_filepath" file is not available, so its motion model and turning radius are unknown',
      entry,
    );
    return { drive: /ackermann/i.test(path) ? 'car' : undefined, isTurningRadiusUnknown: true };
  }
  const model = metadata.get('motion_model');
  const drive =
    parseMotionModel(model.validate<string>(validateString)) ?? model.throwExpected('ackermann, diff or omni');
  return drive === 'car' ? createCarConstraints(metadata.get('turning_radius').validate(validatePositive)) : { drive };
}

/** Returns undefined if there is no such file, which is usual for a path on the robot's computer. */
function readLatticeMetadata(
  path: string,
  parameterFile: string | undefined,
  readFile: LatticeFileReader,
): Entry | undefined {
  if (!/^\P{Cc}{1,1000}\.json$/iu.test(path)) return undefined;
  try {
    return readJson(readFile(path, parameterFile), path, 'the lattice').get('lattice_metadata');
  } catch (error) {
    if (error instanceof RoadspanError && error.code === 'file-not-found') return undefined;
    throw error;
  }
}
