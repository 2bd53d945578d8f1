// The user's edits to a world: the endpoints, and the added obstacles with their undo history.
import type { Obstacle, Point, Pose } from 'roadspan';
import type { Endpoint, Endpoints } from './protocol.js';
import { getObstacleCenter, moveObstacle } from './shapes.js';

/** An endpoint, or the index of an obstacle. */
export type Item = Endpoint | number;

export class Layout {
  obstacles: readonly Obstacle[] = [];
  selected: Item | undefined;
  /** Whether a drag is in progress, so that more changes will follow. */
  isDragging = false;
  #history: (readonly Obstacle[])[] = [];
  /** The obstacles when the last edit ended. */
  #committedObstacles = this.obstacles;

  /** A change of selection calls only `onSelect`, not `onChange`. */
  constructor(
    public endpoints: Endpoints,
    private readonly onChange: () => void,
    private readonly onSelect: () => void,
  ) {}

  get canUndo(): boolean {
    return this.#history.length > 0;
  }

  selectItem(item: Item | undefined): void {
    this.selected = item;
    this.onSelect();
  }

  selectNext(): void {
    const items: (Item | undefined)[] = ['start', 'goal', ...this.obstacles.keys(), undefined];
    this.selectItem(items[(items.indexOf(this.selected) + 1) % items.length]);
  }

  getPosition(item: Item): Point {
    return typeof item === 'number' ? getObstacleCenter(this.obstacles[item]) : this.endpoints[item];
  }

  moveItem(item: Item, { x, y }: Point): void {
    if (typeof item !== 'number') return this.setEndpoint(item, { ...this.endpoints[item], x, y });
    this.obstacles = this.obstacles.with(item, moveObstacle(this.obstacles[item], { x, y }));
    this.#handleChange();
  }

  setEndpoint(endpoint: Endpoint, pose: Pose): void {
    this.endpoints = { ...this.endpoints, [endpoint]: pose };
    this.#handleChange();
  }

  addObstacle(obstacle: Obstacle): void {
    this.selected = this.obstacles.length;
    this.obstacles = [...this.obstacles, obstacle];
    this.#handleChange();
  }

  removeSelected(): void {
    if (typeof this.selected !== 'number') return;
    this.obstacles = this.obstacles.toSpliced(this.selected, 1);
    this.selected = undefined;
    this.#handleChange();
  }

  undoEdit(): void {
    if (!this.canUndo) return;
    this.obstacles = this.#committedObstacles = this.#history.pop()!;
    this.selected = undefined;
    this.#handleChange();
  }

  endDrag(): void {
    if (!this.isDragging) return;
    this.isDragging = false;
    this.#handleChange();
  }

  #handleChange(): void {
    // A complete drag is one undo step.
    if (!this.isDragging && this.obstacles !== this.#committedObstacles) {
      this.#history.push(this.#committedObstacles);
      this.#committedObstacles = this.obstacles;
    }
    this.onChange();
  }
}
