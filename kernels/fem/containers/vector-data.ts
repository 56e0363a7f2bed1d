import type { View } from 'granum';
import { checkShape, show, upTo, whole } from '../arguments.js';
import type { Data } from './data.js';
import { checkIndex } from './indices.js';
import { expand } from './sweep.js';
import { TensorData } from './tensor-data.js';

/** Values (F, P) of one coordinate, or (F, P, D) of several; `null` stands for zeros. */
export type VectorComponent = TensorData | Data | null;

/** The indices from `begin` up to, and without, `end`. */
interface Span {
  readonly begin: number;
  readonly end: number;
}

interface Entry {
  readonly data: TensorData;
  readonly fields: Span;
  readonly coordinates: Span;
}

function spansOf(counts: readonly number[]): Span[] {
  let end = 0;
  return counts.map((count) => ({ begin: end, end: (end += count) }));
}

function present(what: string, candidates: readonly (TensorData | null)[]): TensorData {
  const found = candidates.find((data) => data);
  if (found) return found;
  throw new RangeError(`${what} of a VectorData is null throughout, so it has no extent.`);
}

/**
 * Vector-valued fields at points, of shape (F, P, D). The fields come in families, and each family
 * has a TensorData or zeros for each component.
 */
export class VectorData {
  /** @internal */
  static captures = (): unknown[] => [checkIndex];
  /** For each family, its components. */
  readonly families: readonly (readonly (TensorData | null)[])[];
  /** The numbers of fields, points and coordinates. */
  readonly shape: readonly [fields: number, points: number, spaceDim: number];
  /** Whether family k is zero in all but component k. */
  readonly axialComponents: boolean;
  private readonly fields: readonly Span[];
  private readonly coordinates: readonly Span[];
  private readonly entries: readonly Entry[];

  constructor(families: readonly (readonly VectorComponent[])[]) {
    const width = families?.[0]?.length;
    if (!width || !families.every((family) => Array.isArray(family) && family.length === width)) {
      throw new TypeError(
        'VectorData takes an array of families, each an array of as many components, ' +
          `but got ${show(families)}.`,
      );
    }
    const all = families.map((family) =>
      family.map((data) => (!data || data instanceof TensorData ? data : new TensorData([data]))),
    );
    const columns = upTo(width).map((k) => all.map((family) => family[k]));
    const counts = all.map((family, k) => present(`Family ${k}`, family).shape[0]);
    const widths = columns.map((column, k) => present(`Component ${k}`, column).shape[2] ?? 1);
    const points = present('Family 0', all[0]).shape[1] ?? 1;
    this.fields = spansOf(counts);
    this.coordinates = spansOf(widths);
    this.entries = all.flatMap((family, f) =>
      family.flatMap((data, k) => {
        if (!data) return [];
        const wanted = [counts[f], points, ...(widths[k] > 1 || data.rank > 2 ? [widths[k]] : [])];
        checkShape(`Component ${k} of family ${f}`, data.shape, wanted);
        return [{ data, fields: this.fields[f], coordinates: this.coordinates[k] }];
      }),
    );
    this.families = all;
    this.shape = [this.fields.at(-1)!.end, points, this.coordinates.at(-1)!.end];
    this.axialComponents =
      all.length === width && all.every((family, f) => family.every((data, k) => !data || k === f));
  }

  /** One family for each component, which is zero in all the others. */
  static axial(components: readonly (TensorData | Data)[]): VectorData {
    return new VectorData(
      components.map((data, f) => components.map((_, k) => (k === f ? data : null))),
    );
  }

  /** The extent of an axis. */
  extent(axis: number): number {
    return this.shape[axis];
  }

  /** Coordinate `d` of a field at a point, in a workunit too. */
  get(field: number, point: number, d: number): number {
    checkIndex(field, this.shape[0], 'axis 0 of a VectorData');
    checkIndex(point, this.shape[1], 'axis 1 of a VectorData');
    checkIndex(d, this.shape[2], 'axis 2 of a VectorData');
    return this.entries.reduce((found, { data, fields, coordinates }) => {
      if (field < fields.begin || field >= fields.end) return found;
      if (d < coordinates.begin || d >= coordinates.end) return found;
      const indices = [field - fields.begin, point, d - coordinates.begin];
      return data.get(...indices.slice(0, data.shape.length));
    }, 0);
  }

  /** A component of the only family, or with axial components of the family that has it. */
  getComponent(component: number): TensorData | null;
  /** A component of a family. */
  getComponent(family: number, component: number): TensorData | null;
  getComponent(first: number, second?: number): TensorData | null {
    const { families, axialComponents } = this;
    if (second === undefined && families.length > 1 && !axialComponents)
      throw new RangeError('This VectorData has several families. Call getComponent(family, k).');
    const k = whole('The component', second ?? first, 0, families[0].length - 1);
    const family = second === undefined && !axialComponents ? 0 : first;
    return families[whole('The family', family, 0, families.length - 1)][k];
  }

  /** The family that a field belongs to. */
  familyForFieldOrdinal(field: number): number {
    checkIndex(field, this.shape[0], 'axis 0 of a VectorData');
    return this.fields.reduce((family, { end }) => (field >= end ? family + 1 : family), 0);
  }

  /** The number of a family's first field. */
  familyFieldOrdinalOffset(family: number): number {
    return this.fields[family].begin;
  }

  numFieldsInFamily(family: number): number {
    return this.fields[family].end - this.fields[family].begin;
  }

  /** How many coordinates a component spans. */
  numDimsForComponent(component: number): number {
    return this.coordinates[component].end - this.coordinates[component].begin;
  }

  /** Every entry, in a new View. */
  toView(): View<'float64', 3> {
    return expand(this, this.shape) as View<'float64', 3>;
  }

  /** Resolves when the host can read the entries. */
  async sync(): Promise<void> {
    await Promise.all(this.entries.map(({ data }) => data.sync()));
  }
}
