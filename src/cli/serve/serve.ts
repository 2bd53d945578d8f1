// `roadspan serve`: reads one JSON request per line from stdin, and writes one response per line to stdout.
import { describeValue, findClosestWord } from '../../core/errors.js';
import { readInputLines, type InputLine } from '../input-lines.js';
import type { Terminal } from '../terminal.js';
import { startParentWatchdog } from './parent-watchdog.js';
import { handleNavigate, handleSteer } from './navigation-ops.js';
import { handleCheck, handlePlan, handleTrajectory } from './path-ops.js';
import { toErrorFields, parseLeadingId, MAX_LINE_BYTES, parseLine, RequestError, type Request } from './request.js';
import { Session, type ServeFlags } from './session.js';
import { handleInfo, handleUpdate } from './world-ops.js';

const OP_HANDLERS: Readonly<Record<string, (request: Request, session: Session) => object | Promise<object>>> = {
  plan: handlePlan,
  trajectory: handleTrajectory,
  check: handleCheck,
  update: handleUpdate,
  navigate: handleNavigate,
  steer: handleSteer,
  info: handleInfo,
};

export async function runServeCommand([file]: string[], flags: ServeFlags, terminal: Terminal): Promise<number> {
  if (flags.endWithParent) await startParentWatchdog();
  const session = await Session.open(file, flags, terminal);
  for (const line of readInputLines(terminal, MAX_LINE_BYTES)) terminal.out(`${await handleLine(line, session)}\n`);
  return 0;
}

/** Returns the JSON response to `line`. Never throws: errors become an `error` response. */
async function handleLine(line: InputLine, session: Session): Promise<string> {
  let id: Request['id'] | undefined;
  try {
    const { op, ...request } = parseLine(line);
    id = request.id;
    const raisedWarnings: string[] = [];
    const onWarning: Request['onWarning'] = ({ message }) => raisedWarnings.push(message);
    const response = await getOpHandler(op)({ ...request, world: session.current?.world, onWarning }, session);
    const warnings = session.filterNewWarnings(raisedWarnings);
    return JSON.stringify({ id, ...response, ...(warnings.length > 0 && { warnings }) });
  } catch (error) {
    return JSON.stringify({ id: id ?? parseLeadingId(line), error: toErrorFields(error) });
  }
}

function getOpHandler(op: unknown): (typeof OP_HANDLERS)[string] {
  if (typeof op === 'string' && Object.hasOwn(OP_HANDLERS, op)) return OP_HANDLERS[op];
  const names = Object.keys(OP_HANDLERS);
  const suggestion = typeof op === 'string' ? findClosestWord(op, names) : undefined;
  const problem = op === undefined ? 'the request has no "op"' : `there is no op ${describeValue(op)}`;
  const hint = suggestion === undefined ? `give one of ${names.join(', ')}` : `did you mean "${suggestion}"?`;
  throw new RequestError('invalid-request', `${problem}; ${hint}`);
}
