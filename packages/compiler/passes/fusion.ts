// Fusing runs iteration i of every launch before iteration i + 1 of any. That changes nothing if,
// wherever two launches share memory and one writes it, each element belongs to one iteration.

import type { Translation } from '../frontend/translate.js';
import { addressIn, type Buffer, type Overlap, type Value } from '../ir/nodes.js';
import { walk } from '../ir/walk.js';
import { removeDeadCode } from './remove-dead-code.js';
import { simplify } from './simplify.js';

/** An index as `scale * inputs[axis] + offset`. */
interface Linear {
  readonly axis: number;
  readonly scale: number;
  readonly offset: number;
}

/** Constants below this keep the arithmetic on an index exact. */
const MAX_CONSTANT = 2 ** 20;

function linear(value: Value, indices: readonly Value[]): Linear | undefined {
  if (indices.includes(value)) return { axis: indices.indexOf(value), scale: 1, offset: 0 };
  if (value.kind !== 'op') return undefined;
  if (value.op === 'convert' && value.type === 'i32' && value.args[0].type === 'f64')
    return linear(value.args[0], indices);
  const side = value.args.findIndex(({ kind }) => kind === 'constant');
  const constant = value.args[side];
  if (value.type !== 'f64' || value.args.length !== 2 || constant?.kind !== 'constant')
    return undefined;
  const [form, c] = [linear(value.args[1 - side], indices), constant.value as number];
  if (!form || !Number.isInteger(c) || Math.abs(c) > MAX_CONSTANT) return undefined;
  if (value.op === 'add') return { ...form, offset: form.offset + c };
  if (value.op === 'sub' && side) return { ...form, offset: form.offset - c };
  const scales = value.op === 'mul' && c > 0 && form.scale * c <= MAX_CONSTANT;
  return scales ? { ...form, scale: form.scale * c, offset: form.offset * c } : undefined;
}

/**
 * Whether the stages of a translation give the same results fused as one after another. `overlap`
 * must know of each pair of buffers that share memory while one is written.
 */
export function canFuse(
  { kernel, signature, stages, log }: Translation,
  overlap: Overlap,
): boolean {
  // The launches' lines would be mixed.
  if (log) return false;
  const { inputs, body } = removeDeadCode(simplify(kernel.body));
  const indices = inputs.slice(0, kernel.axes.length);
  // For each buffer, the ways in which all its accesses tell an iteration's index from an element.
  const owners = new Map<Buffer, string[]>();
  walk(body, (node) => {
    if (!('buffer' in node) || node.buffer.space !== 'argument') return;
    const own = addressIn(node).flatMap((index, k) => {
      const form = linear(index, indices);
      return form
        ? [`${form.axis} ${k} ${form.scale} ${Math.floor(form.offset / form.scale)}`]
        : [];
    });
    owners.set(node.buffer, owners.get(node.buffer)?.filter((way) => own.includes(way)) ?? own);
  });
  const isSafe = (a: Buffer, b: Buffer): boolean => {
    const [first, second] = [owners.get(a), owners.get(b)];
    const isWritten = signature.written.has(a) || signature.written.has(b);
    if (!first || !second || !isWritten || !overlap(a, b)) return true;
    const common = first.filter((way) => second.includes(way));
    const isOwned = indices.every((_, axis) => common.some((way) => way.startsWith(`${axis} `)));
    return isOwned && overlap(a, b) === 'exactly';
  };
  return stages.every((buffers, k) =>
    stages
      .slice(0, k)
      .flat()
      .every((a) => buffers.every((b) => isSafe(a, b))),
  );
}
