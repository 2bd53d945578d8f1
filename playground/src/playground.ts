// The list of worlds, and the updates of the controls when a world is opened or files are dropped.
import type { Bounds, PlanarWorld, Vehicle } from 'roadspan';
import { getVehicleRobot } from '../../src/robot/vehicle.js';
import { computeDefaultLimits } from './planner-options.js';
import { Display } from './display.js';
import { WorkerClient } from './worker-client.js';
import { Layout } from './layout.js';
import { showNotifications, page } from './panel/page.js';
import { DEFAULT_PLANNER, PlannerForm } from './panel/planner-form.js';
import { PoseForm } from './panel/pose-form.js';
import { FITTED_VEHICLE_NAME, VehicleMenu } from './panel/vehicle-menu.js';
import { showZoneLegend } from './panel/zone-legend.js';
import { PlanningController } from './planning-controller.js';
import type { ImportResult, InitialQuery } from './protocol.js';
import { getWorldExtent, roundToPrecision } from './shapes.js';
import { Stage } from './stage/stage.js';
import { VEHICLES, WORLDS } from './worlds.js';

interface WorldEntry {
  readonly world: PlanarWorld;
  /** The name of the world's default vehicle. */
  readonly vehicle?: string;
  readonly isDropped?: boolean;
  /** Created when the world is first opened and then retained, so that no edit is lost. */
  editState?: { readonly layout: Layout; readonly initialBounds: Bounds };
}

export class Playground {
  readonly stage = new Stage();
  readonly #display = new Display(this.stage);
  readonly planning = new PlanningController(this.#display);
  readonly #entries = new Map<string, WorldEntry>();
  readonly #vehicles = new VehicleMenu(() => this.#handleVehicleChange());
  readonly #planners = new PlannerForm((isSliding) => this.#buildPlanner(isSliding));
  readonly #poses = new PoseForm((end, pose) => this.stage.layout.setEndpoint(end, pose));
  readonly #initialQueryWorker = new WorkerClient((message) => this.#display.showStopped(message));
  /** Its worker holds files that are waiting for a companion file, so it is never cancelled. */
  readonly #fileWorker = new WorkerClient((message) => showNotifications([], [message]));
  #isOpening = true;
  #notes: Pick<ImportResult, 'notes' | 'errors'> = { notes: [], errors: [] };

  constructor() {
    for (const [name, builtIn] of Object.entries(WORLDS)) this.#addWorld(name, { ...builtIn });
    this.#vehicles.selectVehicle(VEHICLES[0][0]);
  }

  openSelectedWorld(): void {
    this.#setNotifications({ notes: [], errors: [] });
    this.#openWorld(this.#vehicles.name === undefined);
  }

  cancelBuild(): void {
    this.planning.cancelAll();
    this.#display.showStopped('the build was cancelled', true);
  }

  async importFiles(list: readonly File[]): Promise<void> {
    const files = await Promise.all(
      list.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
    );
    const { world, isDropped } = this.#entries.get(page.world.value)!;
    this.#fileWorker.enqueueCall(
      'read',
      { files, shown: isDropped ? [page.world.value, world] : undefined },
      (importResult) => this.#applyImport(importResult),
    );
  }

  #applyImport({ worlds, vehicles, notes, errors }: ImportResult): void {
    for (const [name, world] of worlds) {
      this.#addWorld(name, { world, isDropped: true });
      page.world.value = name;
    }
    for (const [name, vehicle] of vehicles) {
      const { maxSpeed, maxAcceleration } = computeDefaultLimits(this.#entries.get(page.world.value)!.world);
      if (vehicle.maxSpeed === undefined || vehicle.maxAcceleration === undefined)
        notes.push(`${name} lacks a top speed or an acceleration, so one that suits this world is filled in.`);
      this.#vehicles.addVehicle(name, {
        maxSpeed: roundToPrecision(maxSpeed / 2),
        maxAcceleration: roundToPrecision(maxAcceleration / 4),
        ...vehicle,
      });
      this.#vehicles.selectVehicle((this.#vehicles.preferredName = name));
    }
    this.#setNotifications({ notes, errors });
    if (worlds.length > 0) {
      this.#planners.selectPlanner(DEFAULT_PLANNER);
      this.#openWorld(false);
    } else if (vehicles.length > 0) this.#handleVehicleChange();
  }

  #handleVehicleChange(): void {
    // A pending search for the initial query would restore the vehicle that it started with.
    if (this.#isOpening) this.#openWorld(this.#vehicles.name === undefined);
    else this.#buildPlanner();
  }

  #addWorld(name: string, entry: WorldEntry): void {
    if (!this.#entries.has(name)) page.world.append(new Option(name, name));
    this.#entries.set(name, entry);
  }

  /** With `keepNoVehicle`, no vehicle is selected. */
  #openWorld(keepNoVehicle: boolean): void {
    const entry = this.#entries.get(page.world.value)!;
    const { world, editState } = entry;
    const { preferredName, vehicle } = this.#vehicles;
    const names = [preferredName, entry.vehicle ?? findVehicleByFootprint(world)].filter((name) => name !== undefined);
    this.#isOpening = true;
    this.planning.cancelAll();
    this.#initialQueryWorker.cancelCalls();
    this.#display.showOpening();
    const request = {
      world: { ...world, ...editState?.layout.endpoints },
      vehicles: names.map((name) => this.#vehicles.getVehicle(name)!),
      drive: (preferredName && vehicle?.drive) || 'car',
    };
    this.#initialQueryWorker.callLatest('open', request, (initialQuery) => {
      this.#vehicles.addVehicle(FITTED_VEHICLE_NAME, initialQuery.fittedVehicle);
      if (!keepNoVehicle) this.#vehicles.selectVehicle(names[initialQuery.vehicleIndex] ?? FITTED_VEHICLE_NAME);
      if (!keepNoVehicle && preferredName !== undefined && initialQuery.vehicleIndex !== 0) {
        const note = `No route was found here for ${preferredName}, so another vehicle is chosen. Yours is still in the menu.`;
        this.#setNotifications({ ...this.#notes, notes: [...this.#notes.notes, note] });
      }
      this.#showWorld(entry, initialQuery);
    });
  }

  #showWorld(entry: WorldEntry, { endpoints, fittedVehicle, initialBounds }: InitialQuery): void {
    const { world } = entry;
    const handleLayoutChange = (): void => {
      this.#showLayout();
      this.planning.handleLayoutChange();
    };
    const { layout } = (entry.editState ??= {
      layout: new Layout(endpoints, handleLayoutChange, () => this.#showLayout()),
      initialBounds,
    });
    this.stage.openWorld(world, layout, entry.editState.initialBounds);
    showZoneLegend(world);
    this.#planners.setTurningRadius(
      (entry.isDropped && fittedVehicle.turningRadius) || roundToPrecision(getWorldExtent(world) / 24, 1),
    );
    this.#isOpening = false;
    this.#showLayout();
    this.#buildPlanner();
  }

  #showLayout(): void {
    const { layout } = this.stage;
    this.#poses.showEndpoints(layout.endpoints);
    page.undo.disabled = !layout.canUndo;
    page.remove.disabled = typeof layout.selected !== 'number';
    this.stage.updateOverlay({});
  }

  #buildPlanner(isSliding = false): void {
    const { vehicle } = this.#vehicles;
    const selection = this.#planners.readSelection(vehicle);
    if (this.#isOpening) return;
    const { world, layout } = this.stage;
    this.stage.updateOverlay({
      robot: vehicle ? getVehicleRobot(vehicle) : (world.robot ?? { radius: 0 }),
      margin: vehicle?.margin ?? 0,
    });
    this.planning.buildPlanner({ world, layout, selection }, isSliding);
  }

  #setNotifications(notifications: Pick<ImportResult, 'notes' | 'errors'>): void {
    this.#notes = notifications;
    showNotifications(notifications.notes, notifications.errors);
  }
}

/** Returns the name of a built-in vehicle that has the footprint of the world's robot. */
function findVehicleByFootprint({ robot }: PlanarWorld): string | undefined {
  const serializeFootprint = ({ footprint }: Pick<Vehicle, 'footprint'>): string | undefined =>
    footprint
      ?.flat()
      .map((value) => roundToPrecision(value, 6))
      .join();
  return robot && 'footprint' in robot
    ? VEHICLES.find(([, vehicle]) => serializeFootprint(vehicle) === serializeFootprint(robot))?.[0]
    : undefined;
}
