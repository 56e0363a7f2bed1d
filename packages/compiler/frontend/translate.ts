import type { AnyNode } from 'acorn';
import type { AnyFunction } from '../capture.js';
import { Builder } from '../ir/builder.js';
import { SLOT, type Accumulator, type Kernel, type Pattern } from '../ir/kernel.js';
import { input, type Buffer, type Procedure, type Site, type Value } from '../ir/nodes.js';
import type { TeamParts } from '../ir/team-parts.js';
import { writtenBuffers } from '../ir/walk.js';
import type { Interceptor, Log, Root, Signature, TeamShape, ValueShape } from '../signature.js';
import { inputItem, joinLeaves, leafTypes, leavesOf, shapeOf } from './accumulator.js';
import { call, inline } from './calls.js';
import { toNumber } from './coerce.js';
import { assemble, joinTeam, monoidOf } from './collectives.js';
import { Context, Unrolling } from './context.js';
import { evaluate } from './expressions.js';
import { HostReader, type DescribeBuffer } from './host.js';
import { UNDEFINED, scalar, type Item } from './items.js';
import { getMember, keyItem } from './members.js';
import { parseFunction } from './parse.js';
import { openScope } from './scope.js';
import { execute } from './statements.js';
import { openTeam } from './team.js';

const RECURSION = { evaluate, execute, call, inline };

/** A workunit with its arguments. */
export interface Stage {
  readonly workunit: object;
  readonly args: unknown;
  /** The method to call when the workunit is a functor. */
  readonly method?: string;
}

/** A launch, as far as the translator needs it. */
export interface TranslationRequest extends Stage {
  readonly pattern: Pattern;
  readonly domain: { readonly axes: readonly number[] };
  readonly commutative: boolean;
  readonly reducer?: object;
  readonly identity: unknown;
  /** The `parallelFor`s that are fused with it, and run before it in each iteration. */
  readonly earlier: readonly Stage[];
  /** For a TeamPolicy. The root `teamKey` is the same as text. */
  readonly team?: TeamShape;
  readonly intercept?: Interceptor;
}

/** A workunit in the IR, before anything is assumed about its numbers. */
export interface Translation {
  readonly kernel: Kernel;
  readonly signature: Signature;
  readonly sites: readonly Site[];
  /** The parameter block, seen as a buffer. */
  readonly table: Buffer;
  /** The argument buffers of each stage. */
  readonly stages: readonly (readonly Buffer[])[];
  readonly log?: Log;
  /** In debug mode, the team's loops and `single`s. */
  readonly parts: TeamParts;
  /** How many lanes each member of a team asks for. */
  readonly vectorLength?: number;
}

/** Translates a workunit for the types and structure of one launch's arguments. */
export function translate(
  request: TranslationRequest,
  describeBuffer: DescribeBuffer,
): Translation {
  for (const unrolled = new Set<AnyNode>(); ;) {
    const host = new HostReader(
      SLOT.firstFree(request.domain.axes.length),
      describeBuffer,
      request.intercept,
    );
    try {
      return translateIn(new Context(host, RECURSION, unrolled), request);
    } catch (error) {
      if (!(error instanceof Unrolling)) throw error;
      unrolled.add(error.node);
    }
  }
}

function translateIn(cx: Context, request: TranslationRequest): Translation {
  const { host } = cx;
  const { pattern, earlier, team } = request;
  const { axes } = request.domain;
  const root = (name: Root, shown: string = name): Item => {
    const { stage } = cx;
    const source = (stage === undefined ? request : earlier[stage]) as Record<Root, unknown>;
    return host.read(cx.b, { kind: 'root', root: name, stage }, shown, () => source[name]);
  };
  cx.root = root;
  if (team) root('teamKey');
  const stages: Buffer[][] = [];
  const run = ({ method }: Stage, kind: Pattern, leading: readonly Item[]): [Item, Item] => {
    const args = [...leading, root('args')];
    const self = method === undefined ? UNDEFINED : root('workunit', 'this');
    const callee = method === undefined ? root('workunit') : getMember(cx, self, keyItem(method));
    checkParameters(cx, callee, kind, args);
    const result = cx.call(callee, self, args, 'workunit');
    stages.push(host.buffers.slice(stages.flat().length));
    return [callee, result];
  };
  const shape = pattern === 'for' ? undefined : shapeOf(cx, root('identity'));
  const body = procedure(cx, (inputs) => {
    inputs.push(...axes.map(() => input('f64')));
    cx.indices = [...inputs];
    const args: Item[] = team ? [openTeam(cx, inputs[0], team)] : inputs.map(scalar);
    inputs.push(...axes.map(() => input('i32')));
    for (cx.stage = 0; cx.stage < earlier.length; cx.stage++) run(earlier[cx.stage], 'for', args);
    cx.stage = undefined;
    const given = shape && inputItem(cx, shape, inputs);
    // Each member of a team starts a value of its own. Debug mode sees to that itself.
    const members = shape && team && !cx.isDebug && monoidOf(cx, root('reducer'), root('identity'));
    if (given) args.push(members && team.size > 1 ? assemble(cx, shape, members.identity) : given);
    if (pattern === 'scan') args.push(inputItem(cx, 'bool', inputs));
    const [callee, result] = run(request, pattern, args);
    if (!shape) return [];
    return atFunction(cx, callee, () => {
      const own = leavesOf(cx, result, shape);
      if (!members || team.size === 1) return own;
      return [...members.join(inputs.slice(2), joinTeam(cx, members, own).total)];
    });
  });
  const accumulator = shape && translateReducer(cx, root, shape, request.commutative);
  const { probes, slots, buffers, table } = host;
  // What the reducer's join reads belongs to the last stage.
  stages[stages.length - 1].push(...buffers.slice(stages.flat().length));
  const written = writtenBuffers(body.body);
  const signature = { probes, slots, buffers, written, shape };
  const kernel = { pattern, axes, body, accumulator, teamSize: team?.size };
  const { sites, log, parts } = cx;
  return { kernel, signature, sites, table, stages, log, parts, vectorLength: team?.vectorLength };
}

/** Translates a function of the math library. */
export function translateLibraryFunction(body: AnyFunction): Procedure {
  const cx = new Context(new HostReader(0), RECURSION);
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

const CARRIED = { for: [], reduce: ['running'], scan: ['partial', 'final'] };

/** Refuses a workunit whose parameters show that it was written for another pattern or rank. */
function checkParameters(cx: Context, callee: Item, pattern: Pattern, args: readonly Item[]): void {
  if (callee.kind !== 'host') return;
  const { params } = parseFunction(cx.host.text(callee)).node;
  const rank = args.length - 1 - CARRIED[pattern].length;
  const lacksRunning = pattern !== 'for' && params.length <= rank;
  const isShifted = params.some(
    ({ type }, k) => type === 'ObjectPattern' && args[k]?.kind === 'scalar',
  );
  if (params.at(-1)?.type === 'RestElement' || !(lacksRunning || isShifted)) return;
  const names = [...(cx.team ? ['team'] : 'ijklmn'.slice(0, rank)), ...CARRIED[pattern], 'args'];
  atFunction(cx, callee, () =>
    cx.fail(
      'has too few parameters for its pattern and policy',
      `It is called with (${names.join(', ')}).`,
    ),
  );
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
    return joinLeaves(cx, root('reducer'), a, b, shape);
  });
  if ([...writtenBuffers(join.body)].some(({ space }) => space !== 'private')) {
    cx.fail(
      'has a reducer whose join writes to a View',
      'Return the joined value and change nothing else.',
    );
  }
  return { types: leafTypes(shape), identity, join, commutative };
}
