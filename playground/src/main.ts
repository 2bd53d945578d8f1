// Connects the page's events to the playground.
import { showNotifications, page, getElement } from './panel/page.js';
import { Playground } from './playground.js';
import { listenToKeys } from './stage/keys.js';
import { listenToPointers } from './stage/pointer.js';

const playground = new Playground();
const { stage, planning } = playground;

async function openFiles(list: FileList | null | undefined): Promise<void> {
  if (!list?.length) return;
  const files = [...list];
  try {
    await playground.importFiles(files);
  } catch (error) {
    showNotifications([], [`${files.map(({ name }) => name).join(', ')} cannot be read: ${(error as Error).message}`]);
  }
}

playground.openSelectedWorld();
listenToPointers(stage);
listenToKeys(stage);

page.world.addEventListener('change', () => playground.openSelectedWorld());
page.files.addEventListener('change', async () => {
  await openFiles(page.files.files);
  // Otherwise, choosing the same file again after editing it would fire no event.
  page.files.value = '';
});
page.remove.addEventListener('click', () => stage.layout.removeSelected());
page.undo.addEventListener('click', () => stage.layout.undoEdit());
page.cancel.addEventListener('click', () => playground.cancelBuild());
page.rebuild.addEventListener('click', () => planning.buildPlanner());
page.drive.addEventListener('click', () => planning.toggleDrive());
getElement('dismiss').addEventListener('click', () => showNotifications([]));

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') void openFiles(event.dataTransfer?.files);
  });
}
