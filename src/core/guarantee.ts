/** What a planner guarantees about a path, in addition to being collision-free. */
export type Guarantee = {
  /** Description of the baseline that the guarantee refers to. */
  readonly against: string;
} & (
  | { readonly kind: 'optimal' }
  /** The cost is at most `stretch` times the optimum. */
  | { readonly kind: 'stretch'; readonly stretch: number }
  /** A path is found whenever one exists, with no bound on its cost. */
  | { readonly kind: 'complete' }
  | { readonly kind: 'none' }
);
