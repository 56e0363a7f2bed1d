import type * as ast from 'acorn';
import { f64, label, type Label, type Notes, type Value } from '../ir/nodes.js';
import { keep, makeArray } from './aggregates.js';
import { Cell } from './cell.js';
import { toBoolean, toNumber } from './coerce.js';
import type { Context, OpenLoop } from './context.js';
import { MAX_ELEMENTS } from './fields.js';
import { knownNumber, number, scalar, type Item, type Scope } from './items.js';
import { fixedLength, getMember, keyItem, keysOf } from './members.js';
import { bind } from './patterns.js';
import { findLocal, openScope } from './scope.js';
import { assignedNames, contains, hoistedNames, pathOf } from './syntax.js';

type LoopNode =
  | ast.ForStatement
  | ast.ForOfStatement
  | ast.ForInStatement
  | ast.WhileStatement
  | ast.DoWhileStatement;

// Short loops with fixed bounds are unrolled, so that their indices into arrays are constants.
const MAX_UNROLLED_STEPS = 24;
const MAX_COPIES = 128;
const MAX_ATTEMPTS = 16;

/** Emits a loop statement. */
export function executeLoop(
  cx: Context,
  node: LoopNode,
  outer: Scope,
  names: readonly string[],
): void {
  const exit = label();
  const step = (scope: Scope): void => {
    const next = label();
    cx.frame.targets.push({ names, implicit: true, exit, next });
    cx.b.block(next, () => cx.execute(node.body, scope));
    cx.frame.targets.pop();
  };
  // The counter is declared inside the block, so no lane can see it after leaving the loop.
  cx.b.block(exit, () => {
    if (node.type === 'ForOfStatement' || node.type === 'ForInStatement')
      return forOf(cx, node, outer, exit, step);
    if (node.type === 'ForStatement') return forLoop(cx, node, outer, exit, step);
    repeat(cx, () => {
      if (node.type === 'DoWhileStatement') step(outer);
      leaveUnless(cx, node.test, outer, exit);
      if (node.type === 'WhileStatement') step(outer);
    });
  });
}

/** Emits an endless loop. Its body is redone while variables from outside take new kinds of value. */
export function repeat(cx: Context, body: () => void, notes?: Notes, node?: ast.AnyNode): void {
  const { b } = cx;
  if (!b.reachable) return;
  const { privateElements } = cx;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const loop: OpenLoop = { start: cx.now(), stale: false, node };
    cx.loops.push(loop);
    b.loop(body, notes);
    cx.loops.pop();
    if (!loop.stale) return;
    b.region.nodes.pop();
    b.reachable = true;
    cx.privateElements = privateElements;
  }
  cx.fail(
    'builds a structure that grows with each step of a loop',
    'Use a local array of fixed length.',
  );
}

function leaveUnless(cx: Context, test: ast.Expression, scope: Scope, exit: Label): void {
  const { b } = cx;
  if (!b.reachable) return;
  if (test.type === 'LogicalExpression' && test.operator === '&&') {
    leaveUnless(cx, test.left, scope, exit);
    leaveUnless(cx, test.right, scope, exit);
  } else b.if(b.op('not', toBoolean(cx, cx.evaluate(test, scope))), () => b.break(exit));
}

function unroll<T>(cx: Context, steps: readonly T[], body: (step: T) => void): void {
  const { copies } = cx;
  cx.copies *= steps.length;
  for (const step of steps) if (cx.b.reachable) body(step);
  cx.copies = copies;
}

const canUnroll = (cx: Context, node: ast.AnyNode, steps: number): boolean =>
  cx.unrolled.has(node)
    ? steps * cx.copies <= MAX_ELEMENTS
    : steps <= MAX_UNROLLED_STEPS && steps * cx.copies <= MAX_COPIES;

function forLoop(
  cx: Context,
  node: ast.ForStatement,
  outer: Scope,
  exit: Label,
  step: (scope: Scope) => void,
): void {
  const { init, test, update } = node;
  const scope = openScope(cx, node, init ? [init] : [], outer);
  if (init?.type === 'VariableDeclaration') cx.execute(init, scope);
  else if (init) cx.evaluate(init, scope);
  const counted = countedSteps(cx, node, scope);
  if (!counted) {
    return repeat(
      cx,
      () => {
        if (test) leaveUnless(cx, test, scope, exit);
        step(scope);
        if (update && cx.b.reachable) cx.evaluate(update, scope);
      },
      undefined,
      node,
    );
  }
  const { counter, values } = counted;
  counter.pinned = true;
  unroll(cx, values.slice(1), (next) => {
    // Each step has a `let` counter of its own, which a closure may keep.
    const names = new Map(scope.names);
    for (const [name, binding] of names) if (binding === counter) names.set(name, counter.read());
    step({ ...scope, names });
    if (cx.b.reachable) counter.assign(number(next), 0);
  });
  counter.pinned = false;
}

const RELATIONS: Partial<Record<string, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '!==': (a, b) => a !== b,
  '!=': (a, b) => a !== b,
};

const EFFECTS = ['CallExpression', 'AssignmentExpression', 'UpdateExpression', 'NewExpression'];

/** The values of a loop's counter, the one after the last step included, if it can be unrolled. */
function countedSteps(
  cx: Context,
  node: ast.ForStatement,
  scope: Scope,
): { counter: Cell; values: number[] } | undefined {
  const { test, update, body } = node;
  if (test?.type !== 'BinaryExpression' || test.left.type !== 'Identifier') return undefined;
  const { name } = test.left;
  const holds = RELATIONS[test.operator];
  const counter = findLocal(scope, name);
  if (!holds || !(counter instanceof Cell)) return undefined;
  if (assignedNames(body).has(name) || hoistedNames(body).includes(name)) return undefined;
  // A function from outside the loop could assign a counter that the loop does not declare.
  const whole = scope.origin.parsed.node as ast.AnyNode;
  const assigns = (inner: ast.AnyNode): boolean =>
    inner !== whole && 'params' in inner && assignedNames(inner).has(name);
  if (
    !scope.names.has(name) &&
    contains(body, ({ type }) => type === 'CallExpression') &&
    contains(whole, assigns)
  )
    return undefined;

  const carriesMore = [...scope.names].some(([, at]) => at !== counter && at instanceof Cell);
  if (carriesMore && contains(body, (inner) => 'params' in inner)) return undefined;
  const numberIn = (item: Item): number | undefined =>
    cx.unrolled.has(node) && item.kind === 'scalar' && item.value.type === 'f64'
      ? (cx.host.pin(item.value) as number | undefined)
      : knownNumber(item);
  const invariant = (expression: ast.Expression): number | undefined => {
    if (contains(expression, ({ type }) => EFFECTS.includes(type))) return undefined;
    cx.loops.push({ start: cx.now(), stale: false });
    const known = numberIn(cx.evaluate(expression, scope));
    cx.loops.pop();
    return known;
  };
  const isCounter = (target: ast.AnyNode): boolean =>
    target.type === 'Identifier' && target.name === name;
  let stride: number | undefined;
  if (update?.type === 'UpdateExpression' && isCounter(update.argument)) stride = 1;
  if (update?.type === 'AssignmentExpression' && isCounter(update.left)) {
    if (update.operator === '+=' || update.operator === '-=') stride = constantOf(update.right);
  }
  const start = numberIn(counter.read());
  if (stride === undefined || start === undefined) return undefined;
  // A loop over an empty array takes no step, whatever else its variable has held.
  const [array, key] = pathOf(test.right) ?? [];
  const held = key === 'length' && findLocal(scope, array);
  const item = held && ('read' in held ? held.read() : held);
  if (item && item.kind === 'aggregate' && item.isArray && !item.fields.size && !holds(start, 0))
    return { counter, values: [start] };
  const bound = invariant(test.right);
  if (bound === undefined) return undefined;
  if ((update as ast.UpdateExpression).operator.startsWith('-')) stride = -stride;
  const values = [start];
  while (holds(values[values.length - 1], bound)) {
    if (!canUnroll(cx, node, values.length)) return undefined;
    values.push(values[values.length - 1] + stride);
  }
  if (knownNumber(counter.read()) === undefined) counter.assign(number(start), 0);
  return { counter, values };
}

function constantOf(node: ast.Expression): number | undefined {
  return node.type === 'Literal' && typeof node.value === 'number' ? node.value : undefined;
}

function forOf(
  cx: Context,
  node: ast.ForOfStatement | ast.ForInStatement,
  outer: Scope,
  exit: Label,
  step: (scope: Scope) => void,
): void {
  const { b } = cx;
  const { left } = node;
  const given = keep(cx, cx.evaluate(node.right, outer), cx.now());
  const isKeys = node.type === 'ForInStatement';
  const source = isKeys ? makeArray(cx, keysOf(cx, given).map(keyItem)) : given;
  const visit = (index: Item): void => {
    const scope = openScope(cx, node, [left], outer);
    const declaration = left.type === 'VariableDeclaration' ? left : undefined;
    const how = { declares: !!declaration && declaration.kind !== 'var', since: cx.now() };
    const pattern = declaration?.declarations[0].id ?? (left as ast.Pattern);
    bind(cx, pattern, getMember(cx, source, index), scope, how);
    step(scope);
  };
  const steps = fixedLength(cx, source);
  const isFull =
    source.kind !== 'aggregate' || knownNumber(getMember(cx, source, keyItem('length'))) === steps;
  if (steps !== undefined && isFull && (isKeys || canUnroll(cx, node, steps))) {
    return unroll(
      cx,
      Array.from({ length: steps }, (_, k) => number(k)),
      (index) => {
        visit(index);
        if (fixedLength(cx, source) !== steps)
          cx.fail('makes an array grow while it goes through it', 'Fill another one.');
      },
    );
  }
  const length = toNumber(cx, getMember(cx, source, keyItem('length')));
  const counter = b.declare(f64(0));
  repeat(
    cx,
    () => {
      const k: Value = b.get(counter);
      b.if(b.op('not', b.op('lt', k, length)), () => b.break(exit));
      visit(scalar(k));
      b.set(counter, b.op('add', k, f64(1)));
    },
    undefined,
    node,
  );
}
