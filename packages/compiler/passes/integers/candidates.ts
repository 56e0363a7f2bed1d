import type { Node, Procedure, Value, Variable } from '../../ir/nodes.js';
import { isComparison, type Op } from '../../ir/ops.js';
import { flatten, isValue, untilStable } from '../../ir/walk.js';
import { claimsOf } from './claims.js';

/** Operations that make a whole number of a quotient. */
export const ROUNDINGS: readonly Op[] = ['floor', 'ceil', 'trunc', 'round', 'wrap'];

const CLOSED: readonly Op[] = [
  'add',
  'sub',
  'mul',
  'rem',
  'neg',
  'abs',
  'min',
  'max',
  'select',
  'rint',
];

/** The numerator and denominator, if this value rounds a quotient. */
export function roundedQuotient(value: Value): readonly Value[] | undefined {
  if (value.kind !== 'op' || !ROUNDINGS.includes(value.op)) return undefined;
  const [inner] = value.args;
  if (inner.kind !== 'op' || inner.type !== 'f64') return undefined;
  if (inner.op === 'div') return inner.args;
  // A division by a power of two has become a multiplication.
  const [numerator, factor] = inner.args;
  if (inner.op !== 'mul' || factor.kind !== 'constant') return undefined;
  const divisor = 1 / (factor.value as number);
  const exact = divisor > 1 && divisor === 2 ** Math.round(Math.log2(divisor));
  return exact ? [numerator, { ...factor, value: divisor }] : undefined;
}

/**
 * The values and variables that may be integers and would gain from it, because they lead to an
 * index, a bit operation or a comparison. Other numbers stay float64 whatever they hold, so that
 * a kernel is not specialized on a factor that merely happens to be whole.
 */
export function integerCandidates(
  procedure: Procedure,
  indices: readonly Value[],
): Set<Value | Variable> {
  const nodes = flatten(procedure.body);
  const fractional = new Set<Value | Variable>(
    procedure.inputs.filter((old) => !indices.includes(old)),
  );
  const mayBeWhole = (value: Value): boolean =>
    value.kind === 'constant'
      ? value.type !== 'f64' || !((value.value as number) % 1)
      : !fractional.has(value);
  const operandsOf = (value: Value): readonly Value[] => roundedQuotient(value) ?? value.args;

  const staysWhole = (node: Value): boolean => {
    if (node.type !== 'f64') return node.type === 'i32' || node.type === 'bool';
    if (node.kind === 'get') return !fractional.has(node.variable);
    if (node.kind !== 'op') return node.kind === 'parameter';
    const closed =
      CLOSED.includes(node.op) || ROUNDINGS.includes(node.op) || node.op.startsWith('convert');
    return closed && operandsOf(node).every(mayBeWhole);
  };
  const assignments = new Map<Variable, Value[]>();
  const perIteration = new Set<Value>(procedure.inputs);
  for (const node of nodes) {
    if (node.kind === 'set' && !assignments.get(node.variable)?.push(node.args[0])) {
      assignments.set(node.variable, [node.args[0]]);
    }
    const changes =
      ['get', 'load', 'atomic'].includes(node.kind) ||
      (node.kind === 'op' && node.op === 'teamRank') ||
      node.args.some((arg) => perIteration.has(arg));
    if (changes && isValue(node)) perIteration.add(node);
  }
  untilStable(nodes, (node) => {
    const subject = node.kind === 'set' ? node.variable : isValue(node) ? node : undefined;
    if (!subject || fractional.has(subject)) return false;
    const whole = node.kind === 'set' ? mayBeWhole(node.args[0]) : staysWhole(node as Value);
    return !whole && !!fractional.add(subject);
  });

  const candidates = new Set<Value | Variable>();
  const pending = [
    ...indices,
    ...nodes.filter((node): node is Value => wantsIntegers(node, perIteration)),
    // The row of a flat index stays the same for a while, which the passes on loops see in integers.
    ...nodes
      .filter(isValue)
      .filter((node) => indices.includes(roundedQuotient(node)?.[0] as Value)),
    // A comparison of the launch's own numbers gains too, if that proves a check.
    ...nodes
      .flatMap((node) => (node.kind === 'check' ? claimsOf(node.args[0]) : []))
      .map(({ condition }) => condition)
      .filter(
        (condition) =>
          condition.kind === 'op' && isComparison(condition.op) && condition.args[0].type === 'f64',
      ),
  ];
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (candidates.has(value) || !mayBeWhole(value)) continue;
    candidates.add(value);
    if (value.kind === 'get' && !candidates.has(value.variable)) {
      candidates.add(value.variable);
      pending.push(...assignments.get(value.variable)!);
    } else if (value.kind === 'op' && operandsOf(value).every(mayBeWhole)) {
      pending.push(...operandsOf(value).filter(({ type }) => type !== 'bool'));
    }
  }
  return candidates;
}

function wantsIntegers(node: Node, perIteration: ReadonlySet<Value>): boolean {
  if (node.kind !== 'op' || node.args[0]?.type !== 'f64') return false;
  if (node.type === 'i32' || node.op === 'inRange') return true;
  return (isComparison(node.op) || node.op === 'rem') && perIteration.has(node);
}
