import { availableParallelism } from 'node:os';
import { emitC } from '../compiler/emit/c/emit-c.js';
import { libraryFor } from '../compiler/passes/library.js';
import { withNativePasses } from '../compiler/passes/native.js';
import type { Pending, Toolchain } from '../core/native.js';
import { build, findCompiler, type Compiler } from './c-compiler.js';
import { digest, findCacheFolder, readChoice, writeChoice } from './cache-folder.js';
import { runBlocking } from './commands.js';
import { addressOf, koffi, loadNative } from './load.js';
import { BackgroundBuilder } from './orders.js';
import { preferLargePages } from './large-pages.js';

let builder: BackgroundBuilder | undefined;
let folder: string | undefined;
let compiler: Compiler | undefined;
let search: Pending<Compiler> | undefined;

function find(waits: boolean): Compiler | undefined {
  koffi();
  const { CC: cc } = process.env;
  if (waits) return runBlocking(findCompiler(cc));
  search ??= (builder ??= new BackgroundBuilder()).order({ cc });
  return search();
}

/** The system's C compiler, with its cache, and koffi. */
export const systemToolchain: Toolchain = {
  compiler(waits) {
    compiler ??= find(waits);
    return compiler && { version: compiler.version, target: withNativePasses(compiler.target) };
  },
  emit: (program, target) => emitC(program, libraryFor(program.entries.values(), true), target),
  build(source, waits) {
    folder ??= findCacheFolder();
    if (!waits) {
      return (builder ??= new BackgroundBuilder()).order({ compiler: compiler!, folder, source });
    }
    const path = runBlocking(build(compiler!, folder, source));
    return () => path;
  },
  load: loadNative,
  cores: availableParallelism,
  recall: (key) => readChoice((folder ??= findCacheFolder()), digest(compiler!.identity + key)),
  remember: (key, text) =>
    writeChoice((folder ??= findCacheFolder()), digest(compiler!.identity + key), text),
  addressOf,
  preferLargePages,
};
