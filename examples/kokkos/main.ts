// Runs the examples that PyKokkos shares with Kokkos: those that are named, or all.

import { View, initialize } from 'granum';

const NAMES =
  'parallel-reduce cuda team-policy team-vector-loop subview mdrange nstream stencil transpose mini-md'.split(
    ' ',
  );

async function main(names: readonly string[]): Promise<void> {
  const unknown = names.find((name) => !NAMES.includes(name));
  if (unknown)
    throw new Error(`There is no example called "${unknown}". Valid values: ${NAMES.join(', ')}.`);
  await initialize();
  for (const name of names.length ? names : NAMES) {
    const { run } = (await import(`./${name}.js`)) as { run(): unknown };
    const result = await run();
    if (result instanceof View) await result.sync();
    console.log(`${name}:`, result);
  }
}

await main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
