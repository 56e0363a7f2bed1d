// npm run playground

import { initialize } from 'granum';
import { startEditor } from './editor.js';
import { startMap } from './map.js';
import { element, enqueue } from './page.js';

const [space, codegen] = ['space', 'codegen'].map(element<HTMLSelectElement>);
const [run, draw] = [startEditor(), await startMap()];
if (!crossOriginIsolated) space.value = 'serial';
let working = space.value;

async function configure(): Promise<void> {
  try {
    const { threads, adapter } = await initialize({
      space: space.value,
      codegen: codegen.value as 'js' | 'wasm',
    });
    working = space.value;
    codegen.disabled = !!adapter;
    element('machine').textContent = adapter ?? `${threads} thread${threads > 1 ? 's' : ''}`;
  } catch (error) {
    await initialize({ space: (space.value = working === space.value ? 'serial' : working) });
    throw error;
  }
  await draw();
  await run();
}

space.onchange = codegen.onchange = () => void enqueue(configure);
void enqueue(configure);
