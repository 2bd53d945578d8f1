// Prints only failures, and ends with the counts on a separate line.
import { MinimalReporter, type SerializedError, type TestModule, type TestRunEndReason } from 'vitest/node';

export default class QuietReporter extends MinimalReporter {
  override onTestRunEnd(
    files: readonly TestModule[],
    errors: readonly SerializedError[],
    reason: TestRunEndReason,
  ): void {
    super.onTestRunEnd(files, errors, reason);
    const countEntries = (state: 'passed' | 'failed'): number =>
      files.flatMap((file) => [...file.children.allTests(state)]).length;
    // A file that does not load, a hook that throws and an error outside any test have no failed test to show.
    const suites = files.flatMap((file) => [file, ...file.children.allSuites()]);
    const others = errors.length + suites.filter((suite) => suite.errors().length > 0).length;
    const counts = `${countEntries('passed')} passed, ${countEntries('failed') + others} failed`;
    if (this.ctx.config.watch) this.log(counts);
    // Coverage is printed after this, and the counts are to come last.
    else this.ctx.onClose(() => this.log(counts));
  }
}
