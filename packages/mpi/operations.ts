// How a reducer joins the elements of Views.

import { bytesOf, isBig, type DType } from '../compiler/dtype.js';
import { arrayOn } from '../core/memory/heap.js';
import {
  BitwiseAnd,
  BitwiseOr,
  BitwiseXor,
  LogicalAnd,
  LogicalOr,
  Max,
  Min,
  Prod,
  Sum,
  isSingleReducer,
} from '../core/reducers.js';
import type { Join, NativeOperation } from './transport.js';

const NATIVE = new Map<object, NativeOperation>([
  [Sum, 'sum'],
  [Prod, 'prod'],
  [Min, 'min'],
  [Max, 'max'],
  [LogicalAnd, 'land'],
  [LogicalOr, 'lor'],
  [BitwiseAnd, 'band'],
  [BitwiseOr, 'bor'],
  [BitwiseXor, 'bxor'],
]);

type Scalar = number | bigint | boolean;

/** What reduces Views, and what an exclusive scan gives the first rank. */
export interface Operation {
  readonly title: string;
  readonly how: NativeOperation | Join;
  readonly identity: Scalar;
}

function elementwise(
  dtype: DType,
  join: (a: never, b: never) => unknown,
  commutative: boolean,
): Join {
  const apply: Join['apply'] = (earlier, later) => {
    const [a, b] = [arrayOn(dtype, earlier), arrayOn(dtype, later)] as Float64Array[];
    for (let k = 0; k < b.length; k++) b[k] = join(a[k] as never, b[k] as never) as number;
  };
  return { commutative, group: 1, apply };
}

function extremeOf(dtype: DType, name: 'min' | 'max'): Omit<Operation, 'title'> {
  // MPI leaves open what its own make of NaN, and some releases compare unsigned integers as signed.
  if (dtype.startsWith('float'))
    return {
      how: elementwise(dtype, Math[name], true),
      identity: name === 'min' ? Infinity : -Infinity,
    };
  const range = 1n << BigInt(8 * bytesOf(dtype));
  if (dtype.startsWith('int'))
    return { how: name, identity: name === 'min' ? range / 2n - 1n : -range / 2n };
  const pick = (a: Scalar, b: Scalar): Scalar => (a < b === (name === 'min') ? a : b);
  return { how: elementwise(dtype, pick, true), identity: name === 'min' ? range - 1n : 0 };
}

/** The operation of a reducer on elements of a dtype. */
export function operationFor(reducer: object, dtype: DType): Operation {
  const name = NATIVE.get(reducer);
  const identity = isSingleReducer(reducer) ? (reducer.init() as Scalar) : {};
  const own = dtype === 'bool' ? 'boolean' : isBig(dtype) && !name ? 'bigint' : 'number';
  if (
    !isSingleReducer(reducer) ||
    typeof identity !== own ||
    (name?.[0] === 'b' && dtype.startsWith('float'))
  ) {
    throw new TypeError(
      `This reducer cannot join elements of ${dtype}. Views of bool take LogicalAnd and LogicalOr; others take Sum, Prod, Min and Max, and if they are integers the bitwise reducers.`,
    );
  }
  const title = name ?? 'a reducer of its own';
  if (name === 'min' || name === 'max') return { title, ...extremeOf(dtype, name) };
  // Open MPI's vectorized sums of narrow integers saturate, where a View's wrap.
  const isNative = name && (bytesOf(dtype) >= 4 || (name !== 'sum' && name !== 'prod'));
  const how = isNative
    ? name
    : elementwise(dtype, reducer.join.bind(reducer), !!reducer.commutative);
  return { title, how, identity: identity as Scalar };
}
