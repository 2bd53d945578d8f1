// An in-process client for `roadspan serve`.
import { expect } from 'vitest';
import { parseJsonLines, runCliWithStdin } from '../../support/command.js';

/** Sends each value that `generateRequests` yields as a request, and resumes it with the response. */
export async function runServeSession(flags: string, generateRequests: () => Generator<object, void, never>) {
  let failure;
  function* generateInput(printed) {
    try {
      const requests = generateRequests();
      for (let next = requests.next(); !next.done;) {
        printed.out = '';
        yield `${JSON.stringify(next.value)}\n`;
        const responses = parseJsonLines(printed.out);
        expect(responses).toHaveLength(1);
        next = requests.next(responses[0] as never);
      }
    } catch (error) {
      failure = error;
    }
  }
  const { code, err } = await runCliWithStdin(generateInput, `serve ${flags}`.trim());
  if (failure) throw failure;
  expect({ code, err }).toEqual({ code: 0, err: '' });
}

export const createErrorMatcher = (code: string, message: string) => ({
  error: { code, message: expect.stringContaining(message) },
});

export const YARD = {
  bounds: { minX: 0, minY: 0, maxX: 10, maxY: 6 },
  start: [1, 3, 0],
  goal: [9, 3, 0],
  obstacles: [{ circle: [5, 3], radius: 1 }],
};
export const ROVER = { drive: 'differential', radius: 0.2, margin: 0.05, maxSpeed: 1, maxAcceleration: 1 };
