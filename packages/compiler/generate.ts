import { emitJs } from './emit/js/emit-js.js';
import { emitWasm } from './emit/wasm/emit-wasm.js';
import type { PortableCode } from './executable.js';
import type { Program } from './ir/kernel.js';
import { libraryFor } from './passes/library.js';

/** Emits and compiles a program. */
export function generate(program: Program, generator: PortableCode['generator']): PortableCode {
  const library = libraryFor(program.entries.values());
  if (generator === 'js') return { generator, source: emitJs(program, library) };
  return { generator, module: new WebAssembly.Module(emitWasm(program, library).bytes) };
}

/** The code of a program, for people: JavaScript, or Wasm's text format. */
export function listing(program: Program, generator: PortableCode['generator']): string {
  const library = libraryFor(program.entries.values());
  return generator === 'js' ? emitJs(program, library) : emitWasm(program, library, true).text!;
}
