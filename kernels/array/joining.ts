// Arrays that are put together from others.

import type { View } from 'granum';
import { Call } from './basis/call.js';
import { axisOf, needList, shapeFrom, show, whole } from './basis/checks.js';
import { commonType } from './basis/dtypes.js';
import { broadcast, part, recut, sameShape, sizeOf } from './basis/geometry.js';
import type { ArrayInput, CommonOf, DTypeOf, Plus, RankOf } from './basis/types.js';
import { placesOf } from './loops/places.js';
import { gather, selectAlong } from './loops/gather.js';
import { assign, lineAlong, flattened, produce, reshaped, valueOf } from './loops/copies.js';
import { map } from './loops/map.js';
import { scanInto } from './loops/scan.js';
import { search } from './loops/search.js';
import { asLine } from './loops/terms.js';
import { expandDims } from './shapes.js';

function join(call: Call, views: View[], axis: number, out?: View): never {
  const { shape } = views[0];
  const odd = views.find(
    (view) =>
      view.rank !== shape.length || !sameShape(view.shape.with(axis, 0), shape.with(axis, 0)),
  );
  if (odd)
    throw new RangeError(
      `${call.name} cannot join the shapes ${show(shape)} and ${show(odd.shape)} along axis ${axis}.`,
    );
  const length = views.reduce((sum, view) => sum + view.shape[axis], 0);
  return produce(
    call,
    { shape: shape.with(axis, length), dtype: commonType(views), out },
    (target) => {
      let at = 0;
      for (const view of views)
        assign(call, part(target, axis, at, (at += view.shape[axis])), view);
    },
  ) as never;
}

/** Arrays one after another along an axis, by default the first; with `axis: null`, flattened. */
export function concatenate<
  const List extends readonly ArrayInput[],
  const X extends number | null = 0,
>(
  arrays: List,
  options: { readonly axis?: X; readonly out?: View } = {},
): View<CommonOf<List>, X extends null ? 1 : RankOf<List[number]>> {
  using call = new Call('concatenate', options, ['axis', 'out']);
  needList('concatenate', 'the arrays', arrays);
  const { axis = 0, out } = options;
  const views = arrays.map((a) => (axis === null ? flattened(call, call.input(a)) : call.input(a)));
  return join(call, views, axisOf('concatenate', axis ?? 0, views[0].shape), out);
}

/** Arrays of one shape along a new axis, by default the first. */
export function stack<const List extends readonly ArrayInput[]>(
  arrays: List,
  options: { readonly axis?: number; readonly out?: View } = {},
): View<CommonOf<List>, Plus<RankOf<List[number]>, 1>> {
  using call = new Call('stack', options, ['axis', 'out']);
  needList('stack', 'the arrays', arrays);
  const views = arrays.map((a) => call.input(a));
  const odd = views.find(({ shape }) => !sameShape(shape, views[0].shape));
  if (odd)
    throw new RangeError(
      `stack needs equal shapes, not ${show(views[0].shape)} and ${show(odd.shape)}.`,
    );
  const axis = axisOf('stack', options.axis ?? 0, views[0].shape, 1);
  return join(
    call,
    views.map((view) => expandDims(view, axis)),
    axis,
    options.out,
  );
}

/**
 * Each element along an axis so many times; without an axis, of the flattened array. An array of
 * counts has to be read, so it gives a promise.
 */
export function repeat<
  A extends ArrayInput,
  N extends ArrayInput,
  const X extends number | undefined = undefined,
>(
  a: A,
  repeats: N,
  options?: { readonly axis?: X },
): View<DTypeOf<A>, X extends number ? RankOf<A> : 1> extends infer V
  ? N extends number
    ? V
    : Promise<V>
  : never;
export function repeat(
  a: ArrayInput,
  repeats: ArrayInput,
  options: { axis?: number } = {},
): View | Promise<View> {
  if (typeof repeats !== 'number') return repeatEach(a, repeats, options);
  using call = new Call('repeat', options, ['axis']);
  const [view, axis] = lineAlong(call, call.input(a), options.axis);
  const count = whole('repeat', 'the count', repeats, 0);
  const out = call.empty(
    shapeFrom('repeat', view.shape.with(axis, view.shape[axis] * count)),
    view.dtype,
  );
  const [outer, inner] = [
    sizeOf(view.shape.slice(0, axis + 1)),
    sizeOf(view.shape.slice(axis + 1)),
  ];
  if (out.size)
    assign(call, recut(out, [outer, count, inner]), reshaped(call, view, [outer, 1, inner]));
  return call.keep(out);
}

async function repeatEach(
  a: ArrayInput,
  repeats: ArrayInput,
  options: { axis?: number },
): Promise<View> {
  using call = new Call('repeat', options, ['axis']);
  const [view, axis] = lineAlong(call, call.input(a), options.axis);
  const counts = broadcast('repeat', call.input(repeats), [view.shape[axis]]);
  const checked = await placesOf(call, counts, {
    extent: 2 ** 31 - 1,
    mode: 'strict',
    where: 'a count',
  });
  const ends = call.empty(counts.shape, 'float64');
  const line = [1, ends.size, 1];
  scanInto(call, recut(ends, line), 'sum', recut(checked, line));
  const total = ends.size ? Number(await valueOf(part(ends, 0, ends.size - 1, ends.size))) : 0;
  const sources = map(call, call.empty([total], 'int32'), search, [{ strides: [1] }], {
    args: { sorted: asLine(ends), side: 'right' },
  });
  return gather(call, selectAlong(call, view, axis, sources));
}
