// Prefixes progress phases with the label of a benchmark run.
import type { BuildControl } from '../core/progress.js';

export function createLabeledControl({ onProgress, signal }: BuildControl, label: string): BuildControl {
  return {
    onProgress: onProgress && ((progress) => onProgress({ ...progress, phase: `${label}: ${progress.phase}` })),
    signal,
  };
}
