import type * as ast from 'acorn';
import { constant, type Value } from '../ir/nodes.js';
import { isSpeculatable } from '../ir/walk.js';
import { holding, keep, lend, makeAggregate, makeArray } from './aggregates.js';
import {
  conditional,
  distribute,
  mayBeNullish,
  requireObject,
  withoutNullish,
} from './branching.js';
import { bigLiteral, isBigInt, toBoolean, toNumber } from './coerce.js';
import type { Context } from './context.js';
import { construct, constructParent } from './instances.js';
import { notedBy } from './lists.js';
import type { HostItem, Item, Scope } from './items.js';
import { HOLE, UNDEFINED, boolean, number, scalar } from './items.js';
import { elementsOf, getMember, hostMember, keyItem, keysOf, setMember } from './members.js';
import { binary, unary } from './operators.js';
import { bind, fixedKey, keyOf } from './patterns.js';
import { assignName, findCaptured, findLocal, findName, plainName, refuseFree } from './scope.js';
import { contains, isCoverageCounter, looksLikeNaming, pathOf } from './syntax.js';
import { globalItem } from './globals.js';
import { refuseSyntax } from './unsupported.js';

/** Emits an expression and returns its value. */
export function evaluate(cx: Context, node: ast.AnyNode, scope: Scope): Item {
  const of = (inner: ast.AnyNode): Item => cx.evaluate(inner, scope);
  switch (node.type) {
    case 'Literal':
      return literal(cx, node);
    case 'TemplateLiteral':
      return node.expressions.length
        ? refuseSyntax(cx, node)
        : keyItem(node.quasis[0].value.cooked ?? '');
    case 'Identifier':
      return findName(cx, scope, node.name) ?? refuseFree(cx, scope, node.name);
    case 'ThisExpression':
      return findName(cx, scope, 'this') ?? refuseFree(cx, scope, 'this');
    case 'ArrayExpression':
      return makeArray(cx, list(cx, node.elements, scope, true));
    case 'ObjectExpression':
      return record(cx, node, scope);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return { kind: 'closure', node, scope };
    case 'UnaryExpression':
      if (
        node.operator === 'typeof' &&
        node.argument.type === 'Identifier' &&
        !findName(cx, scope, node.argument.name) &&
        node.argument.name in globalThis
      )
        return keyItem(typeof Reflect.get(globalThis, node.argument.name));
      return unary(cx, node.operator, of(node.argument));
    case 'BinaryExpression':
      return binary(cx, node.operator, of(node.left), of(node.right));
    case 'LogicalExpression':
      return shortCircuit(cx, node.operator, of(node.left), () => of(node.right));
    case 'ConditionalExpression': {
      const test = toBoolean(cx, of(node.test));
      return conditional(
        cx,
        test,
        () => of(node.consequent),
        () => of(node.alternate),
      );
    }
    case 'SequenceExpression':
      return node.expressions.map(of).at(-1)!;
    case 'AssignmentExpression':
      return assignment(cx, node, scope);
    case 'UpdateExpression':
      return isCoverageCounter(node) ? UNDEFINED : update(cx, node, scope);
    case 'ChainExpression':
      return chain(cx, node.expression, scope, (item) => item);
    case 'MemberExpression':
    case 'CallExpression':
      return chain(cx, node, scope, (item) => item);
    case 'NewExpression': {
      const [callee, args] = [of(node.callee), list(cx, node.arguments, scope)];
      return holding(args, () => construct(cx, callee, args));
    }
    default:
      return refuseSyntax(cx, node);
  }
}

function literal(cx: Context, node: ast.Literal): Item {
  const { value } = node;
  if (typeof value === 'number') return number(value);
  if (typeof value === 'boolean') return boolean(value);
  if (typeof value === 'bigint') return scalar(bigLiteral(cx, value));
  return value instanceof RegExp ? refuseSyntax(cx, node) : { kind: 'static', value };
}

function list(
  cx: Context,
  nodes: readonly (ast.AnyNode | null)[],
  scope: Scope,
  kept = false,
): Item[] {
  const since = cx.now();
  const all = nodes.flatMap((node) => {
    if (!node) return [HOLE];
    const item = cx.evaluate(node.type === 'SpreadElement' ? node.argument : node, scope);
    const read = node.type === 'SpreadElement' ? elementsOf(cx, item) : [item];
    const items = kept ? read.map((element) => keep(cx, element, since)) : read;
    lend(items);
    return items;
  });
  lend(all, -1);
  return all;
}

function record(cx: Context, node: ast.ObjectExpression, scope: Scope): Item {
  const since = cx.now();
  const fields = new Map<string, Item>();
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      const source = cx.evaluate(property.argument, scope);
      for (const key of keysOf(cx, source)) {
        fields.set(key, keep(cx, getMember(cx, source, keyItem(key)), since));
      }
    } else if (property.kind !== 'init') {
      cx.at(property, scope, () => cx.fail('has an accessor in a record', 'Make it a method.'));
    } else {
      const key = fixedKey(cx, property, scope);
      fields.set(key, keep(cx, cx.evaluate(property.value, scope), since));
    }
  }
  return makeAggregate(cx, false, fields);
}

function shortCircuit(cx: Context, operator: string, left: Item, right: () => Item): Item {
  const { b } = cx;
  if (operator === '??') {
    return conditional(cx, mayBeNullish(cx, left), right, () => withoutNullish(left) ?? left);
  }
  const isAnd = operator === '&&';
  const test = toBoolean(cx, left);
  const isFlag = (item: Item): item is Item & { value: Value } =>
    item.kind === 'scalar' && item.value.type === 'bool';
  const decided = (): Item => (isFlag(left) ? boolean(!isAnd) : left);
  const { nodes } = b.region;
  let rightItem: Item | undefined;
  const evaluateRight = (): Item => (rightItem = right());
  const result = isAnd
    ? conditional(cx, test, evaluateRight, decided)
    : conditional(cx, test, decided, evaluateRight);
  if (test.kind === 'constant' || !isFlag(left) || !rightItem || !isFlag(rightItem)) return result;

  // A harmless right side is evaluated in any case: one `and` or `or` tells the later passes more
  // than a branch does.
  const branch = nodes.findLast((node) => node.kind === 'if');
  const arm = (isAnd ? branch?.yes : branch?.no)?.slice(0, -1);
  const harmless = arm?.every(
    (node) => node.kind === 'get' || (isSpeculatable(node) && node.kind !== 'call'),
  );
  if (!branch || !harmless) return result;
  nodes.splice(nodes.indexOf(branch), 1, ...arm!);
  return scalar(b.op(isAnd ? 'and' : 'or', test, rightItem.value));
}

/** Evaluates the object and key of an assignment's target once. */
function reference(
  cx: Context,
  node: ast.AnyNode,
  scope: Scope,
): { object: Item; read(): Item; write(item: Item): Item } {
  const object = node.type === 'MemberExpression' ? cx.evaluate(node.object, scope) : UNDEFINED;
  const key =
    node.type === 'MemberExpression' ? holding([object], () => keyOf(cx, node, scope)) : UNDEFINED;
  const since = cx.now();
  const name = node.type === 'Identifier' ? node.name : undefined;
  return {
    object,
    read: () => (name ? cx.evaluate(node, scope) : getMember(cx, object, key)),
    write(item) {
      if (name) assignName(cx, scope, name, item, since);
      else setMember(cx, object, key, item, since);
      return name && item.kind === 'aggregate' ? this.read() : item;
    },
  };
}

function assignment(cx: Context, node: ast.AssignmentExpression, scope: Scope): Item {
  if (node.left.type === 'ArrayPattern' || node.left.type === 'ObjectPattern') {
    const since = cx.now();
    const item = keep(cx, cx.evaluate(node.right, scope), since);
    bind(cx, node.left, item, scope, { declares: false, since });
    return item;
  }
  const target = reference(cx, node.left, scope);
  const right = (): Item => holding([target.object], () => cx.evaluate(node.right, scope));
  const operator = node.operator.slice(0, -1);
  if (!operator) return target.write(right());
  if (['&&', '||', '??'].includes(operator)) {
    return shortCircuit(cx, operator, target.read(), () => target.write(right()));
  }
  return target.write(binary(cx, operator, target.read(), right()));
}

function update(cx: Context, node: ast.UpdateExpression, scope: Scope): Item {
  const target = reference(cx, node.argument, scope);
  const old = target.read();
  const before = isBigInt(old) ? old : scalar(toNumber(cx, old));
  const one = isBigInt(old) ? scalar(constant('i64', 1n)) : number(1);
  const after = target.write(binary(cx, node.operator[0], before, one));
  return node.prefix ? after : before;
}

type Continuation = (item: Item, self: Item) => Item;

/** Evaluates members and calls. `rest` is what follows them, which `?.` may skip. */
function chain(cx: Context, node: ast.AnyNode, scope: Scope, rest: Continuation): Item {
  const optional = (item: Item, action: (present: Item) => Item): Item => {
    if (!('optional' in node && node.optional)) return action(item);
    const present = (): Item => action(withoutNullish(item)!);
    return conditional(cx, mayBeNullish(cx, item), () => UNDEFINED, present);
  };
  const here = (action: () => Item): Item => cx.at(node, scope, action);

  if (node.type === 'MemberExpression') {
    if (node.object.type === 'Super')
      return rest(inherited(cx, node, scope), findName(cx, scope, 'this')!);
    const captured = capturedPath(cx, node, scope);
    if (captured) return rest(captured, UNDEFINED);
    return chain(cx, node.object, scope, (object) =>
      optional(object, (present) =>
        rest(
          here(() =>
            getMember(
              cx,
              present,
              holding([present], () => keyOf(cx, node, scope)),
            ),
          ),
          present,
        ),
      ),
    );
  }
  if (node.type !== 'CallExpression') return rest(cx.evaluate(node, scope), UNDEFINED);
  if (node.callee.type === 'Super') {
    const args = list(cx, node.arguments, scope);
    return rest(
      holding(args, () => constructParent(cx, scope, args)),
      UNDEFINED,
    );
  }
  const path = pathOf(node);
  const listed =
    path && !findLocal(scope, path[0]) && findCaptured(cx, scope.origin, path.join('.'));
  if (listed) return rest(listed, UNDEFINED);
  const noted = notedBy(node);
  if (noted) return rest(cx.evaluate(noted, scope), UNDEFINED);
  if (looksLikeNaming(node) && namesFunctions(cx, scope, (node.callee as ast.Identifier).name)) {
    const named = cx.evaluate(node.arguments[0], scope);
    if (named.kind === 'closure') return rest(named, UNDEFINED);
  }
  const name = plainName(pathOf(node.callee)?.join('.') ?? 'a function');
  if (name.startsWith('console.') && !findLocal(scope, 'console') && cx.isDebug)
    return rest(UNDEFINED, UNDEFINED);
  return chain(cx, node.callee, scope, (callee, self) =>
    optional(callee, (present) => {
      const args = holding([self], () => list(cx, node.arguments, scope));
      return rest(
        here(() => holding([self, ...args], () => callOn(cx, present, self, args, name))),
        UNDEFINED,
      );
    }),
  );
}

/** Whether a name may be that of the helper with which esbuild names functions. */
function namesFunctions(cx: Context, scope: Scope, name: string): boolean {
  const callee = findName(cx, scope, name);
  if (callee?.kind !== 'host' || typeof callee.sample !== 'function') return !callee;
  return /["'`]name["'`],\s*\{\s*value\b/.test(cx.host.text(callee));
}

function callOn(cx: Context, callee: Item, self: Item, args: readonly Item[], name: string): Item {
  // A built-in method needs to know which array or View it works on.
  if (callee.kind !== 'builtin') return cx.call(callee, self, args, name);
  return distribute(cx, requireObject(cx, self), (object) => cx.call(callee, object, args, name));
}

/** The value of `a.b.c` when the capture list names that whole path. */
function capturedPath(cx: Context, node: ast.MemberExpression, scope: Scope): Item | undefined {
  const path = pathOf(node);
  if (!path || findLocal(scope, path[0]) || globalItem(path[0])) return undefined;
  const found = findCaptured(cx, scope.origin, path.join('.'));
  const hasPrefix =
    found ||
    contains(node.object, (inner) => isCaptured(cx, inner, scope)) ||
    findName(cx, scope, path[0]);
  return hasPrefix ? found : cx.at(node, scope, () => refuseFree(cx, scope, path.join('.')));
}

function isCaptured(cx: Context, node: ast.AnyNode, scope: Scope): boolean {
  const path = pathOf(node);
  return path !== undefined && findCaptured(cx, scope.origin, path.join('.')) !== undefined;
}

/** `super.name`. */
function inherited(cx: Context, node: ast.MemberExpression, scope: Scope): Item {
  const holder = scope.origin.host?.holder;
  const key = keyOf(cx, node, scope);
  if (!holder || key.kind !== 'static') return refuseSyntax(cx, node.object);
  const parent = cx.host.parentOf(cx.b, holder.item, holder.key);
  return hostMember(cx, parent as HostItem, String(key.value), findName(cx, scope, 'this')!);
}
