// The status of a candidate edge.

/** In the roadmap, selected by the spanner. */
export const KEPT = 0;
/** In the roadmap only because a world change removed its detour. */
export const PATCH = 1;
/** Dropped: it has a detour within the stretch bound of its distance. */
export const DROPPED = 2;
/** Dropped: it has a detour within the stretch bound of its cost. */
export const DROPPED_BY_COST = 3;
/** Blocked. It reverts to `KEPT_PATH_GUARANTEE` once it is free. */
export const SUSPENDED = 4;
/** Blocked since it was proposed, so no spanner has evaluated it. */
export const UNDECIDED = 5;
/** It is blocked, and needs only a detour once it is free. */
export const BLOCKED = 6;
/** Not yet evaluated. */
export const PENDING = 7;
