import { bytesOf } from '../../dtype.js';
import { THREAD_OFFSET, type Library, type Program } from '../../ir/kernel.js';
import type { Buffer } from '../../ir/nodes.js';
import { Names } from '../../ir/print.js';
import { flatten, isValue } from '../../ir/walk.js';
import { Diagnostic } from '../../source.js';
import { FunctionEmitter, type Linkage } from './emit-function.js';
import { Prelude } from './prelude.js';
import { Shape, type Target } from './target.js';

/** Scratch memory starts with the value of a failed check. */
const ALIGNMENT = 64;

/**
 * A C file with no includes. Each entry point takes the heap's address, the offsets in it of the
 * parameter slots and of the thread's scratch memory, and a range of tiles. It returns 0, or one
 * more than the site of a failed check. Every name in it is generated, and it has no text.
 */
export function emitC(program: Program, library: Library, target: Target): string {
  const nodes = [...program.entries.values()].flatMap(({ body }) => flatten(body));
  const isWide = nodes.some((node) => isValue(node) && node.varying && node.type === 'f64');
  const shape = new Shape(target, program.lanes, isWide ? 8 : 4);
  const names = new Names();
  const scratch = new Map<Buffer, number>();
  let scratchBytes = ALIGNMENT;
  const linkage: Linkage = {
    shape,
    prelude: new Prelude(shape),
    streamed: new Set(target.avx ? program.streamed : []),
    functionName: (callee) => names.of(callee, 'math'),
    scratchOffset(buffer) {
      if (!scratch.has(buffer)) {
        scratch.set(buffer, scratchBytes);
        const bytes = buffer.length * bytesOf(buffer.dtype) * program.lanes;
        scratchBytes += ALIGNMENT * Math.ceil(bytes / ALIGNMENT);
      }
      return scratch.get(buffer)!;
    },
  };
  const math = [...library].map(([callee, procedure]) => {
    const parameters = procedure!.inputs.map((_, k) => `f64 v${k}`).join(', ');
    const head = `static __attribute__((noinline)) f64 ${linkage.functionName(callee)}(${parameters})`;
    return { head, body: new FunctionEmitter(linkage).emit(procedure!) };
  });
  const entries = [...program.entries].map(([name, procedure]) =>
    [
      `INLINE int ${name}_tiles(char *heap, const f64 *slots, char *scratch, i32 v0, i32 v1) {`,
      new FunctionEmitter(linkage).emit(procedure),
      '}',
      `int granum_${name}(u64 heap, u32 slots, u32 scratch, i32 first, i32 last) {`,
      `  int site = ${name}_tiles((char *)heap, (f64 *)(heap + slots), (char *)heap + scratch, first, last);`,
      // Streamed stores are not ordered with the store that tells another thread of them.
      ...(linkage.streamed.size ? ['  __asm__ volatile("sfence" ::: "memory");'] : []),
      '  return site;',
      '}',
    ].join('\n'),
  );
  if (scratchBytes > THREAD_OFFSET) {
    throw new Diagnostic(
      'needs too much memory for its local values',
      'Keep large work arrays in a View, or use a smaller team.',
    );
  }
  return [
    String(linkage.prelude),
    ...math.map(({ head }) => `${head};`),
    ...math.map(({ head, body }) => `${head} {\n${body}\n}`),
    ...entries,
    '',
  ].join('\n');
}
