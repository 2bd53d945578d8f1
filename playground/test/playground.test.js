// End-to-end tests of the playground on a desktop. Screenshots go to out/playground.
import { checkPath, parsePaths, parseVehicle } from 'roadspan';
import { afterAll, afterEach, beforeEach, describe, expect, it } from 'vitest';
import { openPlayground } from './browser.js';
import { forklift, track, warehouse, parseRosMap } from './inputs.js';

const {
  page,
  errors,
  waitForResult,
  toScreenPixel,
  downloadFile,
  dragMouse,
  reloadPage,
  selectValue,
  enterText,
  dropFiles,
  captureCanvas,
  saveScreenshot,
  closePlayground,
} = await openPlayground();
const expectText = (id) => expect.poll(() => page.textContent(`#${id}`));
const toWarehousePixel = (x, y) => toScreenPixel(warehouse, { x, y });
const readValues = (...ids) => Promise.all(ids.map(async (id) => Number(await page.inputValue(`#${id}`))));

async function downloadPoses(format = 'csv') {
  await page.selectOption('#format', format);
  return parsePaths(await downloadFile('#download'))[0];
}

async function selectRoadmapWithoutVehicle(space) {
  await selectValue('vehicle', 'none');
  await selectValue('space', 'reeds-shepp');
  await selectValue('planner', 'rrt-connect');
  await selectValue('space', space);
  return selectValue('planner', 'prm');
}

async function expectToggle(box, canvas) {
  const shown = await captureCanvas(canvas);
  await page.uncheck(`#${box}`);
  expect((await captureCanvas(canvas)).length).toBeLessThan(shown.length);
  await page.check(`#${box}`);
}

beforeEach(async () => expect(await reloadPage()).toBe('solved'));
afterEach(() => expect(errors).toEqual([]));
afterAll(closePlayground);

describe('planning', () => {
  it("opens on a forklift's path, which can be downloaded in every format", async () => {
    for (const format of ['csv', 'json', 'ros1', 'ros2']) {
      const poses = await downloadPoses(format);
      expect(checkPath(warehouse, poses, { vehicle: forklift }).ok).toBe(true);
      expect(poses.at(-1)).toMatchObject({ x: warehouse.goal.x, y: warehouse.goal.y });
    }
    await saveScreenshot('forklift');
  });

  it('shows the search trees, and the path before post-processing', async () => {
    await expectToggle('show-explored', 'search');
    await expectToggle('show-rough', 'overlay');
    expect(await selectValue('planner', 'rrt-connect')).toBe('solved');
    await expectToggle('show-explored', 'search');
    await saveScreenshot('rrt-connect');
  });

  it('finds a collision-free path with each planner family, and draws its graph', async () => {
    await selectValue('vehicle', 'none');
    for (const planner of ['prm', 'lattice-scsg', 'lattice', 'hub-labels', 'ssg', 'convex-ch', 'astar']) {
      expect(await selectValue('planner', planner)).toBe('solved');
      const constraints = planner === 'prm' ? { turningRadius: 0.9, reverse: false } : {};
      expect(checkPath(warehouse, await downloadPoses(), constraints).ok, planner).toBe(true);
      if (planner !== 'lattice' && planner !== 'astar') await expectToggle('show-graph', 'floor');
    }
  });

  it('solves the query of every world, and shows the zone legend', async () => {
    for (const name of ['Car park', 'Bug trap', 'Narrow passage', 'Warehouse with zones']) {
      expect(await page.textContent('#zone-legend')).toBe('');
      expect(await selectValue('world', name), name).toBe('solved');
      await saveScreenshot(name.toLowerCase().replaceAll(' ', '-'));
    }
    expect(await page.textContent('#zone-legend')).toBe('keepout50% speed');
  });

  it('sparsifies the roadmap as the stretch grows, and cancels a long build', async () => {
    await selectRoadmapWithoutVehicle('r2');
    const metrics = [];
    for (const position of ['0.05', '0.8']) {
      await page.fill('#stretch', position);
      await waitForResult();
      await expectText('density').toMatch(/of edges/);
      const edges = Number(/([\d,]+) edges/.exec(await page.textContent('#built'))[1].replaceAll(',', ''));
      metrics.push({ edges, share: parseFloat(await page.textContent('#density')) });
    }
    await saveScreenshot('roadmap');
    const [dense, sparse] = metrics;
    expect(sparse.edges).toBeLessThan(dense.edges / 2);
    expect(sparse.edges / sparse.share / (dense.edges / dense.share)).toBeCloseTo(1, 1);

    await selectValue('space', 'dubins');
    await page.fill('#samples', '1');
    await expectText('phase').toBe('connecting samples');
    await page.click('#cancel');
    expect([await waitForResult(), await page.textContent('#status')]).toEqual(['stopped', 'The build was cancelled']);
    await page.fill('#samples', '0.35');
    expect(await waitForResult()).toBe('solved');
  });
});

describe('the vehicle', () => {
  it('is editable, and keeps its values after an invalid value or a planner error', async () => {
    await page.click('#vehicle-editor summary');
    expect(await enterText('vehicle-turningRadius', 1.6)).toBe('solved');
    const wide = await downloadPoses();
    expect(checkPath(warehouse, wide, { vehicle: { ...forklift, turningRadius: 1.6 } }).ok).toBe(true);
    for (const [field, invalid, valid, message] of [
      ['width', 'wide', 0.9, /"Width" must be a number/],
      ['maxSpeed', -1, 1.5, /"Top speed" must be/],
      ['wheelbase', '', 1, /"Steering rate", so it needs "Wheelbase"/],
    ]) {
      await enterText(`vehicle-${field}`, invalid);
      expect(await page.textContent('#vehicle-fault')).toMatch(message);
      expect(await page.getAttribute(`#vehicle-${field}`, 'aria-invalid')).toBe('true');
      expect(await page.isEnabled('#download')).toBe(true);
      if (field === 'maxSpeed') await saveScreenshot('bad-value');
      await enterText(`vehicle-${field}`, valid);
    }
    expect(await selectValue('planner', 'astar')).toBe('stopped');
    expect(await page.textContent('#status')).toMatch(/cannot plan for a vehicle whose "drive" is car/);
    await saveScreenshot('refused');
    await selectValue('vehicle-shape', 'disc');
    expect(await selectValue('vehicle-drive', 'differential')).toBe('solved');
    expect(await page.textContent('#steering-plot .title')).toMatch(/Turn rate/);
    await selectValue('vehicle-drive', 'car');
    await selectValue('vehicle-shape', 'box');
    await selectValue('planner', 'hybrid-astar');
    expect(await downloadPoses()).toEqual(wide);
    expect(parseVehicle(await downloadFile('#save-vehicle'))).toMatchObject({
      turningRadius: 1.6,
      maxSteeringRate: 0.5,
    });
    await selectValue('vehicle', 'Forklift');
    expect(await readValues('vehicle-turningRadius')).toEqual([1.2]);
  });
});

describe('the stage', () => {
  it('accepts dragged and typed poses, and reports a blocked one', async () => {
    const target = await toWarehousePixel(3, 1.4);
    await dragMouse(await toWarehousePixel(1.5, 1.5), target);
    await dragMouse([target[0] + 38, target[1]], [target[0], target[1] - 80]);
    await waitForResult();
    expect(await readValues('start-x', 'start-y')).toEqual([expect.closeTo(3, 1), expect.closeTo(1.4, 1)]);
    await enterText('goal-theta', 0);
    await enterText('goal-x', '14,5');
    const poses = await downloadPoses();
    expect(poses[0]).toMatchObject({ x: expect.closeTo(3, 1), theta: expect.closeTo(Math.PI / 2, 1) });
    expect(poses.at(-1)).toMatchObject({ x: 14.5, y: 10.6, theta: 0 });
    expect(await enterText('goal-y', 'north')).toBe('solved');
    expect(await page.textContent('#pose-fault')).toBe("The goal's y must be a number.");
    expect(await enterText('goal-y', 12)).toBe('failed');
    expect(await page.textContent('#status')).toMatch(/touches an obstacle/);
    expect(await page.isDisabled('#download')).toBe(true);
  });

  it('zooms about the pointer, pans and fits', async () => {
    const [left, top] = (await toWarehousePixel(12, 2)).map(Math.round);
    const readCoordinates = async (right) => {
      await page.mouse.move(left + right, top);
      return (await page.textContent('#coordinates')).match(/-?[\d.]+/g).map(Number);
    };
    const expectCloseTo = (...values) => values.map((value) => expect.closeTo(value, 1));
    const [fitted, [offsetX]] = [await captureCanvas('floor'), await readCoordinates(100)];
    expect(await readCoordinates(0)).toEqual(expectCloseTo(12, 2));
    await page.mouse.wheel(0, -350);
    await expectText('scale').toBe('1 m');
    expect(await readCoordinates(100)).toEqual(expectCloseTo((12 + offsetX) / 2, 2));
    expect((await page.locator('#scale').boundingBox()).width).toBeCloseTo(200 / (offsetX - 12), -1);
    await dragMouse([left, top], [left - 150, top]);
    expect(await readCoordinates(-150)).toEqual(expectCloseTo(12, 2));
    await page.click('#fit');
    await expect.poll(() => captureCanvas('floor')).toBe(fitted);
  });

  it.each(['Box', 'Circle'])('repairs the planner as a %s is drawn, moved, restored and removed', async (shape) => {
    await selectRoadmapWithoutVehicle('r2');
    const before = await downloadPoses();
    const { x, y } = before[before.length >> 1];
    const isClear = async () => {
      expect(await waitForResult()).toBe('solved');
      return checkPath(warehouse, await downloadPoses(), { obstacles: [{ circle: [x, y], radius: 0.2 }] }).free;
    };
    const offset = shape === 'Box' ? 0.25 : 0;
    await page.getByText(`+ ${shape}`).click();
    await dragMouse(await toWarehousePixel(x - offset, y - offset), await toWarehousePixel(x + 0.25, y + 0.25));
    expect(await isClear()).toBe(true);
    expect(await page.textContent('#built')).toMatch(/repaired/);
    await dragMouse(await toWarehousePixel(x, y), await toWarehousePixel(-1.5, 5));
    expect(await isClear()).toBe(false);
    await page.click('#undo');
    expect(await isClear()).toBe(true);
    await page.mouse.click(...(await toWarehousePixel(x, y)));
    await page.click('#remove');
    expect(await isClear()).toBe(false);
  });

  it('supports keyboard input', async () => {
    await page.focus('#overlay');
    for (const key of ['Enter', 'ArrowUp', '[', '+']) await page.keyboard.press(key);
    expect(await waitForResult()).toBe('solved');
    expect(await readValues('start-x', 'start-y', 'start-theta')).toEqual([1.5, expect.closeTo(1.62, 1), 5]);
    await page.locator('[name=tool][value=box]').press('Space');
    await page.press('#overlay', 'Enter');
    expect(await page.isEnabled('#remove')).toBe(true);
    await page.keyboard.press('Delete');
    expect(await page.isEnabled('#remove')).toBe(false);
  });
});

describe('motion', () => {
  it('plays with a cursor on the plots, and seeks on a click', async () => {
    const staticImage = await captureCanvas('overlay');
    const box = await page.locator('#speed-plot svg').boundingBox();
    await page.mouse.click(box.x + box.width * 0.6, box.y + 30);
    expect(await page.textContent('#speed-plot .reading')).toMatch(/^1\.\d+ at 1\d\.\d s$/);
    expect(await captureCanvas('overlay')).not.toBe(staticImage);
    await saveScreenshot('playing');
    await page.mouse.click(box.x + box.width - 20, box.y + 30);
    await page.click('#play');
    await expectText('speed-plot .reading').toBe('');
    expect([await page.textContent('#play'), await captureCanvas('overlay')]).toEqual(['Play', staticImage]);
  });

  it('replans when an obstacle is dragged into the path, and follows a moved goal', async () => {
    const poses = await downloadPoses();
    const { x, y } = poses[Math.floor(0.75 * poses.length)];
    await page.getByText('+ Box').click();
    await page.mouse.click(...(await toWarehousePixel(15, 2)));
    await waitForResult();
    await page.click('#drive');
    await expectText('status').toMatch(/^Driving.*goal\.$/);
    await dragMouse(await toWarehousePixel(15, 2), await toWarehousePixel(x, y));
    await expectText('status').toMatch(/planned again/);
    await saveScreenshot('driving');
    await page.click('#drive');
    expect(await waitForResult()).toBe('solved');

    await enterText('goal-theta', 0);
    await enterText('goal-y', 1.5);
    await enterText('goal-x', 2);
    await page.click('#drive');
    await expectText('status').toMatch(/^Arrived/);
    const arrival = await page.textContent('#status');
    await dragMouse(await toWarehousePixel(2, 1.5), await toWarehousePixel(2.6, 1.5));
    await expectText('status').toSatisfy((status) => status.startsWith('Arrived') && status !== arrival);
  });
});

describe('dropped files', () => {
  it("import a map's image and then its YAML, and open on the track regardless of the previous selection", async () => {
    await selectValue('vehicle', 'Passenger car');
    await selectValue('planner', 'astar');
    await dropFiles(track.image);
    await expectText('notes').toMatch(/Waiting for the .yaml file of track.pgm/);
    await dropFiles(track.yaml);
    await expect.poll(() => page.inputValue('#world')).toBe('track.yaml');
    expect(await waitForResult()).toBe('solved');
    expect(await page.textContent('#notes')).toMatch(/^No route was found here for Passenger car/);
    const poses = await downloadPoses();
    expect(checkPath(parseRosMap(track), poses).free).toBe(true);
    expect(poses.every(({ x, y }) => Math.abs(Math.hypot(x, y) - 8) < 1)).toBe(true);
    await saveScreenshot('track');
  });

  it('import a vehicle, and report an invalid file', async () => {
    await dropFiles({ 'cart.json': '{ "drive": "car", "radius": 0.3 }' });
    await expectText('notes').toMatch(/cart\.json.*needs "turningRadius"/);
    expect(await page.inputValue('#vehicle')).toBe('Forklift');
    await dropFiles({ 'cart.json': '{ "drive": "omni", "radius": 0.3 }' });
    await expectText('vehicle-summary').toMatch(/^Omni drive, radius 0.3/);
    expect(await waitForResult()).toBe('solved');
  });
});
