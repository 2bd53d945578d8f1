// The vehicle menu. An edit creates a copy, so the original stays available.
import type { Vehicle } from 'roadspan';
import { computeRobotBox, roundToPrecision } from '../shapes.js';
import { VEHICLES } from '../worlds.js';
import { saveFile } from './download.js';
import { getElement } from './page.js';
import { VehicleForm } from './vehicle-form.js';

export const FITTED_VEHICLE_NAME = 'Made to fit this world';
const NONE = 'none';
const EDITED_SUFFIX = ' (edited)';

export class VehicleMenu {
  /** The vehicle that the user last selected, dropped or edited. It stays selected in each world that it fits in. */
  preferredName: string | undefined;
  readonly #vehicles = new Map<string, Vehicle>();
  readonly #menu = getElement<HTMLSelectElement>('vehicle');
  readonly #form: VehicleForm;

  constructor(onChange: () => void) {
    this.#menu.append(new Option('None: a bare shape', NONE));
    for (const [name, vehicle] of VEHICLES) this.addVehicle(name, vehicle);
    const commitSelection = (): void => {
      this.preferredName = this.name === FITTED_VEHICLE_NAME ? undefined : this.name;
      onChange();
    };
    this.#form = new VehicleForm((vehicle) => {
      const name =
        this.#menu.value.replace(EDITED_SUFFIX, '').replace(FITTED_VEHICLE_NAME, 'Made to fit') + EDITED_SUFFIX;
      this.addVehicle(name, vehicle);
      this.#menu.value = name;
      this.#showSummary();
      commitSelection();
    });
    this.#menu.addEventListener('change', () => {
      this.selectVehicle(this.name);
      commitSelection();
    });
    getElement('save-vehicle').addEventListener('click', () =>
      saveFile('vehicle.json', `${JSON.stringify(this.vehicle, null, 2)}\n`),
    );
  }

  /** Undefined if no vehicle is selected. */
  get name(): string | undefined {
    return this.#menu.value === NONE ? undefined : this.#menu.value;
  }

  get vehicle(): Vehicle | undefined {
    return this.getVehicle(this.#menu.value);
  }

  getVehicle(name: string): Vehicle | undefined {
    return this.#vehicles.get(name);
  }

  addVehicle(name: string, vehicle: Vehicle): void {
    if (!this.#vehicles.has(name)) this.#menu.lastElementChild!.before(new Option(name, name));
    this.#vehicles.set(name, vehicle);
  }

  selectVehicle(name: string | undefined): void {
    this.#menu.value = name ?? NONE;
    this.#form.showVehicle(this.vehicle);
    this.#showSummary();
  }

  #showSummary(): void {
    getElement('vehicle-summary').textContent = this.vehicle
      ? formatSummary(this.vehicle)
      : "The world's own robot, or a point, on the shortest path.";
  }
}

function formatSummary(vehicle: Vehicle): string {
  const { drive, radius, turningRadius, reverse } = vehicle;
  const { length, width } = computeRobotBox(vehicle);
  return [
    { car: 'Car', differential: 'Differential drive', omni: 'Omni drive' }[drive],
    radius === undefined
      ? `${roundToPrecision(length, 3)} × ${roundToPrecision(width, 3)}`
      : `radius ${roundToPrecision(radius, 3)}`,
    ...(turningRadius === undefined ? [] : [`turning radius ${roundToPrecision(turningRadius, 3)}`]),
    reverse ? 'reverses.' : 'forward only.',
  ].join(', ');
}
