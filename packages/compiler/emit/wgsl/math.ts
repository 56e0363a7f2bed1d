// Which WGSL stands in for a call into the math library.

import type { AnyFunction } from '../../capture.js';
import type { Call, Value } from '../../ir/nodes.js';
import { MATH_LIBRARY } from '../../math/index.js';
import { PAIR_LIBRARY } from '../../math/pairs/index.js';
import * as primitives from '../../math/pairs/primitives.js';
import { TABLE } from '../../math/pairs/tables.js';
import { BINDING } from './storage.js';

const NAMES = new Map<AnyFunction, keyof typeof MATH_LIBRARY>(
  Object.entries(MATH_LIBRARY).map(([name, body]) => [body, name as keyof typeof MATH_LIBRARY]),
);

/** The name and the pairs' form of a function of the math library. */
export function pairTwinOf(callee: AnyFunction): [name: string, twin: AnyFunction] | undefined {
  const name = NAMES.get(callee);
  return name && [`math_${name}`, PAIR_LIBRARY[name]];
}

/** The pair library's primitives. `$0` is an operand as a pair, and `#0` as an i32. */
export const PRIMITIVES = new Map<AnyFunction, string>([
  [primitives.entry, 'table_entry(#0)'],
  [primitives.series, 'table_series($0, #1, #2)'],
  [primitives.scale, 'pair_scale($0, #1)'],
  [primitives.nearby, 'pair_nearby($0)'],
  [primitives.modFour, 'pair_mod_four($0)'],
  [primitives.roughQuotient, 'Pair(bitcast<u32>(bitcast<f32>($0.x) / bitcast<f32>($1.x)), 0)'],
  [primitives.roundOff, 'three_terms(bitcast<f32>($0.x), bitcast<f32>($0.y), 0)'],
]);

// A constant array would be copied by each invocation that indexes it.
export const TABLE_DECLARATION = `@group(0) @binding(${BINDING.tables}) var<uniform> tables: array<vec4u, ${TABLE.length}>;`;

/** The functions on the table. Unrolled polynomials would be slow to compile. */
export const TABLE_FUNCTIONS = `
fn table_entry(k: i32) -> Pair {
  return tables[k].xy;
}
fn table_series(x: Pair, first: i32, count: i32) -> Pair {
  var sum = tables[first + count - 1].xy;
  for (var k = count - 2; k >= 0; k--) { sum = finite_add(finite_mul(sum, x), tables[first + k].xy); }
  return sum;
}`;

const BUILT_IN = 'sin cos tan asin acos atan atan2 sinh cosh asinh acosh atanh exp log log2';

/** Under `fastMath`: WGSL's own function for this value, if that rounds a call on float32s. */
export function builtInFor(value: Value): { name: string; args: Value[] } | undefined {
  const call =
    value.kind === 'op' && value.type === 'f32' && value.op === 'convert' && value.args[0];
  const name = call && call.kind === 'call' && NAMES.get(call.callee);
  if (!name || !BUILT_IN.split(' ').includes(name)) return undefined;
  const args = (call as Call).args.map((arg) =>
    arg.kind === 'op' && arg.op === 'convert' ? arg.args[0] : arg,
  );
  return args.every(({ type }) => type === 'f32') ? { name, args } : undefined;
}
