// What a kernel leaves behind, in the user's terms: its result, or the check that failed.

import type { CheckFailure } from '../../compiler/executable.js';
import { ending } from '../../compiler/frontend/effects.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import { extentSlot } from '../../compiler/ir/nodes.js';
import type { ValueShape } from '../../compiler/signature.js';
import { Diagnostic } from '../../compiler/source.js';
import { View } from '../view/view.js';
import type { Operand } from './binder.js';

/** The value whose leaves are the 8-byte cells from `cursor.at` on. */
export function readResult(shape: ValueShape, cells: DataView, cursor: { at: number }): unknown {
  if (typeof shape === 'string') {
    const at = (cursor.at += 8) - 8;
    if (shape === 'i64') return cells.getBigInt64(at, true);
    const value = cells.getFloat64(at, true);
    return shape === 'bool' ? value !== 0 : value;
  }
  const entries = [...shape.fields].map(
    ([key, field]) => [key, readResult(field, cells, cursor)] as const,
  );
  return shape.isArray ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

/** Words a failed check. */
export function diagnose(
  { site: id, value }: CheckFailure,
  { sites, signature }: Translation,
  operands: readonly Operand[],
  slots: Float64Array,
): Diagnostic {
  const { message, thrown, location, name, target, axis, stage = -1 } = sites[id];
  if (message) return new Diagnostic(...message, location, stage);
  if (thrown) {
    const parts = thrown.map((part) =>
      typeof part === 'string' ? part : part.slot === undefined ? value : slots[part.slot],
    );
    return new Diagnostic(...ending(`throws ${parts.join('')}`), location, stage);
  }
  const buffer = typeof target === 'object' ? target : undefined;
  const operand = buffer && operands[signature.buffers.indexOf(buffer)];
  const extent = operand ? slots[extentSlot(buffer, axis)] : (buffer?.length ?? target);
  const shown = name.includes(' ') ? name : `\`${name}\``;
  const labelled = operand instanceof View && operand.label ? `${shown} (${operand.name})` : shown;
  const bound = `, and the extent${buffer && buffer.rank > 1 ? ` of axis ${axis}` : ''} is ${String(extent)}`;
  return new Diagnostic(
    `indexes ${labelled} out of range: the index is ${value}${extent === undefined ? '' : bound}`,
    Number.isInteger(value)
      ? 'Keep the index from 0 up to the extent, or narrow the range.'
      : 'An index is a whole number: use Math.floor, and test for NaN.',
    location,
    stage,
  );
}
