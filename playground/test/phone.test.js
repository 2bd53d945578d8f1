// The playground on a phone, by touch.
import { afterAll, expect, it } from 'vitest';
import { openPlayground, PHONE } from './browser.js';
import { warehouse } from './inputs.js';

const { page, errors, waitForResult, toScreenPixel, reloadPage, saveScreenshot, closePlayground } =
  await openPlayground(PHONE);
const screen = await page.context().newCDPSession(page);
afterAll(closePlayground);

/** Each finger goes from its first pixel to its second. */
async function performSwipe(...fingers) {
  const getTouchPoints = (fraction) =>
    fingers.map(([from, to], id) => ({
      id,
      x: from[0] + fraction * (to[0] - from[0]),
      y: from[1] + fraction * (to[1] - from[1]),
    }));
  await screen.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: getTouchPoints(0) });
  for (const fraction of [0.5, 1])
    await screen.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: getTouchPoints(fraction) });
  await screen.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
}

it('fits the screen, and handles drag, tap and pinch gestures', async () => {
  expect(await reloadPage()).toBe('solved');
  await saveScreenshot('phone');
  for (const id of ['stage', 'undo', 'fit', 'drive', 'status']) {
    const { x, y, width, height } = await page.locator(`#${id}`).boundingBox();
    expect([x >= 0, x + width <= 390, y + height <= 844], id).toEqual([true, true, true]);
  }

  await performSwipe([
    await toScreenPixel(warehouse, warehouse.goal),
    await toScreenPixel(warehouse, { x: 9, y: 7.8 }),
  ]);
  await expect.poll(async () => Number(await page.inputValue('#goal-y'))).toBeCloseTo(7.8, 0);
  expect(await waitForResult()).toBe('solved');

  await page.getByText('+ Circle').tap();
  await page.touchscreen.tap(...(await toScreenPixel(warehouse, { x: 15, y: 13.7 })));
  await expect.poll(() => page.isEnabled('#remove')).toBe(true);

  const getPixelsPerMeter = () =>
    page.locator('#scale').evaluate((bar) => bar.offsetWidth / parseFloat(bar.textContent));
  const before = await getPixelsPerMeter();
  const [left, top] = await toScreenPixel(warehouse, { x: 12, y: 2.5 });
  await performSwipe(...[-1, 1].map((side) => [30, 60].map((offset) => [left + side * offset, top])));
  await expect.poll(async () => (await getPixelsPerMeter()) / before).toBeCloseTo(2, 1);
  await waitForResult();
  await saveScreenshot('phone-zoomed');

  await page.tap('#vehicle-editor summary');
  await page.locator('#save-vehicle').scrollIntoViewIfNeeded();
  expect(await page.evaluate(() => globalThis.document.documentElement.scrollWidth)).toBe(390);
  await saveScreenshot('phone-vehicle');
  expect(errors).toEqual([]);
});
