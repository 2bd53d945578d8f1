// Corruption in a stored planner that is too expensive to detect on load, and is detected by a query.
import { RoadspanError } from './errors.js';

export function createCorruptionError(): RoadspanError {
  return new RoadspanError('invalid-file', 'the parts of the stored planner do not fit together; build it again');
}
