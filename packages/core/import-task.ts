/** The function that a module exports under this name. */
export async function importTask(url: string, name: string): Promise<(input: unknown) => unknown> {
  const task = (
    (await import(/* @vite-ignore */ /* webpackIgnore: true */ url)) as Record<string, unknown>
  )[name];
  if (typeof task === 'function') return task as (input: unknown) => unknown;
  throw new TypeError(`The module ${url} exports no function called ${JSON.stringify(name)}.`);
}
