import { bytesOf } from '../../dtype.js';
import type { Library, Program } from '../../ir/kernel.js';
import { SLOW_PATHS } from '../../math/intrinsics.js';
import type { Procedure } from '../../ir/nodes.js';
import { ScratchLayout } from '../scratch.js';
import { Assembler, TYPE_CODES, pushUnsigned, type WasmType } from './assembler.js';
import { emitFunction, type Linkage } from './emit-function.js';
import { SCRATCH_HEADER } from './frame.js';

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const [FUNCTION_KIND, MEMORY_KIND, FUNCTION_TYPE, SHARED_LIMITS, END] = [
  0x00, 0x02, 0x60, 0x03, 0x0b,
];
const MAX_PAGES = 65536;

/** A module's bytes and, if asked for, its text. */
export interface WasmModule {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly text?: string;
}

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (items: number[][]): number[] => unsigned(items.length).concat(...items);
const name = (text: string): number[] => sized([...text].map((letter) => letter.charCodeAt(0)));
const types = (of: readonly WasmType[]): number[] => sized(of.map((type) => TYPE_CODES[type]));

interface Signature {
  readonly label: string;
  readonly parameters: readonly WasmType[];
  readonly results: readonly WasmType[];
}

interface Definition extends Signature {
  readonly asm: Assembler;
  readonly exported: boolean;
}

const mathSignature = (label: string, arity: number): Signature => ({
  label,
  parameters: Array<WasmType>(arity).fill('f64'),
  results: ['f64'],
});

/**
 * A module that imports the memory, `fail(site, value)` and the slow paths. Each entry point takes
 * the address of the parameter slots, that of the thread's scratch memory, and a range of tiles.
 */
export function emitWasm(program: Program, library: Library, withText = false): WasmModule {
  const imported = [...library.keys()].filter((callee) => !library.get(callee));
  const defined = [...library.keys()].filter((callee) => library.get(callee));
  const callees = [...imported, ...defined];
  const scratch = new ScratchLayout(SCRATCH_HEADER);
  const linkage: Linkage = {
    failIndex: 0,
    functionIndex: (callee) => 1 + callees.indexOf(callee),
    scratchOffset: (owner) =>
      scratch.offsetOf(
        owner,
        'dtype' in owner ? owner.length * bytesOf(owner.dtype) : 8 * owner.lanes!.count,
      ),
  };
  const define = (signature: Signature, procedure: Procedure, exported: boolean): Definition => {
    const asm = new Assembler(signature.parameters, withText ? [] : undefined);
    emitFunction(asm, procedure, linkage);
    return { ...signature, asm, exported };
  };

  const imports: Signature[] = [
    { label: 'fail', parameters: ['i32', 'f64'], results: [] },
    ...imported.map((callee) => mathSignature(SLOW_PATHS.get(callee)!, callee.length)),
  ];
  const definitions = [
    ...defined.map((callee, k) =>
      define(mathSignature(`math${k}`, callee.length), library.get(callee)!, false),
    ),
    ...[...program.entries].map(([label, entry]) =>
      define({ label, parameters: ['i32', 'i32', 'i32', 'i32'], results: [] }, entry, true),
    ),
  ];
  return {
    bytes: encode(imports, definitions),
    text: withText ? print(imports, definitions) : undefined,
  };
}

const localsOf = ({ asm, parameters }: Definition): WasmType[] =>
  asm.locals.slice(parameters.length);

/** Each function has a type of its own, with the same index. */
function encode(
  imports: readonly Signature[],
  definitions: readonly Definition[],
): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));
  const indexOf = (definition: Definition): number[] =>
    unsigned(imports.length + definitions.indexOf(definition));
  const code = (definition: Definition): number[] =>
    sized(
      list(localsOf(definition).map((type) => [1, TYPE_CODES[type]])).concat(
        definition.asm.bytes,
        END,
      ),
    );
  return Uint8Array.from(
    MAGIC_AND_VERSION.concat(
      section(
        SECTION.type,
        [...imports, ...definitions].map(({ parameters, results }) => [
          FUNCTION_TYPE,
          ...types(parameters),
          ...types(results),
        ]),
      ),
      section(SECTION.import, [
        ...imports.map(({ label }, k) => [...name('env'), ...name(label), FUNCTION_KIND, k]),
        [...name('env'), ...name('memory'), MEMORY_KIND, SHARED_LIMITS, 0, ...unsigned(MAX_PAGES)],
      ]),
      section(SECTION.function, definitions.map(indexOf)),
      section(
        SECTION.export,
        definitions
          .filter(({ exported }) => exported)
          .map((entry) => [...name(entry.label), FUNCTION_KIND, ...indexOf(entry)]),
      ),
      section(SECTION.code, definitions.map(code)),
    ),
  );
}

function print(imports: readonly Signature[], definitions: readonly Definition[]): string {
  const type = ({ parameters, results }: Signature): string =>
    `(param ${parameters.join(' ')}) (result ${results.join(' ')})`;
  return [
    '(module',
    ...imports.map(
      (signature) => `  (import "env" "${signature.label}" (func ${type(signature)}))`,
    ),
    `  (import "env" "memory" (memory 0 ${MAX_PAGES} shared))`,
    ...definitions.map((definition) => {
      const { label, exported, asm } = definition;
      const head = `  (func $${label}${exported ? ` (export "${label}")` : ''} ${type(definition)}`;
      return `${head}\n    (local ${localsOf(definition).join(' ')})\n${asm.listing!.join('\n')})`;
    }),
    ')',
  ].join('\n');
}
