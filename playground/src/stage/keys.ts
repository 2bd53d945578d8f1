// Keyboard controls, active while the stage has the focus.
import { wrapAngle } from '../../../src/geometry/pose.js';
import { selectTool, getSelectedTool, page } from '../panel/page.js';
import { placeObstacle } from './pointer.js';
import type { Stage } from './stage.js';

/** Shift multiplies them by 5. */
const STEP_PIXELS = { selection: 4, view: 30 };
const ROTATION_STEP = Math.PI / 36;

export function listenToKeys(stage: Stage): void {
  function moveSelection(right: number, down: number, multiplier: number): void {
    const { layout, view } = stage;
    if (layout.selected === undefined)
      return stage.panView(-right * multiplier * STEP_PIXELS.view, -down * multiplier * STEP_PIXELS.view);
    const { x, y } = layout.getPosition(layout.selected);
    const step = (multiplier * STEP_PIXELS.selection) / view.scale;
    layout.moveItem(layout.selected, { x: x + right * step, y: y + view.ySign * down * step });
  }

  function rotateSelection(clockwise: number): void {
    const { layout, view } = stage;
    const endpoint = layout.selected;
    if (typeof endpoint !== 'string') return;
    const pose = layout.endpoints[endpoint];
    layout.setEndpoint(endpoint, { ...pose, theta: wrapAngle(pose.theta + view.ySign * clockwise * ROTATION_STEP) });
  }

  const actions: Record<string, (multiplier: number) => void> = {
    ArrowLeft: (multiplier) => moveSelection(-1, 0, multiplier),
    ArrowRight: (multiplier) => moveSelection(1, 0, multiplier),
    ArrowUp: (multiplier) => moveSelection(0, -1, multiplier),
    ArrowDown: (multiplier) => moveSelection(0, 1, multiplier),
    '[': () => rotateSelection(-1),
    ']': () => rotateSelection(1),
    '+': () => page.zoomIn.click(),
    '=': () => page.zoomIn.click(),
    '-': () => page.zoomOut.click(),
    '0': () => stage.fitView(),
    ' ': () => page.play.click(),
    Enter: () => (getSelectedTool() === 'move' ? stage.layout.selectNext() : placeObstacle(stage, stage.view.center)),
    Delete: () => stage.layout.removeSelected(),
    Backspace: () => stage.layout.removeSelected(),
    Escape() {
      selectTool('move');
      stage.layout.selectItem(undefined);
    },
  };

  page.overlay.addEventListener('keydown', (event) => {
    const isCommand = event.ctrlKey || event.metaKey;
    if (isCommand ? event.key !== 'z' : !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    if (isCommand) stage.layout.undoEdit();
    else actions[event.key](event.shiftKey ? 5 : 1);
  });
}
