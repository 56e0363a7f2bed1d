// Joins in JavaScript as operations of MPI, which calls back on the calling thread.

import { koffi } from '../../native/load.js';
import type { Join } from '../transport.js';
import type { Library } from './library.js';

/** The two operations, for joins that commute and for those that do not. */
export class Joins {
  private readonly operations = new Map<boolean, number>();
  private current?: { readonly join: Join; readonly groupBytes: number; failure?: [unknown] };

  constructor(private readonly library: Library) {}

  /** Runs a reduction with the operation for a join. */
  using(join: Join, groupBytes: number, reduce: (operation: number) => void): void {
    const { commutative } = join;
    if (!this.operations.has(commutative))
      this.operations.set(commutative, this.create(commutative));
    const current: Joins['current'] = (this.current = { join, groupBytes });
    reduce(this.operations.get(commutative)!);
    if (current.failure) throw current.failure[0];
  }

  private create(commutative: boolean): number {
    const { register, pointer, proto, view, decode } = koffi();
    const callback = (earlier: bigint, later: bigint, length: bigint): void => {
      const current = this.current!;
      const bytes = decode(length, 'int32_t') * current.groupBytes;
      try {
        if (bytes) current.join.apply(view(earlier, bytes), view(later, bytes));
      } catch (error) {
        current.failure ??= [error];
      }
    };
    const type = pointer(proto('void', ['void *', 'void *', 'void *', 'void *']));
    return this.library.handleFrom('Op_create', Number(register(callback, type)), +commutative);
  }
}
