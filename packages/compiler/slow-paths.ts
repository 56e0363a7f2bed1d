import { emitJs } from './emit/js/emit-js.js';
import type { PortableCode } from './executable.js';
import { SLOW_PATHS } from './math/intrinsics.js';
import { libraryFor, libraryProcedure } from './passes/library.js';

/** JavaScript for the slow paths that some code calls, for a thread that has no math library. */
export function slowPathsOf(code: PortableCode): string | undefined {
  const names =
    code.generator === 'js'
      ? code.source
      : WebAssembly.Module.imports(code.module).map(({ name }) => name);
  const called = [...SLOW_PATHS].flatMap(([callee, name]) =>
    names.includes(name) ? [[callee, libraryProcedure(callee)] as const] : [],
  );
  const library = new Map([...libraryFor(new Map(called).values(), true), ...called]);
  const empty = { entries: new Map(), buffers: [], aliased: [], streamed: [], gathers: false };
  return called.length ? emitJs(empty, library) : undefined;
}
