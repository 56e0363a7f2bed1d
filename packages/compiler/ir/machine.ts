import type { Assumptions } from './assumptions.js';
import type { For, Overlap, Procedure } from './nodes.js';

/** What the passes and the cost model need to know about the code that a host emitter makes. */
export interface Machine {
  /** The size of a vector register; 0 if there is none. */
  readonly vectorBytes: number;
  /** Whether a C compiler makes its instructions. */
  readonly isNative: boolean;
  /** Whether it has x86's AVX2 instructions. Without them, C is portable. */
  readonly avx: boolean;
  /** Whether it has AVX-512's masks, with which any operation can leave lanes out at no cost. */
  readonly hasMasks: boolean;
  /** Whether it has a fused multiply-add. */
  readonly fma: boolean;
  /** The passes that only C needs. They come from here, so that a page's bundle lacks them. */
  readonly passes?: {
    totals(entry: Procedure, overlap: Overlap, reorders: boolean): Procedure;
    addresses?(entry: Procedure, known: ReadonlyMap<number, number>, facts: Assumptions): Procedure;
    relax(entry: Procedure): Procedure;
    shuffles?(entry: Procedure, overlap: Overlap, machine: Machine, transposes: boolean): Procedure;
    /** Whether what is left after a loop's last whole batch runs under a mask. */
    masksTail?(loop: For, batch: Procedure): boolean;
    repack(entry: Procedure): Procedure;
  };
}

/** The machines of the generators that need nothing but the JavaScript engine. */
export const PORTABLE = {
  js: { vectorBytes: 0, isNative: false, avx: false, hasMasks: false, fma: false },
  wasm: { vectorBytes: 16, isNative: false, avx: false, hasMasks: false, fma: false },
} as const satisfies Record<string, Machine>;
