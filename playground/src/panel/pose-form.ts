// Numeric input fields for the start and the goal. Headings are in degrees.
import type { Pose } from 'roadspan';
import { wrapAngle } from '../../../src/geometry/pose.js';
import type { Endpoint, Endpoints } from '../protocol.js';
import { getElement } from './page.js';
import { parseNumber } from './vehicle-fields.js';

const DEGREE = Math.PI / 180;

export class PoseForm {
  readonly #fields = (['start', 'goal'] as const).flatMap((end) =>
    (['x', 'y', 'theta'] as const).map((key) => ({ end, key, input: getElement<HTMLInputElement>(`${end}-${key}`) })),
  );
  #endpoints: Endpoints | undefined;

  constructor(onEdit: (end: Endpoint, pose: Pose) => void) {
    for (const { end, key, input } of this.#fields) {
      input.addEventListener('change', () => {
        const value = parseNumber(input.value);
        input.ariaInvalid = String(value === undefined);
        this.#showError();
        if (value === undefined || this.#endpoints === undefined) return;
        onEdit(end, { ...this.#endpoints[end], [key]: key === 'theta' ? wrapAngle(value * DEGREE) : value });
      });
    }
  }

  /** Writes only changed values, so that text that is being typed is preserved. */
  showEndpoints(endpoints: Endpoints): void {
    for (const { end, key, input } of this.#fields) {
      const value = endpoints[end][key];
      if (value === this.#endpoints?.[end][key]) continue;
      input.value = String(Number(key === 'theta' ? (value / DEGREE).toFixed(1) : value.toFixed(4)));
      input.ariaInvalid = 'false';
    }
    this.#endpoints = endpoints;
    this.#showError();
  }

  #showError(): void {
    const invalidField = this.#fields.find(({ input }) => input.ariaInvalid === 'true');
    getElement('pose-fault').textContent = invalidField ? `${invalidField.input.ariaLabel} must be a number.` : '';
  }
}
