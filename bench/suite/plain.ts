// A kernel as plain JavaScript: its own workunits, called in plain loops over typed arrays.

import { MDRangePolicy, TeamPolicy, View, type Policy, type Reducers } from 'granum';
import type { Elements } from './arrays.js';
import type { Definition } from './kernel.js';
import { stepsOf, storeResult, type Launch } from './steps.js';

/** What stands for a View: a typed array, or an array of rows, with a few of a View's members. */
interface PlainArray {
  readonly data: Elements;
  atomicAdd(...indicesAndValue: number[]): number;
}

type Range = number | readonly [begin: number, end: number];
type Fold = (index: number, running: unknown, final: boolean) => unknown;

let copies = 0;

/**
 * Evaluates an expression as code of its own. The engine inlines and specializes by call site, so
 * code that all kernels shared would be slower than a loop that was written for one.
 */
function fresh<T>(expression: string, scope: Record<string, unknown>): T {
  const body = `return ${expression}; // ${copies++}`;
  return new Function(...Object.keys(scope), body)(...Object.values(scope)) as T;
}

const ATOMICS = {
  atomicAdd: 'old + value',
  atomicSub: 'old - value',
  atomicMin: 'Math.min(old, value)',
  atomicMax: 'Math.max(old, value)',
  atomicAnd: 'old & value',
  atomicOr: 'old | value',
  atomicXor: 'old ^ value',
  atomicExchange: 'value',
};

function rowsOf(data: Elements, [extent, ...rest]: readonly number[], start = 0): object {
  if (!rest.length) return data.subarray(start, start + extent);
  const stride = rest.reduce((size, next) => size * next);
  return Array.from({ length: extent }, (_, i) => rowsOf(data, rest, start + i * stride));
}

/** The stand-in for a View with these elements. */
export function plainArray(data: Elements, shape: readonly number[]): PlainArray {
  const indices = shape.map((_, axis) => `i${axis}`);
  const flat = indices.reduce((sum, index, axis) => `(${sum}) * ${shape[axis]} + ${index}`);
  const atomics = Object.entries(ATOMICS).map(
    ([name, next]) =>
      `${name}(${indices.join()}, value) {
        const at = ${flat}, old = data[at]; data[at] = ${next}; return old;
      }`,
  );
  return Object.assign(rowsOf(data, shape), fresh<PlainArray>(`{ ${atomics.join()} }`, { data }), {
    data,
    shape,
    size: data.length,
    extent: (axis: number) => shape[axis],
    fill: (value: never) => data.fill(value),
  });
}

function identityOf(reducer: Reducers): unknown {
  if (typeof (reducer as { init?: unknown }).init === 'function')
    return (reducer as { init(): unknown }).init();
  if (Array.isArray(reducer)) return reducer.map(identityOf);
  return Object.fromEntries(Object.entries(reducer).map(([key, part]) => [key, identityOf(part)]));
}

/** A team of one member. */
function plainTeam(leagueSize: number, scratch: object): object {
  const loop = (range: Range, body: (index: number) => void): void => {
    const end = typeof range === 'number' ? range : range[1];
    for (let j = typeof range === 'number' ? 0 : range[0]; j < end; j++) body(j);
  };
  const fold = (range: Range, body: Fold, reducer?: Reducers): unknown => {
    const end = typeof range === 'number' ? range : range[1];
    let running = reducer ? identityOf(reducer) : 0;
    for (let j = typeof range === 'number' ? 0 : range[0]; j < end; j++)
      running = body(j, running, true);
    return running;
  };
  return {
    leagueRank: 0,
    leagueSize,
    teamRank: 0,
    teamSize: 1,
    vectorLength: 1,
    scratch,
    parallelFor: loop,
    parallelReduce: fold,
    parallelScan: fold,
    vectorFor: loop,
    vectorReduce: fold,
    vectorScan: fold,
    single: (body: () => void) => body(),
    threadSingle: (body: () => void) => body(),
    barrier: () => undefined,
    broadcast: (value: unknown) => value,
  };
}

/** The heads of a policy's loops, the workunit's first parameters, and what these refer to. */
function loopsOf(policy: Policy): { heads: string[]; indices: string[]; team?: object } {
  if (policy instanceof TeamPolicy) {
    const scratch = Object.entries(policy.scratch).map(([name, { shape, dtype }]) => {
      const data = View.zeros(shape, { dtype }).data.slice();
      return [name, plainArray(data, shape)] as const;
    });
    const clear = scratch.map(([name]) => `team.scratch.${name}.fill(0), `).join('');
    return {
      heads: [
        `for (team.leagueRank = 0; ${clear}team.leagueRank < ${policy.leagueSize}; team.leagueRank++)`,
      ],
      indices: ['team'],
      team: fresh<typeof plainTeam>(String(plainTeam), { identityOf })(
        policy.leagueSize,
        Object.fromEntries(scratch),
      ),
    };
  }
  const { begin, end } = typeof policy === 'number' ? { begin: 0, end: policy } : policy;
  const [firsts, ends] = [[begin].flat(), [end].flat()];
  const indices = firsts.map((_, axis) => `i${axis}`);
  const heads = indices.map(
    (i, axis) => `for (let ${i} = ${firsts[axis]}; ${i} < ${ends[axis]}; ${i}++)`,
  );
  if (policy instanceof MDRangePolicy && policy.order === 'left') heads.reverse();
  return { heads, indices };
}

function plainLaunch({ pattern, policy, workunit, args, reducer, result }: Launch): () => void {
  const { heads, indices, team } = loopsOf(policy);
  const parameters = [...indices, ...{ for: [], reduce: ['sum'], scan: ['sum', 'true'] }[pattern]];
  const call = `${reducer ? 'sum = ' : ''}workunit(${parameters.join()}, args);`;
  const loop = fresh<(identity: unknown) => unknown>(
    `(sum) => { ${heads.join(' ')} ${call} return sum; }`,
    { workunit, args, team },
  );
  return () => {
    const value = loop(reducer && identityOf(reducer));
    if (result) storeResult(result.data, value);
  };
}

/** One run of a kernel, on arguments whose arrays come from {@link plainArray}. */
export function plainProgram(definition: Definition, args: Record<string, unknown>): () => void {
  const scatterView = ({ atomicAdd }: PlainArray): object => ({
    add: atomicAdd,
    contribute: () => undefined,
  });
  const steps = stepsOf(definition, args, scatterView).map((step) =>
    typeof step === 'function' ? step : plainLaunch(step),
  );
  return () => steps.forEach((step) => step());
}
