// Drives queries by work units, so that tests of time limits and of pausing do not depend on the machine.
import { expect } from 'vitest';
import { createQuery } from '../../src/query/query.js';

/** A result without lazy or function-valued fields, for `toEqual`. */
export const toComparableResult = (result) => ({
  ...result,
  path: result.path && { cost: result.path.cost, motion: result.path.segments ?? result.path.states },
});

/** Runs `query` one yield at a time. `maxStepWork` is the most work between two yields. */
function finishQuery(query) {
  let result;
  let maxStepWork = 0;
  while (result === undefined) {
    const before = query.work;
    result = query.step(0);
    maxStepWork = Math.max(maxStepWork, query.work - before);
  }
  return { result, work: query.work, maxStepWork };
}

/** Runs a query to completion, and returns `{ result, work, maxStepWork }`. */
export function countWork(planner, start, goal, options = {}) {
  return finishQuery(createQuery(planner, start, goal, options));
}

/** Expires a query after `budget` work units. Returns `{ result, work, overrun }`; `overrun` is the work after that. */
export function planWithBudget(budget, planner, start, goal, options = {}) {
  const query = createQuery(planner, start, goal, options);
  query.step(budget);
  query.expire();
  const { result, work } = finishQuery(query);
  return { result, work, overrun: Math.max(0, work - budget) };
}

/** Advances queries, each `[planner, start, goal, options?]`, one yield at a time in turn. Returns their results. */
export function interleaveQueries(...inputs) {
  const queries = inputs.map(([planner, start, goal, options]) => createQuery(planner, start, goal, options));
  for (;;) {
    const results = queries.map((query) => query.step(0));
    if (!results.includes(undefined)) return results;
  }
}

/** Asserts that each query pauses with work done, and that interleaving them gives the results of `plan`. */
export function expectIndependentQueries(...inputs) {
  const actual = interleaveQueries(...inputs);
  const sequential = inputs.map(([planner, start, goal, options]) => countWork(planner, start, goal, options));
  for (const { work } of sequential) expect(work, 'the work that a query yields').toBeGreaterThan(0);
  expect(actual.map(toComparableResult)).toEqual(sequential.map(({ result }) => toComparableResult(result)));
}
