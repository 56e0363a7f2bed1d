import type { AnyNode } from 'acorn';
import type { AnyFunction } from '../capture.js';
import { Builder } from '../ir/builder.js';
import { SLOT, type Accumulator, type Kernel, type Pattern } from '../ir/kernel.js';
import { input, type Buffer, type Procedure, type Site, type Value } from '../ir/nodes.js';
import { writtenBuffers } from '../ir/walk.js';
import type { Root, Signature, ValueShape } from '../signature.js';
import { inputItem, joinLeaves, leafTypes, leavesOf, shapeOf } from './accumulator.js';
import { call } from './calls.js';
import { toNumber } from './coerce.js';
import { Context } from './context.js';
import { evaluate } from './expressions.js';
import { HostReader, type DescribeBuffer } from './host.js';
import { UNDEFINED, scalar, type HostItem, type Item } from './items.js';
import { getMember, keyItem } from './members.js';
import { parseFunction } from './parse.js';
import { openScope } from './scope.js';
import { execute } from './statements.js';

/** A launch, as far as the translator needs it. */
export interface TranslationRequest {
  readonly pattern: Pattern;
  readonly axes: readonly number[];
  /** The method to call when the workunit is a functor. */
  readonly method?: string;
  readonly commutative: boolean;
  readonly roots: Readonly<Record<Root, unknown>>;
  readonly describeBuffer: DescribeBuffer;
}

/** A workunit in the IR, before anything is assumed about its numbers. */
export interface Translation {
  readonly kernel: Kernel;
  readonly signature: Signature;
  readonly sites: readonly Site[];
  /** The parameter block, seen as a buffer. */
  readonly table: Buffer;
}

/** Translates a workunit for the types and structure of one launch's arguments. */
export function translate(request: TranslationRequest): Translation {
  const { pattern, axes, method, roots } = request;
  const host = new HostReader(SLOT.firstFree(axes.length), request.describeBuffer);
  const cx = new Context(host, { evaluate, execute, call });
  const root = (name: Root, shown: string = name): Item =>
    host.read(cx.b, { kind: 'root', root: name }, shown, () => roots[name]);

  const shape = pattern === 'for' ? undefined : shapeOf(cx, root('identity'));
  const body = procedure(cx, (inputs) => {
    inputs.push(...axes.map(() => input('f64')));
    const args: Item[] = inputs.map(scalar);
    inputs.push(...axes.map(() => input('i32')));
    if (shape) args.push(inputItem(cx, shape, inputs));
    if (pattern === 'scan') args.push(inputItem(cx, 'bool', inputs));
    args.push(root('args'));
    const self = method === undefined ? UNDEFINED : root('workunit', 'this');
    const callee = method === undefined ? root('workunit') : getMember(cx, self, keyItem(method));
    const result = cx.call(callee, self, args, 'workunit');
    return shape ? atFunction(cx, callee, () => leavesOf(cx, result, shape)) : [];
  });
  const accumulator = shape && translateReducer(cx, root, shape, request.commutative);

  const { probes, slots, buffers, table } = host;
  const written = writtenBuffers(body.body);
  const signature = { probes, slots, buffers, written, shape };
  return { kernel: { pattern, axes, body, accumulator }, signature, sites: cx.sites, table };
}

/** Translates a function of the math library. */
export function translateLibraryFunction(body: AnyFunction): Procedure {
  const cx = new Context(new HostReader(0), { evaluate, execute, call });
  return procedure(cx, (inputs) => {
    inputs.push(...Array.from({ length: body.length }, () => input('f64')));
    const callee = cx.host.read(cx.b, { kind: 'root', root: 'workunit' }, 'math', () => body);
    return [toNumber(cx, cx.call(callee, UNDEFINED, inputs.map(scalar), 'math'))];
  });
}

function procedure(cx: Context, build: (inputs: Value[]) => Value[]): Procedure {
  cx.b = new Builder();
  const inputs: Value[] = [];
  const results = build(inputs);
  return cx.b.finish(inputs, results);
}

/** Runs `action` with errors pointing at the start of a function. */
function atFunction<T>(cx: Context, callee: Item, action: () => T): T {
  if (callee.kind !== 'host') return action();
  const parsed = parseFunction(cx.host.text(callee));
  const node = parsed.node as AnyNode;
  return cx.at(node, openScope(cx, node, [], { parsed, host: callee }), action);
}

function translateReducer(
  cx: Context,
  root: (name: Root) => Item,
  shape: ValueShape,
  commutative: boolean,
): Accumulator {
  const identity = procedure(cx, () => leavesOf(cx, root('identity'), shape));
  const join = procedure(cx, (inputs) => {
    const [a, b] = [inputItem(cx, shape, inputs), inputItem(cx, shape, inputs)];
    return joinLeaves(cx, root('reducer') as HostItem, a, b, shape);
  });
  if ([...writtenBuffers(join.body)].some(({ space }) => space !== 'private')) {
    cx.fail(
      'has a reducer whose join writes to a View',
      'Return the joined value and change nothing else.',
    );
  }
  return { types: leafTypes(shape), identity, join, commutative };
}
