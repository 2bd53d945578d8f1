/** Returns `options`, or no options if it is the index that `files.map(loadQueries)` passes as the second argument. */
export function normalizeLoaderOptions<Options>(options: Options): Partial<Options> {
  return typeof options === 'number' ? {} : options;
}
