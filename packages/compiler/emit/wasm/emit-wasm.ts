import type { AnyFunction } from '../../capture.js';
import { bytesOf } from '../../dtype.js';
import { SCRATCH_BYTES, type Program } from '../../ir/kernel.js';
import { Diagnostic } from '../../source.js';
import type { Buffer, Procedure, Variable } from '../../ir/nodes.js';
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

/**
 * A module that imports `env.memory` and `env.fail(site, value)`. Each entry point takes the
 * address of the parameter slots, that of the thread's scratch memory, and a range of tiles.
 */
export function emitWasm(
  program: Program,
  library: ReadonlyMap<AnyFunction, Procedure>,
  withText = false,
): WasmModule {
  const entries = [...program.entries];
  const callees = [...library.keys()];
  const scratch = new Map<Buffer | Variable, number>();
  let scratchBytes = SCRATCH_HEADER;
  const linkage: Linkage = {
    lanes: program.lanes,
    failIndex: 0,
    functionIndex: (callee) => 1 + entries.length + callees.indexOf(callee),
    scratchOffset(owner) {
      if (!scratch.has(owner)) {
        scratch.set(owner, scratchBytes);
        const perLane = 'dtype' in owner ? owner.length * bytesOf(owner.dtype) : 8;
        scratchBytes += 16 * Math.ceil((perLane * program.lanes) / 16);
      }
      return scratch.get(owner)!;
    },
  };

  const procedures = [
    ...entries,
    ...[...library.values()].map((body, k) => [`math${k}`, body] as const),
  ];
  const functions = procedures.map(([label, procedure], index) => {
    const isEntry = index < entries.length;
    const parameters: WasmType[] = isEntry
      ? ['i32', 'i32', 'i32', 'i32']
      : procedure.inputs.map(() => 'f64');
    const results: WasmType[] = isEntry ? [] : ['f64'];
    const asm = new Assembler(parameters, withText ? [] : undefined);
    emitFunction(asm, procedure, linkage);
    return { label, asm, results, locals: asm.locals.slice(parameters.length) };
  });

  if (scratchBytes > SCRATCH_BYTES) {
    throw new Diagnostic(
      'needs too much memory for its local values',
      'Keep large work arrays in a View.',
    );
  }

  const signature = (from: readonly WasmType[], to: readonly WasmType[]): number[] => [
    FUNCTION_TYPE,
    ...types(from),
    ...types(to),
  ];
  const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));
  const bytes = MAGIC_AND_VERSION.concat(
    section(SECTION.type, [
      signature(['i32', 'f64'], []),
      ...functions.map(({ asm, results }) => signature(asm.parameters, results)),
    ]),
    section(SECTION.import, [
      [...name('env'), ...name('fail'), FUNCTION_KIND, 0],
      [...name('env'), ...name('memory'), MEMORY_KIND, SHARED_LIMITS, 0, ...unsigned(MAX_PAGES)],
    ]),
    section(
      SECTION.function,
      functions.map((_, k) => unsigned(1 + k)),
    ),
    section(
      SECTION.export,
      entries.map(([entry], k) => [...name(entry), FUNCTION_KIND, 1 + k]),
    ),
    section(
      SECTION.code,
      functions.map(({ asm, locals }) =>
        sized(list(locals.map((type) => [1, TYPE_CODES[type]])).concat(asm.bytes, END)),
      ),
    ),
  );

  const text = (): string =>
    [
      '(module',
      '  (import "env" "fail" (func (param i32 f64)))',
      `  (import "env" "memory" (memory 0 ${MAX_PAGES} shared))`,
      ...functions.map(({ label, asm, results, locals }) => {
        const kind = results.length ? '' : ` (export "${label}")`;
        const head = `  (func $${label}${kind} (param ${asm.parameters.join(' ')}) (result ${results.join('')})`;
        return `${head}\n    (local ${locals.join(' ')})\n${asm.listing!.join('\n')})`;
      }),
      ')',
    ].join('\n');
  return { bytes: Uint8Array.from(bytes), text: withText ? text() : undefined };
}
