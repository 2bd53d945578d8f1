// The built playground in headless Chromium, for its tests and its benchmark.
import { Buffer } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { preview } from 'vite';

const CHROMIUM_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };
/** The page's padding around a fitted world, in pixels. */
const MARGINS = { top: 54, bottom: 32, side: 16 };

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = process.env.PATH.split(delimiter).flatMap((directory) => names.map((name) => join(directory, name)));
  const found = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (found === undefined) throw new Error('Chromium is not on the PATH; install it, or set CHROMIUM to its program');
  return found;
}

/** Serves playground/dist, which must have been built. */
export async function openPlayground(device = DESKTOP) {
  const server = await preview({ root: 'playground', logLevel: 'error', preview: { host: '127.0.0.1', port: 0 } });
  const browser = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_FLAGS });
  const page = await browser.newPage(device);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.setDefaultTimeout(60_000);

  const waitForPaint = () =>
    page.evaluate(() => new Promise((done) => globalThis.requestAnimationFrame(() => setTimeout(done))));

  /** Waits for the result of the last change, and returns the page's state. */
  async function waitForResult() {
    const state = await page.waitForFunction(
      () => /^(solved|failed|stopped)$/.exec(globalThis.document.body.dataset.state)?.[0],
    );
    await waitForPaint();
    return state.jsonValue();
  }

  /** Returns the screen position of a point in a fitted world whose y axis points up. */
  async function toScreenPixel({ bounds: { minX, minY, maxX, maxY } }, { x, y }) {
    const { top, bottom, side } = MARGINS;
    const box = await page.locator('#stage').boundingBox();
    const scale = Math.min((box.width - 2 * side) / (maxX - minX), (box.height - top - bottom) / (maxY - minY));
    return [
      box.x + box.width / 2 + scale * (x - (minX + maxX) / 2),
      box.y + (box.height + top - bottom) / 2 - scale * (y - (minY + maxY) / 2),
    ];
  }

  async function downloadFile(button) {
    const [download] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
    return readFileSync(await download.path());
  }

  return {
    page,
    errors,
    waitForResult,
    toScreenPixel,
    downloadFile,
    async dragMouse(from, to) {
      await page.mouse.move(...from);
      await page.mouse.down();
      await page.mouse.move(...to);
      await page.mouse.up();
    },
    async reloadPage() {
      await page.goto(server.resolvedUrls.local[0]);
      return waitForResult();
    },
    async selectValue(id, value) {
      await page.selectOption(`#${id}`, value);
      return waitForResult();
    },
    async enterText(id, text) {
      await page.fill(`#${id}`, String(text));
      await page.press(`#${id}`, 'Enter');
      return waitForResult();
    },
    /** `files` maps names to texts or bytes. */
    async dropFiles(files) {
      const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')]);
      const dataTransfer = await page.evaluateHandle((list) => {
        const transfer = new globalThis.DataTransfer();
        for (const [name, text] of list) {
          const bytes = Uint8Array.from(globalThis.atob(text), (letter) => letter.charCodeAt(0));
          transfer.items.add(new globalThis.File([bytes], name));
        }
        return transfer;
      }, encoded);
      await page.dispatchEvent('#stage', 'drop', { dataTransfer });
    },
    async captureCanvas(id) {
      await waitForPaint();
      return page.locator(`#${id}`).evaluate((canvas) => canvas.toDataURL());
    },
    saveScreenshot: (name, options) => page.screenshot({ path: `out/playground/${name}.png`, ...options }),
    closePlayground: () => Promise.all([browser.close(), server.close()]),
  };
}
