// Vehicles, and the costs and margins that go with them.
import type { Robot, Vehicle } from '../../../src/index.js';
import type { Rng } from './rng.js';

export function sampleTurningRadius(rng: Rng, cell: number): number {
  return cell * rng.pickItem([1, 2, 4, rng.sampleUniform(0.3, 4)]);
}

/** Half a cell makes a point or a disc just touch, from a cell's centre. */
export function sampleMargin(rng: Rng, cell: number): number {
  return cell * rng.pickItem([1e-6, 0.1, 0.5, rng.sampleUniform(0.01, 0.8)]);
}

export function sampleVehicle(rng: Rng, drive: Vehicle['drive'], robot: Robot, cell: number): Vehicle {
  const margin = sampleMargin(rng, cell);
  return {
    drive,
    ...robot,
    ...(drive === 'car' && { turningRadius: sampleTurningRadius(rng, cell) }),
    ...(rng.sampleBoolean(0.5) && { reverse: true }),
    ...rng.pickItem([{}, {}, { margin: 0 }, { margin }, { margin, minMargin: margin / 4 }]),
    ...(rng.sampleBoolean(0.25) && { maxSpeed: 5 * cell, maxAcceleration: 3 * cell, maxLateralAcceleration: 2 * cell }),
  };
}

/** Each cost is mostly left at its default, and otherwise disabled, typical or extreme. */
export function sampleCosts(rng: Rng, { reverse }: Vehicle, cell: number): Partial<Vehicle> {
  const choices = {
    reverseCost: reverse ? [1, 3, 1000] : [undefined],
    cuspCost: [0, 2 * cell, 1000 * cell],
    steeringCost: [1, 1.5, 50],
    inflation: [0, cell, 10 * cell],
    cellCosts: [true],
  };
  const sampled = Object.entries(choices).map(([name, values]) => [name, rng.pickItem<unknown>(values)]);
  return Object.fromEntries(sampled.filter(([, value]) => rng.sampleBoolean(0.3) && value !== undefined));
}
