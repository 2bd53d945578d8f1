// The planner controls.
import { plannerInfo, type PlannerName, type Vehicle } from 'roadspan';
import {
  AVAILABLE_PLANNERS,
  getSupportedSpaces,
  getSpannerConfig,
  getUnderlayName,
  type SpaceName,
  type PlannerSelection,
} from '../planner-options.js';
import { roundToPrecision } from '../shapes.js';
import { getElement, page } from './page.js';

const SAMPLE_COUNT_RANGE = [200, 100_000];
/** It needs no preprocessing and supports every vehicle, so it returns a path immediately on any map. */
export const DEFAULT_PLANNER: PlannerName = 'hybrid-astar';

export class PlannerForm {
  readonly #planner = getElement<HTMLSelectElement>('planner');
  readonly #space = getElement<HTMLSelectElement>('space');
  readonly #radius = getElement<HTMLInputElement>('bare-radius');
  readonly #samples = getElement<HTMLInputElement>('samples');
  readonly #stretch = getElement<HTMLInputElement>('stretch');
  #spanner: object | undefined;

  /** `isSliding` is true while a slider moves, so that more changes will follow. */
  constructor(onChange: (isSliding: boolean) => void) {
    for (const family of new Set(AVAILABLE_PLANNERS.map((info) => info.family))) {
      const group = Object.assign(document.createElement('optgroup'), {
        label: `${family[0].toUpperCase()}${family.slice(1)}s`,
      });
      const members = AVAILABLE_PLANNERS.filter((info) => info.family === family);
      // The library's messages refer to a planner by `name`.
      group.append(...members.map(({ name, title }) => new Option(`${title} (${name})`, name)));
      this.#planner.append(group);
    }
    this.selectPlanner(DEFAULT_PLANNER);
    for (const field of [this.#planner, this.#space, this.#radius])
      field.addEventListener('change', () => onChange(false));
    for (const slider of [this.#samples, this.#stretch]) slider.addEventListener('input', () => onChange(true));
  }

  selectPlanner(planner: PlannerName): void {
    this.#planner.value = planner;
  }

  setTurningRadius(radius: number): void {
    this.#radius.valueAsNumber = radius;
  }

  /** Also hides the controls that do not apply to this planner and `vehicle`. */
  readSelection(vehicle: Vehicle | undefined): PlannerSelection {
    const planner = this.#planner.value as PlannerName;
    const { family, summary } = plannerInfo(planner);
    const spaces = getSupportedSpaces(planner);
    for (const option of this.#space.options) option.disabled = !spaces.includes(option.value as SpaceName);
    if (spaces.length > 0 && this.#space.selectedOptions[0].disabled) this.#space.value = spaces[0];
    const space = this.#space.value as SpaceName;
    const underlay = getUnderlayName(planner);
    getElement('planner-summary').textContent = `${summary}.`;
    getElement('bare-controls').hidden = vehicle !== undefined || spaces.length === 0;
    this.#radius.disabled = space === 'r2';
    getElement('roadmap-controls').hidden = family !== 'roadmap';
    page.showExplored.parentElement!.hidden = family !== 'tree';
    page.showGraph.parentElement!.hidden = underlay === undefined;
    getElement('graph-name').textContent = underlay ?? '';

    const spanner = getSpannerConfig({ vehicle, space });
    const [min, max] = spanner.range;
    if (spanner !== this.#spanner)
      this.#stretch.valueAsNumber = Math.log(spanner.defaultStretch / min) / Math.log(max / min);
    this.#spanner = spanner;
    const sliders = {
      samples: readSlider(this.#samples, SAMPLE_COUNT_RANGE),
      stretch: readSlider(this.#stretch, spanner.range),
    };
    return { planner, vehicle, space, turningRadius: Number(this.#radius.value), ...sliders };
  }
}

/** Returns the value of a logarithmic slider, and displays it beside the slider. */
function readSlider({ id, valueAsNumber }: HTMLInputElement, [min, max]: readonly number[]): number {
  const value = roundToPrecision(min * (max / min) ** valueAsNumber);
  getElement(`${id}-value`).textContent = value.toLocaleString('en-US');
  return value;
}
