// npx tsx scripts/make-mesh-problems.ts [DIRECTORY]: writes the 3-D problems of environments/.
import { mkdirSync, writeFileSync } from 'node:fs';
import { vec3 } from 'gl-matrix';
import { parseMesh } from '../src/mesh.js';

type Vector = readonly [number, number, number];

/** Faces list their corners counter-clockwise, seen from outside, and count from 0. */
interface Solid {
  readonly corners: readonly Vector[];
  readonly faces: readonly (readonly number[])[];
}

/** The position of the robot mesh's origin, and its rotation. */
interface Placement {
  readonly at: Vector;
  readonly halfTurnAbout?: Vector;
}

interface Problem {
  readonly name: string;
  readonly about: string;
  readonly world: readonly Solid[];
  readonly robot: readonly Solid[];
  readonly start: Placement;
  readonly goal: Placement;
  readonly volume: readonly [min: Vector, max: Vector];
}

const BOX_FACES = ['0462', '1375', '0154', '2673', '0231', '4576'].map((face) => [...face].map(Number));
const roundValue = (value: number): number => Number(value.toFixed(4));
const createVector = (each: (axis: number) => number): Vector => [each(0), each(1), each(2)];

function createBox(low: Vector, high: Vector): Solid {
  const corners = Array.from({ length: 8 }, (_, bits) =>
    createVector((axis) => ((bits >> axis) & 1 ? high : low)[axis]),
  );
  return { corners, faces: BOX_FACES };
}

/** A square pipe along x, from `fromX` to `toX`. `inner` and `outer` are half its widths. */
function createPipe(fromX: number, toX: number, inner: number, outer: number): Solid {
  const createRing = (x: number, half: number): Vector[] => [
    [x, -half, -half],
    [x, half, -half],
    [x, half, half],
    [x, -half, half],
  ];
  const rings = [createRing(fromX, outer), createRing(toX, outer), createRing(toX, inner), createRing(fromX, inner)];
  return { corners: rings.flat(), faces: createBands(5, 4).map((face) => face.map((corner) => corner % 16)) };
}

/** The faces between rings of `sides` corners, one ring after another. */
function createBands(rings: number, sides: number): number[][] {
  return Array.from({ length: (rings - 1) * sides }, (_, corner) => {
    const next = corner - (corner % sides) + ((corner + 1) % sides);
    return [corner, next, next + sides, corner + sides];
  });
}

/** A round bar bent into three quarters of a helix, whose straight ends cross at +x with a gap between them. */
function createTwistedTube(loopRadius: number, tubeRadius: number, gap: number, legLength: number): Solid {
  const [bends, legSteps, sides] = [60, 12, 12];
  const rise = gap / 2 + tubeRadius;
  const centres = Array.from({ length: bends + 2 * legSteps + 1 }, (_, index): Vector => {
    const step = Math.min(bends, Math.max(0, index - legSteps));
    const beyond = ((index - legSteps - step) * legLength) / legSteps;
    const angle = Math.PI * (0.25 + (1.5 * step) / bends);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return [
      loopRadius * cos - beyond * sin,
      loopRadius * sin + beyond * cos,
      -rise * Math.cos((Math.PI * step) / bends),
    ];
  });
  const corners = centres.flatMap((center, index) => {
    const along = vec3.subtract([0, 0, 0], centres[index + 1] ?? center, centres[index - 1] ?? center);
    const out = vec3.normalize([0, 0, 0], vec3.cross([0, 0, 0], along, [0, 0, 1]));
    const down = vec3.normalize([0, 0, 0], vec3.cross([0, 0, 0], along, out));
    return Array.from({ length: sides }, (_, side) => {
      const angle = (2 * Math.PI * side) / sides;
      return createVector(
        (axis) => center[axis] + tubeRadius * (Math.cos(angle) * out[axis] + Math.sin(angle) * down[axis]),
      );
    });
  });
  const cap = [...Array(sides).keys()];
  const caps = [cap.toReversed(), cap.map((side) => corners.length - sides + side)];
  return { corners, faces: [...createBands(centres.length, sides), ...caps] };
}

const TUBE = createTwistedTube(10, 2, 6, 24);

const PROBLEMS: readonly Problem[] = [
  {
    name: 'window',
    about: 'A bracket that is wider than the window must be threaded through it.',
    world: [createPipe(-0.5, 0.5, 5, 30)],
    robot: [createBox([-1, -1, -1], [1, 13, 1]), createBox([-1, -1, 1], [1, 1, 13])],
    start: { at: [-18, -2, 4] },
    goal: { at: [18, -8, -16] },
    volume: [
      [-22, -15, -15],
      [22, 15, 15],
    ],
  },
  {
    name: 'bug-trap-3d',
    about: 'A rod must leave a closed box through a pipe that points inward.',
    world: [
      createPipe(-16, 16, 15, 16),
      createBox([-16, -15, -15], [-15, 15, 15]),
      createPipe(15, 16, 4.5, 15),
      createPipe(5, 16, 3.5, 4.5),
    ],
    robot: [createBox([-1, -5, -1], [1, 5, 1])],
    start: { at: [-8, -6, 10] },
    goal: { at: [26, 6, -10] },
    volume: [
      [-15, -15, -15],
      [32, 15, 15],
    ],
  },
  {
    name: 'twisted-tubes',
    about: 'Two linked loops come apart only through the gaps where their ends cross.',
    world: [TUBE],
    robot: [TUBE],
    start: { at: [-10, 0, 0], halfTurnAbout: [0, 1, 1] },
    goal: { at: [4, 34, 0], halfTurnAbout: [0, 1, 1] },
    volume: [
      [-50, -40, -40],
      [60, 40, 40],
    ],
  },
];

function toObj(solids: readonly Solid[]): string {
  let first = 1;
  const lines = solids.flatMap(({ corners, faces }) => {
    const offset = first;
    first += corners.length;
    return [
      ...corners.map((corner) => `v ${corner.map(roundValue).join(' ')}`),
      ...faces.map((face) => `f ${face.map((corner) => corner + offset).join(' ')}`),
    ];
  });
  return `# Made by scripts/make-mesh-problems.ts.\n${lines.join('\n')}\n`;
}

function toCfg(problem: Problem, files: { world: string; robot: string }): string {
  const { centre } = parseMesh(toObj(problem.robot));
  const formatSettings = (prefix: string, values: Vector): string[] =>
    values.map((value, axis) => `${prefix}.${'xyz'[axis]} = ${roundValue(value)}`);
  const endpoints = (['start', 'goal'] as const).flatMap((end) => {
    const { at, halfTurnAbout: about } = problem[end];
    // A problem file positions the reference point, not the mesh's origin.
    const turned = about ? vec3.transformQuat([0, 0, 0], centre, [...vec3.normalize([0, 0, 0], about), 0]) : centre;
    const position = createVector((axis) => at[axis] + turned[axis]);
    return [
      ...formatSettings(end, position),
      `${end}.theta = ${about ? Math.PI : 0}`,
      ...formatSettings(`${end}.axis`, about ?? [1, 0, 0]),
    ];
  });
  const volume = [
    ...formatSettings('volume.min', problem.volume[0]),
    ...formatSettings('volume.max', problem.volume[1]),
  ];
  const head = [
    `# ${problem.about}`,
    '[problem]',
    `name = ${problem.name}`,
    `robot = ${files.robot}`,
    `world = ${files.world}`,
  ];
  return `${[...head, ...endpoints, ...volume].join('\n')}\n`;
}

const [directory = 'environments'] = process.argv.slice(2);
mkdirSync(`${directory}/meshes`, { recursive: true });
for (const problem of PROBLEMS) {
  const world = `meshes/${problem.name}.obj`;
  const robot = problem.robot[0] === problem.world[0] ? world : `meshes/${problem.name}-robot.obj`;
  writeFileSync(`${directory}/${world}`, toObj(problem.world));
  writeFileSync(`${directory}/${robot}`, toObj(problem.robot));
  writeFileSync(`${directory}/${problem.name}.cfg`, toCfg(problem, { world, robot }));
}
