import { expect, it } from 'vitest';
import { dubinsPath, pathThrough, renderSvg } from '../../src/index.js';
import { createPose, createRectangle, createBoxWorld } from '../support/vehicles.js';

it("outlines a vehicle's shape along a path, unless `robot` is also given", () => {
  const footprint = createRectangle(1, 0.5);
  const vehicle = { drive: 'omni', footprint };
  const renderPath = (options) =>
    renderSvg(createBoxWorld(8, 4), { paths: [dubinsPath(createPose(1, 2), createPose(7, 2), 1)], ...options });
  expect(renderPath({ vehicle })).toBe(renderPath({ robot: { footprint } }));
  expect(renderPath({ vehicle })).not.toBe(renderPath({}));
  expect(renderPath({ vehicle, robot: { radius: 0.2 } })).toBe(renderPath({ robot: { radius: 0.2 } }));
});

it('numbers the via points', () => {
  const svg = renderSvg(createBoxWorld(8, 4), { via: [createPose(2, 2), createPose(6, 2)] });
  const markers = [...svg.matchAll(/class="via" transform="translate\((\S+) [^]*?>(\d)<\/text>/g)];
  expect(markers.map(([, , number]) => number)).toEqual(['1', '2']);
  expect(markers[1][1] / markers[0][1]).toBeCloseTo(3, 2);
});

it('outlines the robot at each cusp', () => {
  const paths = [pathThrough([createPose(1, 2), createPose(6.3, 2), createPose(4, 2)])];
  const svg = renderSvg(createBoxWorld(8, 4), { paths, robot: { radius: 0.5 } });
  const [, x, y] = /class="cusp" transform="translate\((\S+) (\S+)\)/.exec(svg);
  expect(svg).toContain(`<circle cx="${x}" cy="${y}"`);
});

it('suggests pathThrough if given poses instead of a path', () => {
  const poses = [createPose(1, 2), createPose(7, 2)];
  for (const paths of [poses, [poses]])
    expect(() => renderSvg(createBoxWorld(8, 4), { paths })).toThrow('pathThrough(poses)');
});
