import { parallelFor, parallelReduce } from '../core/dispatch.js';
import { MinMax } from '../core/reducers.js';
import { invalid } from '../core/validation.js';
import { View } from '../core/view/view.js';
import { ScatterView } from './scatter-view.js';
import {
  dtypeFor,
  policyFor,
  refuseRecording,
  type AlgorithmOptions,
  type Indexed,
  type Sequence,
} from './sequence.js';

/** Options of {@link histogram}. */
export interface HistogramOptions extends AlgorithmOptions {
  /** How many bins of equal width; 10 by default. */
  readonly bins?: number;
  /** By default, from the least to the greatest finite element. */
  readonly range?: readonly [low: number, high: number];
}

/** Also copies the data, which later launches may change before the range is known. */
async function rangeOf(
  data: Indexed,
  copy: Indexed,
  options: AlgorithmOptions,
): Promise<[number, number]> {
  const { min, max } = await parallelReduce(
    'histogram: range',
    policyFor(data.length, options),
    (i, range, { data, copy }) => {
      copy[i] = data[i];
      const value = Number(data[i]);
      return Number.isFinite(value)
        ? { min: Math.min(range.min, value), max: Math.max(range.max, value) }
        : range;
    },
    { data, copy },
    MinMax,
  );
  const margin = Math.max(0.5, Math.abs(min) / 2 ** 32);
  return min < max ? [min, max] : min === max ? [min - margin, max + margin] : [0, 1];
}

/** Counts the elements in each bin, as NumPy does: a bin has its lower edge, and the last has both. */
export async function histogram(
  data: Sequence,
  options: HistogramOptions = {},
): Promise<{ counts: View<'int32', 1>; edges: View<'float64', 1> }> {
  const dtype = dtypeFor('histogram', data, options, ['bins', 'range']);
  refuseRecording('histogram');
  const { bins = 10 } = options;
  if (!Number.isInteger(bins) || bins < 1) throw invalid('bins', bins, 'a positive whole number');
  using copy = options.range ? undefined : View.zeros([data.length], { dtype, label: 'histogram' });
  const source = (copy ?? data) as Indexed;
  const range = options.range ?? (await rangeOf(data as Indexed, source, options));
  const [low, high]: readonly number[] = Array.isArray(range) ? range : [];
  const step = (high - low) / bins;
  if (!(step > 0 && step < Infinity))
    throw invalid("A histogram's range", range, 'two finite numbers in ascending order');
  const edges = View.from(
    Float64Array.from({ length: bins + 1 }, (_, k) => (k === bins ? high : k * step + low)),
    { label: 'edges' },
  );
  const counts = View.zeros([bins], { dtype: 'int32', label: 'histogram' });
  using scatter = new ScatterView(counts);
  parallelFor(
    'histogram',
    policyFor(source.length, options),
    (i, { data, edges, scatter, low, high, step }) => {
      const value = Number(data[i]);
      if (!(value >= low && value <= high)) return;
      // The quotient may be rounded across an edge.
      const last = edges.length - 2;
      const guess = Math.min(Math.max(Math.floor((value - low) / step), 0), last);
      scatter.add(
        value < edges[guess]
          ? guess - 1
          : guess < last && value >= edges[guess + 1]
            ? guess + 1
            : guess,
        1,
      );
    },
    { data: source, edges, scatter, low, high, step },
  );
  scatter.contribute();
  return { counts, edges };
}
