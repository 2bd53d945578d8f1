// LRU cache of planned paths by request id, so that a client can refer to a path without resending it.
import { describeValue } from '../../core/errors.js';
import { Path } from '../../core/path.js';
import { RequestError, type RequestId } from './request.js';

export const MAX_CACHED_PATHS = 256;

export interface CachedPath {
  readonly path: Path;
  /** See `Answer`. */
  readonly endHeading?: number;
}

export class PathCache {
  /** Ordered from least to most recently used. */
  readonly #paths = new Map<RequestId, CachedPath>();

  set(id: RequestId, { path, endHeading }: CachedPath): void {
    this.#paths.delete(id);
    // Copy the path: the original would retain its planner after an update.
    this.#paths.set(id, { path: Path.fromSegments(path.start, path.segments, path.cost), endHeading });
    if (this.#paths.size > MAX_CACHED_PATHS) this.#paths.delete(this.#paths.keys().next().value!);
  }

  delete(id: RequestId): void {
    this.#paths.delete(id);
  }

  /** Throws `unknown-path` if `id` is not cached. `name` is the request field that holds `id`, for the message. */
  get(id: RequestId, name: string): CachedPath {
    const cached = this.#paths.get(id);
    if (cached === undefined) {
      const message = `\`${name}\` is ${describeValue(id)}, the id of none of the last ${MAX_CACHED_PATHS} solved plans; give the path's poses`;
      throw new RequestError('unknown-path', message);
    }
    this.set(id, cached);
    return cached;
  }
}
