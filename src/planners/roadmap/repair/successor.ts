// The state that a repaired roadmap inherits.
import type { Space } from '../../../state-space/space.js';
import { Roadmap } from '../roadmap.js';

/** An empty roadmap that goes on from `old`, and holds no reference to it. */
export function createSuccessor(old: Roadmap, space: Space): Roadmap {
  const { settings, expectedVertices, isAdaptive, fittedVertices, addedVertices } = old;
  const roadmap = new Roadmap(space, settings, expectedVertices);
  roadmap.random.state.set(old.random.state);
  return Object.assign(roadmap, { isAdaptive, fittedVertices, addedVertices });
}
