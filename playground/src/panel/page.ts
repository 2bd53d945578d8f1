// The page's elements, its status line and its notification area.
import { PLANNER_NAMES } from 'roadspan';

export const getElement = <Kind extends Element = HTMLElement>(id: string): Kind =>
  document.querySelector<Kind>(`#${id}`)!;

export const page = {
  stage: getElement('stage'),
  floor: getElement<HTMLCanvasElement>('floor'),
  search: getElement<HTMLCanvasElement>('search'),
  overlay: getElement<HTMLCanvasElement>('overlay'),
  zoomIn: getElement('zoom-in'),
  zoomOut: getElement('zoom-out'),
  fit: getElement('fit'),
  scale: getElement('scale'),
  coordinates: getElement('coordinates'),
  remove: getElement<HTMLButtonElement>('remove'),
  undo: getElement<HTMLButtonElement>('undo'),
  showGraph: getElement<HTMLInputElement>('show-graph'),
  showExplored: getElement<HTMLInputElement>('show-explored'),
  showRough: getElement<HTMLInputElement>('show-rough'),
  world: getElement<HTMLSelectElement>('world'),
  files: getElement<HTMLInputElement>('files'),
  building: getElement('building'),
  progress: getElement<HTMLProgressElement>('progress'),
  phase: getElement('phase'),
  cancel: getElement('cancel'),
  rebuild: getElement('rebuild'),
  built: getElement('built'),
  play: getElement<HTMLButtonElement>('play'),
  drive: getElement<HTMLButtonElement>('drive'),
  download: getElement<HTMLButtonElement>('download'),
  format: getElement<HTMLSelectElement>('format'),
};

export type Tool = 'move' | 'box' | 'circle';

export function getSelectedTool(): Tool {
  return document.querySelector<HTMLInputElement>('[name=tool]:checked')!.value as Tool;
}

export function selectTool(tool: Tool): void {
  document.querySelector<HTMLInputElement>(`[name=tool][value=${tool}]`)!.checked = true;
}

/** Converts a library message, which has option names in backticks and begins in lower case. */
export function formatSentence(message: string): string {
  const plainText = message.replaceAll('`', '');
  if (PLANNER_NAMES.some((name) => plainText.startsWith(`${name} `))) return `The planner ${plainText}`;
  return plainText.charAt(0).toUpperCase() + plainText.slice(1);
}

/** Shows the status of the query. The next response replaces it. */
export function setStatus(plainText: string, failed = false): void {
  const status = getElement('status');
  const text = formatSentence(plainText);
  // Setting the same text would make a screen reader repeat it.
  if (status.textContent !== text) status.textContent = text;
  status.classList.toggle('failed', failed);
}

/** Shows messages about files and automatic selections, until they are dismissed or replaced. */
export function showNotifications(notes: readonly string[], errors: readonly string[] = []): void {
  const createParagraphs = (lines: readonly string[], className: string): HTMLElement[] =>
    lines.map((line) =>
      Object.assign(document.createElement('p'), { textContent: line.replaceAll('`', ''), className }),
    );
  getElement('notes').replaceChildren(...createParagraphs(errors, 'failed'), ...createParagraphs(notes, ''));
  getElement('notice').hidden = notes.length + errors.length === 0;
}
