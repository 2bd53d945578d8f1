// Checks the readers and the writer of control sets against the files that SBPL and Nav2 publish.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { controlSetToMprim } from '../../src/io/control-sets/mprim-writer.js';
import { parseControlSet } from '../../src/io/control-sets/parse-control-set.js';
import { sumSegmentLengths, poseAlong } from '../../src/geometry/segment.js';
import type { ControlSet, Primitive } from '../../src/planners/lattice/control-sets/control-set.js';
import { validateControlSet } from '../../src/planners/lattice/control-sets/validation.js';
import { getMoveKey, computeMinRadius } from '../../src/planners/lattice/control-sets/primitive.js';
import { loadControlSet } from '../../src/node/load-control-set.js';

/** It lists 15 headings and uses 16. */
const BROKEN_LATTICE = 'test.json';

export async function checkControlSets(data: string): Promise<string> {
  const listFiles = (directory: string): string[] =>
    readdirSync(directory)
      .filter((name) => /\.(mprim|json)$/.test(name) && name !== BROKEN_LATTICE)
      .map((name) => join(directory, name));
  const [sbpl, nav2] = [listFiles(join(data, 'sbpl', 'mprim')), listFiles(join(data, 'nav2'))];
  assert.ok(sbpl.length > 0 && nav2.length > 0);
  let count = 0;
  for (const file of [...sbpl, ...nav2]) {
    const isNav2 = nav2.includes(file);
    const set = await loadControlSet(file);
    const listed = (isNav2 ? parseNav2Poses : parseMprimPoses)(readFileSync(file, 'utf8'));
    assert.equal(set.primitives.length, listed.length, file);
    set.primitives.forEach((primitive, index) => checkShape(primitive, listed[index], `${file}, primitive ${index}`));
    checkWhole(isNav2 ? await loadControlSet(file, { reverse: true }) : set, file);
    count += listed.length;
  }
  await assert.rejects(loadControlSet(join(data, 'nav2', BROKEN_LATTICE)), {
    code: 'invalid-file',
    message: /lists 15 headings, but the primitives use 16/,
  });
  return `${count} primitives in ${sbpl.length + nav2.length} files follow their poses, and survive being written`;
}

function parseNav2Poses(text: string): number[][][] {
  return (JSON.parse(text) as { primitives: { poses: number[][] }[] }).primitives.map(({ poses }) => poses);
}

function parseMprimPoses(text: string): number[][][] {
  return [...text.matchAll(/intermediateposes: \d+\s+([^p]+)/g)].map(([, rows]) =>
    rows
      .trim()
      .split('\n')
      .map((row) => row.trim().split(/\s+/).map(Number)),
  );
}

function checkShape({ segments }: Primitive, poses: number[][], where: string): void {
  const fine = segments.flatMap((segment) => {
    const steps = Math.ceil(segment.length / 2e-4 + Math.abs(segment.rotation) / 1e-3);
    return Array.from({ length: steps + 1 }, (_, step) => poseAlong(segment, step / steps));
  });
  // Some of SBPL's curves do not reach their end heading, so the end state replaces the last pose.
  for (const [x, y, theta] of poses.slice(0, -1)) {
    const isOnIt = fine.some(
      (pose) =>
        Math.abs(pose.x - x) < 4e-4 && Math.abs(pose.y - y) < 4e-4 && Math.cos(pose.theta - theta) > Math.cos(5e-3),
    );
    assert.ok(isOnIt, `${where} passes through ${x}, ${y}, ${theta}`);
  }
  assert.equal(new Set(segments.map(({ direction }) => direction)).size, 1, `${where} has no cusp`);
}

function checkWhole(set: ControlSet, file: string): void {
  validateControlSet(set, file);
  const radius = computeMinRadius(set.primitives.flatMap(({ segments }) => segments));
  assert.ok(radius >= (set.turningRadius ?? 0) * (1 - 1e-6), `${file} has an arc of radius ${radius}`);
  const reparsed = parseControlSet(controlSetToMprim(set));
  assert.deepEqual(reparsed.primitives.map(getMoveKey), set.primitives.map(getMoveKey), file);
  for (const [index, { segments }] of reparsed.primitives.entries()) {
    assert.ok(
      Math.abs(sumSegmentLengths(segments) - sumSegmentLengths(set.primitives[index].segments)) < 1e-4,
      `${file}, primitive ${index} keeps its length`,
    );
  }
}
