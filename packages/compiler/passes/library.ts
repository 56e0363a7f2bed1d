import type { AnyFunction } from '../capture.js';
import { translateLibraryFunction } from '../frontend/translate.js';
import { Assumptions } from '../ir/assumptions.js';
import type { Library } from '../ir/kernel.js';
import type { Procedure } from '../ir/nodes.js';
import { walk } from '../ir/walk.js';
import { isOutOfLine } from '../math/intrinsics.js';
import { proveIntegers } from './integers/prove-integers.js';
import { removeDeadCode } from './remove-dead-code.js';
import { simplify } from './simplify.js';
import { MATH_LIBRARY } from '../math/index.js';
import { contract } from './contract.js';

const compiled = new Map<AnyFunction, Procedure>();
const contractions = new Map<AnyFunction, AnyFunction>();

/** These split products into exact halves, which a fused multiply-add would undo. */
const EXACT: readonly AnyFunction[] = [MATH_LIBRARY.pow, MATH_LIBRARY.remainder, MATH_LIBRARY.cbrt];

/** The twin of a library function that uses fused multiply-adds, or else the function itself. */
export function contracted(callee: AnyFunction): AnyFunction {
  if (isOutOfLine(callee) || EXACT.includes(callee)) return callee;
  let twin = contractions.get(callee);
  if (!twin) {
    twin = callee.bind(undefined);
    contractions.set(callee, twin);
    compiled.set(twin, removeDeadCode(contract(libraryProcedure(callee), contracted)));
  }
  return twin;
}

/** A function of the math library, as an optimized scalar procedure. */
export function libraryProcedure(callee: AnyFunction): Procedure {
  let procedure = compiled.get(callee);
  if (!procedure) {
    const forwarded = removeDeadCode(simplify(translateLibraryFunction(callee)));
    const proved = proveIntegers(forwarded, 0, new Assumptions([]));
    procedure = removeDeadCode(simplify(removeDeadCode(proved), { speculate: true }));
    compiled.set(callee, procedure);
  }
  return procedure;
}

/** The library functions that these procedures call, directly or not. `whole` compiles slow paths too. */
export function libraryFor(callers: Iterable<Procedure>, whole = false): Library {
  const called = new Map<AnyFunction, Procedure | undefined>();
  const visit = ({ body }: Procedure): void =>
    walk(body, (node) => {
      if (node.kind !== 'call' || called.has(node.callee)) return;
      const procedure =
        !whole && isOutOfLine(node.callee) ? undefined : libraryProcedure(node.callee);
      called.set(node.callee, procedure);
      if (procedure) visit(procedure);
    });
  for (const caller of callers) visit(caller);
  return called;
}
