import { initialize, parallelFor } from 'granum';
import { COUNT, advance, out, workunits } from './workunits.ts';

/** What each workunit gives before and after a variable changes. */
async function results(launch) {
  const all = {};
  for (const [name, workunit] of Object.entries(workunits)) {
    try {
      all[name] = [];
      for (const step of [1, -1]) {
        await launch(workunit);
        all[name].push(...out);
        advance(step);
      }
    } catch (error) {
      all[name] = String(error);
    }
  }
  return all;
}

async function main() {
  await initialize({ space: 'serial' });
  const plain = await results((workunit) => {
    for (let i = 0; i < COUNT; i++) workunit(i);
  });
  return { plain, compiled: await results((workunit) => parallelFor(COUNT, workunit)) };
}

main().then((outcome) => (globalThis.outcome = outcome));
