// Iterations must be independent, so any order is allowed. Still, a loop that looks as if one
// iteration reads what another writes stays scalar: on one thread it then means what it says.

import type { Buffer, Load, Overlap, Procedure, Store, Value } from '../../ir/nodes.js';
import { flatten } from '../../ir/walk.js';
import type { Uniformity } from './uniformity.js';

/** `constant + Σ coefficient × atom`. */
interface Affine {
  readonly constant: number;
  readonly terms: ReadonlyMap<Value, number>;
}

function combine(a: Affine, b: Affine, factor: number): Affine {
  const terms = new Map(a.terms);
  for (const [atom, coefficient] of b.terms) {
    const sum = (terms.get(atom) ?? 0) + factor * coefficient;
    if (sum) terms.set(atom, sum);
    else terms.delete(atom);
  }
  return { constant: a.constant + factor * b.constant, terms };
}

const NOTHING: Affine = { constant: 0, terms: new Map() };

function affine(value: Value, depth = 0): Affine {
  if (value.kind === 'constant') return { ...NOTHING, constant: Number(value.value) };
  if (
    value.kind === 'op' &&
    value.type === 'i32' &&
    depth < 8 &&
    ['add', 'sub', 'mul', 'shl'].includes(value.op)
  ) {
    const [a, b] = value.args.map((arg) => affine(arg, depth + 1));
    if (value.op === 'add' || value.op === 'sub') return combine(a, b, value.op === 'add' ? 1 : -1);
    if (!b.terms.size)
      return combine(NOTHING, a, value.op === 'mul' ? b.constant : 1 << b.constant);
    if (!a.terms.size && value.op === 'mul') return combine(NOTHING, b, a.constant);
  }
  return { constant: 0, terms: new Map([[value, 1]]) };
}

/** A buffer that one lane may write where another reads, if there is one. */
export function findDependence(
  procedure: Procedure,
  laneIndex: Value,
  { varying }: Uniformity,
  overlap: Overlap,
): Buffer | undefined {
  /** Whether this is the lane index times something uniform, such as a row's length. */
  const isRowStart = (atom: Value): boolean => {
    if (atom.kind !== 'op' || atom.op !== 'mul') return false;
    const [moving, other] = atom.args.filter((arg) => varying.has(arg));
    const atoms = [...affine(moving).terms.keys()].filter((inner) => varying.has(inner));
    return !other && atoms.length === 1 && (atoms[0] === laneIndex || isRowStart(atoms[0]));
  };

  /** Whether two indices on one axis keep different lanes apart. */
  const separates = (written: Value, read: Value): boolean => {
    const form = affine(written);
    const gap = combine(form, affine(read), -1);
    const moving = [...form.terms].filter(([atom]) => varying.has(atom));
    if (!moving.length) return !gap.terms.size && gap.constant !== 0;
    if (moving.length > 1 || [...gap.terms.keys()].some((atom) => varying.has(atom))) return false;
    const [[atom, stride]] = moving;
    if (atom !== laneIndex) return isRowStart(atom);
    if (gap.terms.size) return Math.abs(stride) > 1;
    return gap.constant === 0 || gap.constant % stride !== 0;
  };

  const nodes = flatten(procedure.body);
  const loads = nodes.filter((node): node is Load => node.kind === 'load');
  const conflicts = ({ buffer, args: [, ...indices] }: Store, load: Load): boolean => {
    const relation = buffer === load.buffer ? 'exactly' : overlap(buffer, load.buffer);
    if (relation !== 'exactly') return relation === 'partly';
    return !indices.some((index, axis) => separates(index, load.args[axis]));
  };
  return nodes.find(
    (node): node is Store =>
      node.kind === 'store' &&
      node.buffer.space === 'argument' &&
      loads.some((load) => conflicts(node, load)),
  )?.buffer;
}
