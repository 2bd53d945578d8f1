// A chart of retained edges against stretch. It is measured in a separate worker, so drags never wait for it.
import { WorkerClient } from '../worker-client.js';
import type { Density, PlannerConfig } from '../protocol.js';
import { COLORS } from '../colors.js';

const PLOT = { left: 34, right: 272, top: 22, bottom: 120 };
const SWEEP_POINTS = 8;

export class DensityChart {
  readonly #workerClient: WorkerClient;
  #measured: Density[] = [];
  #sweptConfig: PlannerConfig | undefined;
  #range: readonly number[] = [1, 2];
  #stretch = 1;

  constructor(
    private readonly svg: SVGSVGElement,
    onError: (message: string) => void,
  ) {
    this.#workerClient = new WorkerClient(onError);
  }

  /** Marks the stretch of `config`. If any other setting has changed, the whole curve is measured again. */
  showConfig(config: PlannerConfig, [min, max]: readonly number[]): void {
    this.#stretch = config.options.stretch as number;
    const serializeSettings = ({ options, obstacles }: PlannerConfig): string =>
      JSON.stringify([{ ...options, stretch: 0 }, obstacles]);
    if (
      this.#sweptConfig?.world !== config.world ||
      serializeSettings(this.#sweptConfig) !== serializeSettings(config)
    ) {
      this.stopMeasuring();
      this.#sweptConfig = config;
      this.#range = [min, max];
      const sweep = Array.from({ length: SWEEP_POINTS }, (_, step) => min * (max / min) ** (step / (SWEEP_POINTS - 1)));
      this.#measureDensities(config, [...new Set([this.#stretch, ...sweep])]);
    } else if (!this.#measured.some(({ stretch }) => stretch === this.#stretch)) {
      this.#measureDensities(config, [this.#stretch]);
    }
    this.#drawChart();
  }

  stopMeasuring(): void {
    this.#workerClient.cancelCalls();
    this.#measured = [];
    this.#sweptConfig = undefined;
  }

  #measureDensities(config: PlannerConfig, stretches: readonly number[]): void {
    this.#workerClient.callLatest('measure', { ...config, stretches }, (densities) => {
      this.#measured = [...this.#measured, ...densities].sort((a, b) => a.stretch - b.stretch);
      this.#drawChart();
    });
  }

  #drawChart(): void {
    const [min, max] = this.#range;
    const toPixelX = (stretch: number): number =>
      PLOT.left + ((PLOT.right - PLOT.left) * Math.log(stretch / min)) / Math.log(max / min);
    const toPixelY = (ratio: number): number => PLOT.bottom - (PLOT.bottom - PLOT.top) * ratio;
    const formatLabel = (left: number, top: number, anchor: string, content: string): string =>
      `<text x="${left}" y="${top}" text-anchor="${anchor}">${content}</text>`;
    const current = this.#measured.find(({ stretch }) => stretch === this.#stretch);
    const headline = current
      ? `${(100 * current.edgeShare).toFixed(1)}% of edges kept, paths ${(100 * (current.meanStretch - 1)).toFixed(1)}% longer`
      : 'measuring…';
    // No value here is user input, so the markup needs no escaping.
    this.svg.innerHTML = [
      `<text id="density" x="0" y="11" font-size="12" fill="${COLORS.path}">${headline}</text>`,
      ...[0, 0.5, 1].map(
        (ratio) =>
          `<path d="M${PLOT.left} ${toPixelY(ratio)}H${PLOT.right}" stroke="#e0e5ea"/>${formatLabel(PLOT.left - 4, toPixelY(ratio) + 3, 'end', `${100 * ratio}%`)}`,
      ),
      ...[1, 1.5, 2, 3, 4, 6, 10, 16]
        .filter((tick) => tick <= max)
        .map((tick) => formatLabel(toPixelX(tick), PLOT.bottom + 13, 'middle', String(tick))),
      formatLabel((PLOT.left + PLOT.right) / 2, PLOT.bottom + 27, 'middle', 'guaranteed stretch'),
      `<path d="M${toPixelX(this.#stretch)} ${PLOT.top}V${PLOT.bottom}" stroke="${COLORS.goal}" stroke-dasharray="3 3"/>`,
      `<polyline fill="none" stroke="${COLORS.accent}" stroke-width="2" points="${this.#measured.map(({ stretch, edgeShare }) => `${toPixelX(stretch)},${toPixelY(edgeShare)}`).join(' ')}"/>`,
      current
        ? `<circle cx="${toPixelX(current.stretch)}" cy="${toPixelY(current.edgeShare)}" r="4.5" fill="${COLORS.goal}"/>`
        : '',
    ].join('');
  }
}
