import { datumShiftBetween } from './datums/shift.js';
import type { Definition } from './definitions/read.js';
import { mappingOf, type Mapping } from './pipeline/batch.js';
import { centering, chain, reversed } from './pipeline/stages.js';
import { IDENTITY, type PointKernel } from './point.js';
import { sideOf, type Projection } from './projection.js';

/** A map between two systems: `source.inverse`, `datumShift.forward` and `target.forward` in one. */
export interface Transformer extends Mapping {
  readonly source: Projection;
  readonly target: Projection;
  /** From degrees on the source's datum to degrees on the target's, both from Greenwich. */
  readonly datumShift: PointKernel;
}

/** The transformer from one system to another. Each of its batches is one kernel. */
export async function createTransformer(
  source: Definition | Projection,
  target: Definition | Projection,
): Promise<Transformer> {
  const [from, to] = [await sideOf(source), await sideOf(target)];
  const shift = await datumShiftBetween(from, to);
  const datumShift = shift === IDENTITY ? shift : chain(centering(0), shift, centering(0));
  // Plain degrees need no stage of their own: the other side checks and wraps them.
  const first = from.isPlain && !to.isPlain ? IDENTITY : reversed(from.projection.kernel);
  const last = to.isPlain ? IDENTITY : to.projection.kernel;
  return {
    ...mappingOf(`${from.name} to ${to.name}`, chain(first, datumShift, last)),
    source: from.projection,
    target: to.projection,
    datumShift,
  };
}
