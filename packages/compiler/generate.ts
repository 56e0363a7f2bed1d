import { emitJs } from './emit/js/emit-js.js';
import { emitWasm } from './emit/wasm/emit-wasm.js';
import type { PortableCode } from './executable.js';
import type { Program } from './ir/kernel.js';
import { SLOW_PATHS } from './math/intrinsics.js';
import { libraryFor, libraryProcedure } from './passes/library.js';

/** Emits and compiles a program. */
export function generate(program: Program, generator: PortableCode['generator']): PortableCode {
  const library = libraryFor(program.entries.values());
  if (generator === 'js') return { generator, source: emitJs(program, library) };
  return { generator, module: new WebAssembly.Module(emitWasm(program, library).bytes) };
}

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

/** The code of a program, for people: JavaScript, or Wasm's text format. */
export function listing(program: Program, generator: PortableCode['generator']): string {
  const library = libraryFor(program.entries.values());
  return generator === 'js' ? emitJs(program, library) : emitWasm(program, library, true).text!;
}
