// The View that takes the result of a reduction or scan, one element for each leaf.

import { Diagnostic } from '../../compiler/source.js';
import { show } from '../validation.js';
import { stridesFor } from '../view/geometry.js';
import type { View } from '../view/view.js';

type Leaf = number | boolean | bigint;

function leavesOf(value: unknown): Leaf[] {
  return typeof value === 'object' && value
    ? Object.values(value).flatMap(leavesOf)
    : [value as Leaf];
}

/** Refuses a View that cannot take values like `identity`. */
export function checkResult(result: View, identity: unknown): void {
  const leaves = leavesOf(identity).length;
  if (result.disposed)
    throw new Diagnostic(
      `has its result in ${result.name}, which was disposed of`,
      'Dispose of it after its last use.',
    );
  if (result.repeats)
    throw new Diagnostic(
      `has its result in ${result.name}, whose strides repeat elements`,
      'Use another View.',
    );
  if (result.size === leaves) return;
  throw new Diagnostic(
    `has a result of ${leaves} value${leaves === 1 ? '' : 's'}, but a View of shape ${show(result.shape)} for it`,
    'Give the View one element for each value.',
  );
}

/** The element of a View that is the `k`th in row-major order, as a View. */
function elementAt(view: View, k: number): View {
  const strides = stridesFor(view.shape, 'right');
  return view.part(view.shape.map((extent, axis) => Math.floor(k / strides[axis]) % extent));
}

/** Writes a value that the host has. */
export function deliverValue(result: View, value: unknown): void {
  leavesOf(value).forEach((leaf, k) => elementAt(result, k).assign(leaf));
}

/** Writes a value like `identity` whose cells are on a device, and disposes of those. */
export function deliverCells(result: View, identity: unknown, cells: readonly View[]): void {
  if (cells.length === 1) result.assign(cells[0]);
  else {
    leavesOf(identity).forEach((leaf, k) => {
      const source = cells.find(({ dtype }) => (dtype === 'int64') === (typeof leaf === 'bigint'))!;
      elementAt(result, k).assign(elementAt(source, k));
    });
  }
  for (const view of cells) view.dispose();
}
