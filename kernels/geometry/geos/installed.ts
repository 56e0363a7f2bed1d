// Finds installed files under Node, where a bundle or a loader may stand in for this one.

/** The URL of the file that a specifier names, or undefined in a browser or if there is none. */
export function installedUrl(specifier: string): string | undefined {
  const [modules, urls] = [
    globalThis.process?.getBuiltinModule?.('node:module'),
    globalThis.process?.getBuiltinModule?.('node:url'),
  ];
  if (!modules) return undefined;
  try {
    // A CommonJS bundle has no `import.meta.url`.
    const path = modules.createRequire(import.meta.url ?? __filename).resolve(specifier);
    return urls.pathToFileURL(path).href;
  } catch {
    return undefined;
  }
}

/** The URL from which workers load task.js, if they can. */
export function taskUrl(): string | undefined {
  const here = import.meta.url ?? '';
  if (here.endsWith('/geos/installed.js')) return here.replace(/installed\.js$/, 'task.js');
  return installedUrl('granum/geometry')?.replace(/index\.js$/, 'geos/task.js');
}
