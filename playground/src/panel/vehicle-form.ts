// The vehicle editor. An invalid value stays in its field, and the last valid vehicle remains in use.
import type { Vehicle } from 'roadspan';
import { getElement, formatSentence } from './page.js';
import { FIELDS, toFormValues, parseVehicleForm, type Field, type FormValues } from './vehicle-fields.js';

type Control = HTMLInputElement | HTMLSelectElement;

export class VehicleForm {
  readonly #controls = new Map(FIELDS.map((field) => [field, createControl(field)]));
  #original!: Vehicle;

  constructor(onEdit: (vehicle: Vehicle) => void) {
    const form = getElement('vehicle-fields');
    form.append(...[...this.#controls.values()].map((control) => control.parentElement!));
    form.addEventListener('change', () => {
      const formValues = this.#readValues();
      let vehicle: Vehicle;
      try {
        vehicle = parseVehicleForm(formValues, this.#original);
      } catch (error) {
        return this.#updateControls(formValues, (error as Error).message);
      }
      this.#updateControls(formValues);
      onEdit(vehicle);
    });
  }

  showVehicle(vehicle: Vehicle | undefined): void {
    getElement('vehicle-editor').hidden = vehicle === undefined;
    if (vehicle === undefined) return;
    this.#original = vehicle;
    const formValues = toFormValues(vehicle);
    for (const [{ name, kind }, control] of this.#controls)
      Object.assign(control, kind === 'flag' ? { checked: formValues[name] === 'true' } : { value: formValues[name] });
    this.#updateControls(formValues);
  }

  #readValues(): FormValues {
    const readControl = ({ kind }: Field, control: Control): string =>
      kind === 'flag' ? String((control as HTMLInputElement).checked) : control.value;
    return Object.fromEntries([...this.#controls].map(([field, control]) => [field.name, readControl(field, control)]));
  }

  #updateControls(formValues: FormValues, errorMessage?: string): void {
    for (const [{ label, isApplicable }, control] of this.#controls) {
      control.parentElement!.hidden = isApplicable?.(formValues) === false;
      control.ariaInvalid = String(errorMessage?.includes(`"${label}"`) ?? false);
    }
    const message = getElement('vehicle-fault');
    message.textContent = errorMessage
      ? `${formatSentence(errorMessage)}. The last valid vehicle is still in use.`
      : '';
    if (errorMessage) message.scrollIntoView({ block: 'nearest' });
  }
}

/** Returns the control, whose parent element is its label. */
function createControl({ name, label, kind, placeholder = '' }: Field): Control {
  const control = document.createElement(typeof kind === 'object' ? 'select' : 'input');
  control.id = `vehicle-${name}`;
  if (typeof kind === 'object') control.append(...Object.entries(kind).map(([value, text]) => new Option(text, value)));
  else if (kind === 'flag') Object.assign(control, { type: 'checkbox' });
  else Object.assign(control, { inputMode: kind ?? 'decimal', placeholder: placeholder, autocomplete: 'off' });
  const wrapper = document.createElement('label');
  wrapper.className = typeof kind === 'string' ? kind : '';
  wrapper.append(...(kind === 'flag' ? [control, label] : [label, control]));
  return control;
}
