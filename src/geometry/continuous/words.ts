// The candidate sequences of turns, lines and cusps (words) for a continuous-curvature curve.
import { LEFT, RIGHT } from '../curve-solver.js';

/** Whether a curve may change gear, and if so whether its wheels may turn at rest there. */
export type Cusps = 'none' | 'continuous' | 'steered';

/** Arrangement of the centers of a word's turns. */
type Layout = 'line' | 'touching' | 'triangle' | 'trapezium';

export interface WordTurn {
  readonly side: number;
  readonly gear: number;
  /** An end without a ramp is at maximum curvature, at a cusp. */
  readonly rampsIn: boolean;
  readonly rampsOut: boolean;
  readonly ramps: number;
  /** The gear of the line that follows, or 0 if none does. */
  readonly lineGear: number;
  /**
   * Step to the next center, without the line: multiples of `Turn.centerX` forward, and of `Turn.centerY` and 1 to the
   * left.
   */
  readonly step: { readonly centerXFactor: number; readonly centerYFactor: number; readonly radii: number };
}

export interface Word {
  readonly layout: Layout;
  readonly turns: readonly WordTurn[];
  readonly ramps: number;
  /** The turn that the line follows, or −1. */
  readonly lineAfter: number;
  /** Whether the line lies between two cusps at maximum curvature. */
  readonly needsLine: boolean;
}

/** T is a turn, S a line and | a cusp. The likeliest come first, so that the rest are pruned early. */
const FAMILIES: Readonly<Record<string, Layout>> = {
  TST: 'line',
  'T|T': 'touching',
  'T|TST': 'line',
  'TST|T': 'line',
  'T|ST': 'line',
  'TS|T': 'line',
  'T|S|T': 'line',
  'T|T|T': 'triangle',
  'T|TT': 'triangle',
  'TT|T': 'triangle',
  TTT: 'triangle',
  'T|TST|T': 'line',
  'TT|TT': 'trapezium',
  'T|TT|T': 'triangle',
};

/**
 * Generates the words of `family` that begin in `firstGear`. Adjacent turns steer opposite ways; across a line, either
 * way.
 */
function generateWords(family: string, firstGear: number, steersAtCusps: boolean): Word[] {
  const getGear = (position: number): number => firstGear * (-1) ** (family.slice(0, position).split('|').length - 1);
  const shapes = [...family.matchAll(/T/g)].map(({ index }) => ({
    gear: getGear(index),
    rampsIn: !(steersAtCusps && family[index - 1] === '|'),
    rampsOut: !(steersAtCusps && family[index + 1] === '|'),
    lineGear: /^T\|?S/.test(family.slice(index)) ? getGear(family.indexOf('S')) : 0,
  }));
  const lineAfter = shapes.findIndex(({ lineGear }) => lineGear !== 0);
  const needsLine = steersAtCusps && family.includes('|S|');

  const createWord = (firstSide: number, acrossLine: number): Word => {
    const getSide = (index: number): number => firstSide * (-1) ** index * (index > lineAfter ? acrossLine : 1);
    const turns = shapes.map(({ gear, rampsIn, rampsOut, lineGear }, index): WordTurn => {
      const [side, nextSide] = [getSide(index), getSide(index + 1)];
      const next = shapes[index + 1] ?? { gear, rampsIn: true };
      // `| 0` removes −0, which V8 would not keep as a small integer.
      const step = {
        centerXFactor: (+rampsOut * gear + +next.rampsIn * next.gear) | 0,
        centerYFactor: (+next.rampsIn * nextSide - +rampsOut * side) | 0,
        radii: (+!next.rampsIn * nextSide - +!rampsOut * side) | 0,
      };
      return { side, gear, rampsIn, rampsOut, ramps: +rampsIn + +rampsOut, lineGear, step };
    });
    const ramps = turns.reduce((sum, turn) => sum + turn.ramps, 0);
    return { layout: FAMILIES[family], turns, ramps, lineAfter, needsLine };
  };
  return (lineAfter < 0 ? [1] : [-1, 1]).flatMap((flip) => [createWord(LEFT, flip), createWord(RIGHT, flip)]);
}

const wordCache: Partial<Record<Cusps, readonly Word[]>> = {};

/** Each `cusps` mode includes the words of the previous mode, so a less constrained mode never gives a longer curve. */
export function getWords(cusps: Cusps): readonly Word[] {
  return (wordCache[cusps] ??= Object.keys(FAMILIES).flatMap((family) => {
    const hasCusp = family.includes('|');
    if (cusps === 'none') return hasCusp ? [] : generateWords(family, 1, false);
    const locks = hasCusp && cusps === 'steered' ? [true, false] : [false];
    return locks.flatMap((locked) => [...generateWords(family, 1, locked), ...generateWords(family, -1, locked)]);
  }));
}
