import { bytesOf } from '../../dtype.js';
import type { Library, Program } from '../../ir/kernel.js';
import type { Machine } from '../../ir/machine.js';
import { Names } from '../../ir/print.js';
import { accessesIn } from '../../ir/walk.js';
import { ScratchLayout } from '../scratch.js';
import { FunctionEmitter, type Linkage } from './emit-function.js';
import { ELEMENT_TYPES } from './memory-access.js';
import { Prelude } from './prelude.js';

/** Scratch memory starts with the value of a failed check. */
const SCRATCH_HEADER = 64;

/**
 * A C file with no includes. Each entry point takes the heap's address, the offsets in it of the
 * parameter slots and of the thread's scratch memory, and a range of tiles. It returns 0, or one
 * more than the site of a failed check. Every name in it is generated, and it has no text.
 */
export function emitC(program: Program, library: Library, machine: Machine): string {
  const names = new Names();
  const scratch = new ScratchLayout(SCRATCH_HEADER);
  const linkage: Linkage = { machine, program, names, prelude: new Prelude() };
  const math = [...library].map(([callee, procedure]) => {
    const parameters = procedure!.inputs.map((_, k) => `f64 v${k}`).join(', ');
    const head = `static __attribute__((noinline)) f64 ${names.of(callee, 'math')}(${parameters})`;
    return { head, body: new FunctionEmitter(linkage).emit(procedure!) };
  });
  const entries = [...program.entries].map(([name, procedure]) => {
    const buffers = [...new Set(accessesIn(procedure.body).map(({ buffer }) => buffer))];
    // Compilers rely on `restrict` only where it marks a parameter.
    const parameters = buffers.map(
      (buffer) =>
        `${ELEMENT_TYPES[buffer.dtype]} *${program.aliased.includes(buffer) ? '' : 'restrict '}${names.of(buffer, 'array')}`,
    );
    const addresses = buffers.map((buffer) =>
      buffer.space === 'private'
        ? `(void *)(own + ${scratch.offsetOf(buffer, buffer.length * bytesOf(buffer.dtype))})`
        : `(void *)(heap + (i64)numbers[${buffer.slot}])`,
    );
    return [
      `static __attribute__((noinline)) int ${name}_tiles(${['const f64 *restrict slots, char *scratch, i32 v0, i32 v1', ...parameters].join(', ')}) {`,
      new FunctionEmitter(linkage).emit(procedure),
      '}',
      `int granum_${name}(u64 heap, u32 slots, u32 scratch, i32 first, i32 last) {`,
      '  f64 *numbers = (f64 *)(heap + slots);',
      '  char *own = (char *)heap + scratch;',
      `  int site = ${name}_tiles(${['numbers, own, first, last', ...addresses].join(', ')});`,
      // Streamed stores are not ordered with the store that tells another thread of them.
      ...(program.streamed.length && machine.avx
        ? ['  __asm__ volatile("sfence" ::: "memory");']
        : []),
      '  return site;',
      '}',
    ].join('\n');
  });
  return [
    String(linkage.prelude),
    ...math.map(({ head }) => `${head};`),
    ...math.map(({ head, body }) => `${head} {\n${body}\n}`),
    ...entries,
    '',
  ].join('\n');
}
