// Operations on Views in which all ranks take part.

import { DTYPES } from '../compiler/dtype.js';
import { invalid, show } from '../core/validation.js';
import { rowMajor, toStored } from '../core/view/elements.js';
import { sizeOf } from '../core/view/geometry.js';
import { View } from '../core/view/view.js';
import { blocking } from './lease.js';
import { operationFor } from './operations.js';
import type { Recipient, Transport } from './transport.js';
import { broadcastValue, gatherValues, scatterValues } from './values.js';

const describe = ({ dtype, shape }: Pick<View, 'dtype' | 'shape'>): string =>
  `${dtype} of shape ${show(shape)}`;

/** A hash of the call, the dtype and eight extents; and their negatives, so that one maximum finds both extremes. */
const FACT_COUNT = 10;
const FACTS = rowMajor(new Int32Array(2 * FACT_COUNT), 'int32', [2 * FACT_COUNT]);

/** A mismatch would hang the job or mix up memory, and costs one short reduction to find. */
function checkAgreement(
  transport: Transport,
  name: string,
  view: View | undefined,
  details: string,
): void {
  const { array } = FACTS;
  const words = name + details;
  let hash = 0;
  for (let k = 0; k < words.length; k++) hash = (31 * hash + words.charCodeAt(k)) % 2 ** 24;
  for (let k = 0; k < FACT_COUNT; k++) {
    const fact =
      k === 0 ? hash : k === 1 ? DTYPES.indexOf(view?.dtype ?? 'bool') : (view?.shape[k - 2] ?? -1);
    [array[k], array[FACT_COUNT + k]] = [fact, -fact];
  }
  transport.combine(FACTS, FACTS, 'max', 'all');
  if ((array as Int32Array).every((fact, k) => k >= FACT_COUNT || fact === -array[FACT_COUNT + k]))
    return;
  const calls = gatherValues(
    transport,
    `${name}${view ? ` on ${describe(view)}` : ''}${details}`,
    'all',
  )!;
  const other = calls.findIndex((call) => call !== calls[0]);
  throw new RangeError(
    `The ranks must make the same call, but rank 0 has ${calls[0]}, and rank ${other} has ${calls[other]}.`,
  );
}

const withRoot = (root: unknown): string =>
  typeof root === 'number' ? ` with the root ${root}` : '';

/** What another rank needs to make a View like this one. */
const headOf = ({ dtype, label, shape }: View): Pick<View, 'dtype' | 'label' | 'shape'> => ({
  dtype,
  label,
  shape,
});

/** Gives each rank the root's value, or its elements: in the rank's own View, or else in a new one. */
export function broadcast(transport: Transport, given: unknown, root: number): Promise<unknown> {
  return blocking((lend) => {
    const own = given instanceof View ? given : undefined;
    const lent = own && lend(own, transport.rank === root ? 'read' : 'write');
    return () => {
      checkAgreement(transport, 'broadcast', undefined, withRoot(root));
      const { head, value } = broadcastValue(
        transport,
        own ? { head: headOf(own) } : { value: given },
        root,
      );
      if (!head) return value;
      const view = own ?? View.empty(head.shape, { dtype: head.dtype, label: head.label });
      checkAgreement(transport, 'broadcast', view, '');
      transport.broadcast(lent ?? lend(view, 'write'), root);
      return view;
    };
  });
}

function checkOut(name: string, out: View, view: View): void {
  if (!(out instanceof View)) throw invalid(`The option out of ${name}`, out, 'a View');
  if (
    out.dtype !== view.dtype ||
    out.rank !== view.rank ||
    out.shape.some((extent, k) => extent !== view.shape[k])
  )
    throw new RangeError(
      `The option out of ${name} must be ${describe(view)}, but is ${describe(out)}.`,
    );
  if (out !== view && out.overlaps(view))
    throw new Error(
      `The option out of ${name} overlaps its data. Pass the data itself, or another View.`,
    );
}

/** Joins the ranks' Views, element by element. */
export function reduceView(
  transport: Transport,
  name: string,
  view: View,
  reducer: object,
  to: Recipient,
  given?: View,
): Promise<View | undefined> {
  return blocking((lend) => {
    const { shape, dtype, label, space } = view;
    const { title, how, identity } = operationFor(reducer, dtype);
    if (given !== undefined) checkOut(name, given, view);
    const layout = view.layout === 'left' && view.rank > 1 ? 'left' : 'right';
    const isRecipient = typeof to !== 'number' || to === transport.rank;
    const out = isRecipient
      ? (given ?? View.empty(shape, { dtype, layout, label, space }))
      : undefined;
    const data = lend(view, out === view ? 'update' : 'read', layout);
    const result = out === view ? data : out && lend(out, 'write', layout);
    return () => {
      const details = `${layout === 'left' ? ' in layout left' : ''}${withRoot(to)} by ${title}`;
      checkAgreement(transport, name, view, details);
      transport.combine(data, result, how, to);
      if (to === 'exclusive' && !transport.rank)
        result!.array.fill(
          toStored(dtype, identity) as never,
          result!.offset,
          result!.offset + view.size,
        );
      return out;
    };
  });
}

/** Puts the ranks' Views one after another along the first axis. */
export function gatherView(
  transport: Transport,
  view: View,
  to: number | 'all',
): Promise<View | undefined> {
  return blocking((lend) => {
    const { dtype, label, space } = view;
    const part = lend(view, 'read', 'right');
    return () => {
      const parts = gatherValues(transport, { dtype, shape: view.rank ? view.shape : [1] }, 'all')!;
      const rowOf = (at: number): string =>
        describe({ ...parts[at], shape: parts[at].shape.slice(1) });
      const other = parts.findIndex((_, at) => rowOf(at) !== rowOf(0));
      if (other >= 0) {
        throw new RangeError(
          `Gathered Views may differ only in their first extent, but rank 0 has ${describe(parts[0])}, and rank ${other} has ${describe(parts[other])}.`,
        );
      }
      const rows = parts.reduce((sum, { shape }) => sum + shape[0], 0);
      const isRecipient = to === 'all' || to === transport.rank;
      const whole = isRecipient
        ? View.empty([rows, ...view.shape.slice(1)], { dtype, label, space })
        : undefined;
      transport.gather(
        part,
        whole && lend(whole, 'write'),
        parts.map(({ shape }) => sizeOf(shape)),
        to,
      );
      return whole;
    };
  });
}

/** The start of one of `parts` nearly equal parts of an extent. The first parts are the longer ones. */
export const partStart = (extent: number, parts: number, part: number): number =>
  part * Math.floor(extent / parts) + Math.min(part, extent % parts);

/** Gives each rank its rows of the root's View, or its one of the root's values. */
export function scatter(transport: Transport, given: unknown, root: number): Promise<unknown> {
  return blocking((lend) => {
    const { rank, size } = transport;
    const view = rank === root && given instanceof View && given.rank ? given : undefined;
    if (rank === root && !view && !(Array.isArray(given) && given.length === size))
      throw invalid(
        "The root's data of scatter",
        given,
        `a View with an axis, or an array of ${size} values`,
      );
    const whole = view && lend(view, 'read', 'right');
    return () => {
      const head = broadcastValue(transport, view && headOf(view), root);
      if (!head)
        return scatterValues(transport, rank === root ? (given as unknown[]) : undefined, root);
      const {
        shape: [rows, ...rest],
        ...options
      } = head;
      const rowsOf = (at: number): number =>
        partStart(rows, size, at + 1) - partStart(rows, size, at);
      const part = View.empty([rowsOf(rank), ...rest], options);
      const counts = Array.from({ length: size }, (_, at) => rowsOf(at) * sizeOf(rest));
      transport.scatter(whole, lend(part, 'write'), counts, root);
      return part;
    };
  });
}
