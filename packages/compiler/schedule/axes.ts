// Changes to a kernel's iteration space: a loop becomes an axis, or a short axis a loop.

import { isIndependent } from '../analysis/dependence.js';
import { termOf, tripsOf } from '../analysis/sample.js';
import { fixed, type Assumptions } from '../ir/assumptions.js';
import { Builder } from '../ir/builder.js';
import {
  addressIn,
  i32,
  input,
  sameValue,
  type For,
  type Overlap,
  type Value,
} from '../ir/nodes.js';
import { inline } from '../ir/rewriter.js';
import { accessesIn, carriedBy, flatten, isLoop, isWrite, jumpsOut, sharing } from '../ir/walk.js';
import { MAX_SMALL } from '../passes/loops/specialize.js';
import { localsIn, type Nest } from './plan.js';

/** The body of a `parallelFor` as a loop along one axis, for analyses. */
export function loopAlong({ body, space }: Nest, axis: number): For {
  const { begin, end, trips } = space[axis];
  const notes = {
    axis,
    trips,
    locals: localsIn(body.body),
    middle: Math.floor((begin.value + end.value) / 2),
  };
  const args = [input('i32'), input('i32')];
  return {
    kind: 'for',
    args,
    counter: body.inputs[space.length + axis],
    step: 1,
    notes,
    body: body.body,
  };
}

/** Whether the iterations give the same results in any order, as far as their addresses show. */
export function isOrderless(nest: Nest, overlap: Overlap): boolean {
  if (nest.pattern !== 'for' || !nest.space.every(({ fits }) => fits)) return false;
  const accesses = accessesIn(nest.body.body).filter(({ buffer }) => buffer.space !== 'private');
  const isOwn = (write: (typeof accesses)[number]): boolean =>
    write.kind === 'store' &&
    accesses.every((other) => {
      const relation = sharing(other.buffer, write.buffer, overlap);
      if (!relation || other.kind === 'store') return true;
      const isSame = addressIn(write).every((index, axis) =>
        sameValue(index, addressIn(other)[axis]),
      );
      return relation === 'exactly' && (isSame || nest.axes.length === 1);
    });
  return (
    accesses.filter(isWrite).every(isOwn) &&
    nest.axes.every((axis) => isIndependent(loopAlong(nest, axis), overlap))
  );
}

/** The kernel with its one outer loop as a further axis, if that loop is all that it does. */
export function liftLoop(nest: Nest, overlap: Overlap, facts: Assumptions): Nest | undefined {
  const { body, inputs } = nest.body;
  const [loop, before] = [body.at(-1), body.slice(0, -1)];
  if (nest.pattern !== 'for' || loop?.kind !== 'for' || loop.step !== 1) return undefined;
  const [begin, end] = loop.args.map((bound) => termOf(bound, facts));
  if (
    !begin ||
    !end ||
    begin.value >= end.value ||
    end.value >= 2 ** 31 - 1024 ||
    begin.value < -(2 ** 30)
  )
    return undefined;
  if (
    carriedBy(loop.body).length ||
    jumpsOut(loop.body) ||
    flatten(before).some((node) => isWrite(node) || isLoop(node))
  )
    return undefined;
  const writes = accessesIn(loop.body).filter(isWrite);
  const isChanged = accessesIn(before).some(({ buffer }) =>
    writes.some((write) => sharing(write.buffer, buffer, overlap)),
  );
  if (isChanged || !isIndependent(loop, overlap)) return undefined;
  const rank = nest.space.length;
  const lifted: Nest = {
    ...nest,
    axes: [...nest.axes, rank],
    space: [...nest.space, { begin, end, trips: tripsOf(loop), fits: true }],
    body: {
      inputs: [...inputs.slice(0, rank), input('f64'), ...inputs.slice(rank), loop.counter],
      body: [...before, ...loop.body],
      results: [],
    },
  };
  return isOrderless(lifted, overlap) ? lifted : undefined;
}

/** Assumes what it takes for a lifted loop to be an axis. */
export function assumeLifted({ space }: Nest, facts: Assumptions): void {
  const { begin, end } = space[space.length - 1];
  facts.assume(
    [fixed(-(2 ** 30)), begin],
    [facts.term('add', begin, fixed(1)), end],
    [end, fixed(2 ** 31 - 1024)],
  );
}

/** Whether the fastest axis is as short as that of an (n, 3) View, and so better a part of the body. */
export function hasShortAxis({ pattern, axes, space }: Nest): boolean {
  const { begin, end } = space[axes[axes.length - 1]];
  const isShort = end.value - begin.value <= MAX_SMALL / 2 && Math.abs(begin.value) <= MAX_SMALL;
  return pattern === 'for' && axes.length > 1 && isShort;
}

/** The kernel with a loop over its fastest axis in its body. */
export function foldAxis(nest: Nest, facts: Assumptions): Nest {
  const { axes, space, body } = nest;
  const axis = axes[axes.length - 1];
  const bounds = [space[axis].begin, space[axis].end];
  for (const bound of bounds) facts.assumeBetween(bound, bound.value, bound.value);
  const b = new Builder();
  const inputs: Value[] = body.inputs.map(({ type }) => input(type));
  b.for(i32(bounds[0].value), i32(bounds[1].value), 1, {}, (k) =>
    inline(b, body, inputs.with(axis, b.convert('f64', k)).with(space.length + axis, k)),
  );
  return { ...nest, axes: axes.slice(0, -1), body: b.finish(inputs, []) };
}
