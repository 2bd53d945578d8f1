// Speed and steering against time, with a cursor.
import { ticks } from 'd3-array';
import { computeEnclosingTicks, createLinearScale } from '../../../src/render/svg/scale.js';
import { COLORS } from '../colors.js';
import type { MotionSample } from '../protocol.js';
import { getElement } from './page.js';

const INSET = { left: 36, right: 10, top: 8, bottom: 18 };
const MAX_POINTS = 800;
const DEGREES_PER_RADIAN = 180 / Math.PI;

interface Quantity {
  readonly title: string;
  readonly unit: string;
  readonly decimals: number;
  getValue(sample: MotionSample): number;
}

export class Plots {
  readonly #figures = [getElement('speed-plot'), getElement('steering-plot')];
  #quantities: Quantity[] = [];
  #samples: readonly MotionSample[] = [];
  #planned: readonly MotionSample[] = [];
  #duration = 0;
  #cursor: MotionSample | undefined;

  /** `onSeek` gets the time that the user points at. */
  constructor(onSeek: (time: number) => void) {
    for (const figure of this.#figures) {
      const svg = figure.querySelector('svg')!;
      const handlePointer = ({ buttons, clientX }: PointerEvent): void => {
        const { left, width } = svg.getBoundingClientRect();
        const fraction = (clientX - left - INSET.left) / (width - INSET.left - INSET.right);
        if (buttons === 1) onSeek(Math.max(0, Math.min(1, fraction)) * this.#duration);
      };
      svg.addEventListener('pointerdown', handlePointer);
      svg.addEventListener('pointermove', handlePointer);
    }
    new ResizeObserver(() => this.#drawPlots()).observe(this.#figures[0]);
  }

  /** `planned` is drawn faintly behind. */
  showSamples(samples: readonly MotionSample[], unit: string, planned: readonly MotionSample[] = []): void {
    this.#samples = samples;
    this.#planned = planned;
    this.#duration = Math.max(planned.at(-1)?.t ?? 0, samples.at(-1)?.t ?? 0);
    this.#quantities = [
      { title: 'Speed', unit: `${unit}/s`, decimals: 2, getValue: ({ v }) => v },
      samples[0] && samples[0].steering === undefined
        ? { title: 'Turn rate', unit: '°/s', decimals: 0, getValue: ({ omega }) => omega * DEGREES_PER_RADIAN }
        : { title: 'Steering', unit: '°', decimals: 0, getValue: ({ steering }) => steering! * DEGREES_PER_RADIAN },
    ];
    this.#drawPlots();
  }

  showCursor(sample: MotionSample | undefined): void {
    this.#cursor = sample;
    this.#quantities.forEach(({ getValue, decimals }, index) => {
      const figure = this.#figures[index];
      const { clientWidth } = figure.querySelector('svg')!;
      const cursor = figure.querySelector('.cursor');
      cursor?.setAttribute(
        'd',
        sample ? `M${this.#toPixelX(sample.t, clientWidth)} ${INSET.top}V${cursor.getAttribute('data-bottom')}` : '',
      );
      figure.querySelector('.reading')!.textContent = sample
        ? `${Number(getValue(sample).toFixed(decimals)) + 0} at ${sample.t.toFixed(1)} s`
        : '';
    });
  }

  #toPixelX(time: number, width: number): number {
    return INSET.left + ((width - INSET.left - INSET.right) * time) / this.#duration;
  }

  #drawPlots(): void {
    this.#quantities.forEach((quantity, index) => {
      const figure = this.#figures[index];
      const svg = figure.querySelector('svg')!;
      figure.querySelector('.title')!.textContent = `${quantity.title} (${quantity.unit})`;
      // No value here is user input, so the markup needs no escaping.
      svg.innerHTML = this.#duration > 0 ? this.#renderMarkup(quantity, svg.clientWidth, svg.clientHeight) : '';
    });
    this.showCursor(this.#cursor);
  }

  #renderMarkup({ getValue }: Quantity, width: number, height: number): string {
    const [planned, driven] = [this.#planned, this.#samples].map(downsamplePoints);
    const values = [...planned, ...driven].map(getValue);
    const low = Math.min(0, ...values);
    const high = Math.max(low + 1e-2, 0, ...values);
    // The padding keeps a slight overshoot from adding a level.
    const padding = 0.01 * (high - low);
    const levels = computeEnclosingTicks(Math.min(0, low + padding), Math.max(0, high - padding), 2);
    const times = ticks(0, this.#duration, Math.max(1, width / 70));
    const bottom = height - INSET.bottom;
    const toPixelX = (time: number): number => this.#toPixelX(time, width);
    const toPixelY = createLinearScale(levels, bottom, INSET.top);
    const renderPolyline = (samples: readonly MotionSample[], color: string): string =>
      `<polyline fill="none" stroke="${color}" stroke-width="1.8" stroke-linejoin="round" points="${samples.map((sample) => `${toPixelX(sample.t).toFixed(1)},${toPixelY(getValue(sample)).toFixed(1)}`).join(' ')}"/>`;
    return [
      ...levels.map(
        (level) =>
          `<path d="M${INSET.left} ${toPixelY(level)}H${width - INSET.right}" stroke="${level === 0 ? '#aab3bf' : COLORS.gridLine}"/>` +
          `<text x="${INSET.left - 5}" y="${toPixelY(level) + 3.5}" text-anchor="end">${level}</text>`,
      ),
      ...times.map(
        (time) =>
          `<text x="${toPixelX(time)}" y="${height - 4}" text-anchor="middle">${time}${time === 0 ? ' s' : ''}</text>`,
      ),
      renderPolyline(planned, COLORS.unknown),
      renderPolyline(driven, COLORS.accent),
      `<path class="cursor" data-bottom="${bottom}" stroke="${COLORS.goal}" stroke-width="1.5"/>`,
    ].join('');
  }
}

function downsamplePoints(samples: readonly MotionSample[]): MotionSample[] {
  const stride = Math.ceil(samples.length / MAX_POINTS);
  return samples.filter((_, index) => index % stride === 0 || index === samples.length - 1);
}
