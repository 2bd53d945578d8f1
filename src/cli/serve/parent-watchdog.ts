// A busy server does not read stdin, so it cannot detect EOF. A worker thread polls the parent process instead.

/**
 * On POSIX an orphan is reparented, so `ppid` changes. On Windows it does not, but signaling the exited parent fails.
 */
const WATCHDOG_SCRIPT = `
  const parent = require('node:worker_threads').workerData;
  const isGone = () => {
    try {
      return process.platform === 'win32' ? !process.kill(parent, 0) : process.ppid !== parent;
    } catch (error) {
      return error.code === 'ESRCH';
    }
  };
  setInterval(() => isGone() && process.kill(process.pid, 'SIGKILL'), 250);
`;

export async function startParentWatchdog(): Promise<void> {
  const { Worker } = await import('node:worker_threads');
  // Separate worker streams keep this process's stdout and stderr in blocking mode.
  new Worker(WATCHDOG_SCRIPT, { eval: true, workerData: process.ppid, stdout: true, stderr: true }).unref();
}
