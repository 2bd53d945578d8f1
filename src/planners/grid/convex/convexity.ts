// The convexity check: does each part of a split hold a shortest path between any two of its vertices?
import { DIAGONAL_LENGTH } from '../grid.js';
import { ABSENT, extractSubregions, type Region, type Split } from './region.js';
import { RegionSearch } from './region-search.js';

/** Two vertices of one part, between which every shortest path leaves the part. */
export type Violation = readonly [number, number];

/** Width of the band around the separator for the fast test, in steps. */
const BAND_WIDTH = 2;

/** The vertices near a separator, and for each part those that touch it, numbered as in the band. */
interface Band {
  readonly band: Region;
  readonly members: Int32Array;
  readonly borders: number[][];
}

/**
 * A path leaves and re-enters a part beside the separator, so only such pairs are tested. Most are joined along the
 * separator as directly as on an empty map, and need no search of the region.
 */
export class ConvexityCheck {
  private readonly inSeparator: Uint8Array<ArrayBuffer>;
  private readonly search: RegionSearch;

  /** `onSearch` is called between searches. */
  constructor(
    private readonly region: Region,
    private readonly onSearch: () => void,
  ) {
    this.inSeparator = new Uint8Array(region.size);
    this.search = new RegionSearch(region, this.inSeparator);
  }

  /** Undefined if all parts are convex. */
  findViolation(split: Split): Violation | undefined {
    this.inSeparator.fill(0);
    for (const vertex of split.separator) this.inSeparator[vertex] = 1;
    const { band, members, borders } = createBand(this.region, split);
    const bandSearch = new RegionSearch(band);
    // Sources are taken ever more densely along the borders, since most candidates fail and should fail early.
    for (let spacing = 2 ** Math.floor(Math.log2(band.size)); spacing >= 1; spacing /= 2) {
      for (const border of borders) {
        for (let index = spacing - 1; index < border.length - 1; index += 2 * spacing) {
          const targets = findUnprovenTargets(band, bandSearch, border, index).map((localIndex) => members[localIndex]);
          const missed = this.findViolatingTarget(members[border[index]], targets);
          if (missed !== ABSENT) return [members[border[index]], missed];
        }
      }
    }
    return undefined;
  }

  /** A target to which every shortest path crosses the separator, or ABSENT. */
  private findViolatingTarget(source: number, targets: readonly number[]): number {
    const { search } = this;
    if (targets.length === 0) return ABSENT;
    this.onSearch();
    search.restart(source);
    for (const target of targets) {
      while (!search.isSettled(target)) search.settleNext();
      if (search.penalties[target] > 0) return target;
    }
    return ABSENT;
  }
}

/** The vertices after `border[index]` to which the band holds no path as short as on an empty map. */
function findUnprovenTargets(
  { xs, ys, degree }: Region,
  search: RegionSearch,
  border: readonly number[],
  index: number,
): number[] {
  const diagonalExtra = degree === 8 ? DIAGONAL_LENGTH - 1 : 1;
  const source = border[index];
  search.searchAll(source);
  return border.slice(index + 1).filter((target) => {
    const dx = Math.abs(xs[target] - xs[source]);
    const dy = Math.abs(ys[target] - ys[source]);
    return search.distances[target] > Math.max(dx, dy) + diagonalExtra * Math.min(dx, dy);
  });
}

function createBand(region: Region, split: Split): Band {
  const { degree, neighbors } = region;
  const labels = new Int32Array(region.size).fill(ABSENT);
  const rings = [split.separator];
  let size = 0;
  for (let step = 0; step < BAND_WIDTH; step++) {
    const ring: number[] = [];
    for (const vertex of rings[step]) {
      for (let arc = degree * vertex; arc < degree * (vertex + 1); arc++) {
        const next = neighbors[arc];
        if (next === ABSENT || split.labels[next] === ABSENT || labels[next] === 0) continue;
        labels[next] = 0;
        ring.push(next);
      }
    }
    rings.push(ring);
    size += ring.length;
  }
  const [{ region: band, members }] = extractSubregions(region, labels, [size]);
  const touching = new Set(rings[1]);
  const borders = split.sizes.map((): number[] => []);
  members.forEach((vertex, localIndex) => {
    if (touching.has(vertex)) borders[split.labels[vertex]].push(localIndex);
  });
  return { band, members, borders };
}
