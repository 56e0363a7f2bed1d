// The variables that a loop carries from one step to the next, and whether lanes can carry them.

import type { Assign, Label, Node, Value, Variable } from '../ir/nodes.js';
import { constant, zero } from '../ir/nodes.js';
import type { Op } from '../ir/ops.js';
import { flatten, isLoop } from '../ir/walk.js';
import { analyzeUniformity } from './uniformity.js';

/** A variable that is only ever joined with terms that do not depend on it, as in `s += x`. */
export interface Running {
  readonly variable: Variable;
  readonly op: Op;
  /** The values and variables that hold it on its way through one step. */
  readonly members: ReadonlySet<Value | Variable>;
  /** All that depends on it. */
  readonly dependents: ReadonlySet<Value | Variable>;
  readonly terms: readonly Value[];
  /** The most terms that one step joins. */
  readonly joins: number;
  /** Whether the step also uses it for something else, as a scan does. */
  readonly isObserved: boolean;
}

const JOINS: readonly Op[] = ['add', 'mul', 'min', 'max', 'and', 'or', 'xor'];

/** What a lane's part of a running value starts from. Without one, any copy of the value will do. */
export function identityOf({ op, variable: { type } }: Running): Value | undefined {
  if (op === 'mul') return constant(type, type === 'i64' ? 1n : 1);
  if (op !== 'add' && op !== 'xor') return undefined;
  return type[0] === 'f' ? constant(type, -0) : zero(type);
}

const assignments = (nodes: readonly Node[], variable: Variable): Assign[] =>
  nodes.filter((node): node is Assign => node.kind === 'set' && node.variable === variable);

/** Whether each read of a variable follows an assignment in these nodes other than its declaration. */
export function isAssignedBeforeUse(nodes: readonly Node[], variable: Variable): boolean {
  const exits = new Map<Label, boolean>();
  let holds = true;
  const after = (body: readonly Node[], isAssigned: boolean): boolean => {
    for (const node of body) {
      if (node.kind === 'set' && node.variable === variable) isAssigned = !node.declares;
      else if (node.kind === 'get' && node.variable === variable) holds &&= isAssigned;
      else if (node.kind === 'if')
        isAssigned = [node.yes, node.no].map((arm) => after(arm, isAssigned)).every(Boolean);
      else if (node.kind === 'block')
        isAssigned = after(node.body, isAssigned) && (exits.get(node.label) ?? true);
      else if (isLoop(node)) after(node.body, isAssigned);
      else if (node.kind === 'break') {
        exits.set(node.label, isAssigned && (exits.get(node.label) ?? true));
        return true;
      }
    }
    return isAssigned;
  };
  after(nodes, false);
  return holds;
}

/** How a loop's body changes a variable from outside, if it is a running value. */
export function findRunning(body: readonly Node[], variable: Variable): Running | undefined {
  const { varying: dependents, divergent } = analyzeUniformity(body, [variable]);
  if (divergent.size) return undefined;
  const nodes = flatten(body);
  const members = new Set<Value | Variable>();
  const [ops, terms] = [new Set<Op>(), [] as Value[]];

  const holds = (place: Variable): boolean => {
    if (members.has(place)) return true;
    // Another variable from outside may hold what the sum was in an earlier step.
    if (place !== variable && !assignments(nodes, place).some((set) => set.declares)) return false;
    members.add(place);
    const isBlank = (set: Assign): boolean => set.declares && isAssignedBeforeUse(body, place);
    return assignments(nodes, place).every((set) => isMember(set.args[0]) || isBlank(set));
  };
  const isMember = (value: Value): boolean => {
    if (members.has(value)) return true;
    if (!dependents.has(value) || value.type !== variable.type) return false;
    members.add(value);
    if (value.kind === 'get') return holds(value.variable);
    if (value.kind !== 'op') return false;
    const [a, b, c] = value.args;
    if (value.op === 'select') return !dependents.has(a) && isMember(b) && isMember(c);
    if (value.op === 'fma') {
      ops.add('add');
      terms.push(value);
      return !dependents.has(a) && !dependents.has(b) && isMember(c);
    }
    const op = value.op === 'sub' && dependents.has(a) ? 'add' : value.op;
    if (!JOINS.includes(op) || dependents.has(a) === dependents.has(b)) return false;
    ops.add(op);
    terms.push(dependents.has(a) ? b : a);
    return isMember(dependents.has(a) ? a : b);
  };
  if (!holds(variable) || ops.size !== 1) return undefined;

  const changesIt = (node: Node): boolean => node.kind === 'set' && members.has(node.variable);
  const decides = (node: Node): boolean =>
    (node.kind === 'if' || node.kind === 'for') &&
    node.args.some((arg) => dependents.has(arg)) &&
    flatten([node]).some(changesIt);
  if (nodes.some(decides)) return undefined;
  const observes = (node: Node): boolean =>
    !members.has(node as Value) && !changesIt(node) && node.args.some((arg) => members.has(arg));
  const joinsIn = (list: readonly Node[]): number =>
    list.reduce((sum, node) => {
      if (node.kind === 'if') return sum + Math.max(joinsIn(node.yes), joinsIn(node.no));
      if (isLoop(node)) return joinsIn(node.body) ? Infinity : sum;
      if (node.kind === 'block') return sum + joinsIn(node.body);
      return sum + Number(node.kind === 'op' && node.op !== 'select' && members.has(node));
    }, 0);
  const [op] = ops;
  return {
    variable,
    op,
    members,
    dependents,
    terms,
    joins: joinsIn(body),
    isObserved: nodes.some(observes),
  };
}

/** `if (x < best) { best = x; at = k; }`, or the same with another comparison. */
export interface Extremum {
  readonly best: Variable;
  /** The variables that change when it does. */
  readonly companions: readonly Variable[];
  /** The choice that it takes its new value from. */
  readonly choice: Value;
  readonly seeksLeast: boolean;
  /** Whether the last of equal values wins. */
  readonly takesLast: boolean;
}

/** Whether `best` keeps an extreme value, and which of the other carried variables go with it. */
export function findExtremum(
  body: readonly Node[],
  best: Variable,
  carried: readonly Variable[],
): Extremum | undefined {
  const nodes = flatten(body);
  const { varying: dependents } = analyzeUniformity(body, carried);
  const choiceOf = (variable: Variable): Value | undefined => {
    const [set, ...others] = assignments(nodes, variable);
    const [choice] = set.args;
    if (others.length || choice.kind !== 'op' || choice.op !== 'select') return undefined;
    const [, fresh, old] = choice.args;
    const keeps = old.kind === 'get' && old.variable === variable && !dependents.has(fresh);
    return keeps && body.includes(set) ? choice : undefined;
  };
  const choice = choiceOf(best);
  if (!choice) return undefined;
  const [condition, fresh, old] = choice.args;
  const isBoth = condition.kind === 'op' && condition.op === 'and';
  const [test, ...more] = isBoth
    ? condition.args.filter((arg) => dependents.has(arg))
    : [condition];
  if (more.length || test?.kind !== 'op' || (test.op !== 'lt' && test.op !== 'le'))
    return undefined;
  if (!test.args.includes(fresh) || !test.args.includes(old)) return undefined;
  const companions = carried.filter(
    (other) => other !== best && choiceOf(other)?.args[0] === condition,
  );
  const choices = [best, ...companions].map((variable) => choiceOf(variable)!);
  const own = new Set<Node>([test, condition, ...choices, ...choices.map(({ args }) => args[2])]);
  const isOwn = (node: Node): boolean =>
    own.has(node) || (node.kind === 'set' && [best, ...companions].includes(node.variable));
  const leaks = (node: Node): boolean =>
    !isOwn(node) &&
    (node.args.some((arg) => own.has(arg)) ||
      (node.kind === 'get' && [best, ...companions].includes(node.variable)));
  if (nodes.some(leaks)) return undefined;
  return {
    best,
    companions,
    choice,
    seeksLeast: test.args[0] === fresh,
    takesLast: test.op === 'le',
  };
}
