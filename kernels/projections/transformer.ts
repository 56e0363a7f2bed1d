import { mappingOf, type Mapping } from './pipeline/batch.js';
import { chain, reversed } from './pipeline/stages.js';
import { IDENTITY, type PointKernel } from './point.js';
import { createProjection, type Projection } from './projection.js';

/** A map between two systems: `source.inverse`, `datumShift.forward` and `target.forward` in one. */
export interface Transformer extends Mapping {
  readonly source: Projection;
  readonly target: Projection;
  /** From degrees on the source's datum to degrees on the target's, both from Greenwich. */
  readonly datumShift: PointKernel;
}

/** The transformer between two definitions. */
export async function createTransformer(from: string, to: string): Promise<Transformer> {
  const [source, target] = [await createProjection(from), await createProjection(to)];
  const kernel = chain(reversed(source.kernel), target.kernel);
  return { ...mappingOf('transform', kernel), source, target, datumShift: IDENTITY };
}
