// Replays a translation's probes on a launch's arguments. This runs at every launch, so each
// signature gets straight-line code of its own. Users' keys enter it as quoted strings only.

import {
  captureListOf,
  getterOf,
  hasText,
  noteOf,
  setterOf,
  superOf,
} from '../../compiler/capture.js';
import { CONSTANT, constantIn } from '../../compiler/constant.js';
import { evaluate } from '../../compiler/evaluate.js';
import {
  RELATIONS,
  type BufferType,
  type Guard,
  type Signature,
  type Step,
} from '../../compiler/signature.js';
import type { TypedArray } from '../memory/heap.js';
import { dtypeOfArray, isClamped } from '../view/elements.js';
import { View } from '../view/view.js';
import type { Request } from './request.js';

/** An argument that a kernel indexes. */
export type Operand = View | TypedArray;

/** Whether a launch fits the signature. If so, its numbers are in `slots` and its Views in `operands`. */
export type Binder = (request: Request, slots: Float64Array, operands: Operand[]) => boolean;

/** What kernels are specialized on, if `value` is a View or a typed array. */
export function describeBuffer(value: object): BufferType | undefined {
  if (value instanceof View)
    return { dtype: value.dtype, rank: value.rank, unitAxis: value.unitAxis };
  if (isClamped(value)) return { dtype: 'uint8', rank: 1, unitAxis: 0, isClamped: true };
  const dtype = dtypeOfArray(value);
  return dtype && { dtype, rank: 1, unitAxis: 0 };
}

function sameKeys(value: object, keys: readonly string[]): boolean {
  const own = Object.keys(value);
  return own.length === keys.length && own.every((key, k) => key === keys[k]);
}

function copyNumbers(array: readonly unknown[], slots: Float64Array, first: number): boolean {
  for (let k = 0; k < array.length; k++) {
    const element = array[k];
    const number = typeof element === 'number' ? element : constantIn(element);
    if (number === undefined) return false;
    slots[first + k] = number;
  }
  return true;
}

const SUPPORT = {
  CONSTANT,
  View,
  dtypeOfArray,
  hasText,
  isClamped,
  getterOf,
  setterOf,
  superOf,
  noteOf,
  RELATIONS,
  captureListOf,
  sameKeys,
  copyNumbers,
};

function sourceOf(step: Step, constant: (value: unknown) => string): string {
  if (step.kind === 'root')
    return `request.${step.stage === undefined ? '' : `earlier[${step.stage}].`}${step.root}`;
  const of = `p${step.of.id}`;
  if (step.kind === 'call') return `${of}()`;
  if ('reader' in step) return `${constant(step.reader)}.${step.kind}(${of})`;
  if ('other' in step)
    return `RELATIONS.${step.kind}(${of}, ${typeof step.other === 'string' ? constant(step.other) : `p${step.other.id}`})`;
  if (!('key' in step)) return `noteOf(${of})`;
  const key = JSON.stringify(step.key);
  if (step.kind === 'property') return `${of}[${key}]`;
  if (step.kind !== 'list') return `${step.kind}Of(${of}, ${key})`;
  return `captureListOf(${of}, ${step.holder ? `p${step.holder.id}` : 'undefined'}, ${key})`;
}

/** The binder for a signature. One that `intercepts` serves the requests that have an interceptor. */
export function compileBinder({ probes, buffers }: Signature, intercepts = false): Binder {
  const constants: unknown[] = [];
  const constant = (value: unknown): string => `constants[${constants.push(value) - 1}]`;

  const testAndEffect = (p: string, guard: Guard, isKeyed: boolean): [string, string?] => {
    switch (guard.kind) {
      case 'number':
      case 'boolean': {
        const pin =
          guard.pinned === undefined ? '' : ` && Object.is(+${p}, ${constant(guard.pinned)})`;
        return [`typeof ${p} === '${guard.kind}'${pin}`, `slots[${guard.slot}] = +${p};`];
      }
      case 'known':
        return [`${p} === p${guard.probe.id}`];
      case 'bigint': {
        const fits = guard.unsigned ? `BigInt.asUintN(64, ${p})` : `BigInt.asIntN(64, ${p})`;
        const halves = `slots[${guard.slot}] = Number(${p} >> 32n); slots[${guard.slot + 1}] = Number(${p} & 0xffffffffn);`;
        return [`typeof ${p} === 'bigint' && ${fits} === ${p}`, halves];
      }
      case 'constant':
        return [`Object.is(${p}?.[CONSTANT], ${constant(guard.value)})`];
      case 'equal':
        return [`${p} === ${constant(guard.value)}`];
      case 'buffer': {
        const { dtype, rank, unitAxis } = guard.buffer;
        const asView = `${p}.dtype === '${dtype}' && ${p}.dimensions.length === ${2 * rank} && ${p}.unitAxis === ${unitAxis}`;
        const asArray = rank === 1 && unitAxis === 0 && `dtypeOfArray(${p}) === '${dtype}'`;
        return [
          guard.buffer.isClamped
            ? `isClamped(${p})`
            : `${p} instanceof View ? ${asView} : ${asArray}`,
          `operands[${buffers.indexOf(guard.buffer)}] = ${p};`,
        ];
      }
      case 'object': {
        const other = `!Array.isArray(${p}) && !(${p} instanceof View) && !ArrayBuffer.isView(${p})`;
        const tests = [
          {
            function: `typeof ${p} === 'function'`,
            array: `Array.isArray(${p})`,
            object: `typeof ${p} === 'object' && ${p} && ${p}[CONSTANT] === undefined && ${other}`,
          }[guard.type],
          guard.text !== undefined && !isKeyed && `hasText(${p}, ${constant(guard.text)})`,
          guard.length !== undefined && `${p}.length === ${guard.length}`,
          guard.keys && `sameKeys(${p}, ${constant(guard.keys)})`,
          guard.tableSlot !== undefined && `copyNumbers(${p}, slots, ${guard.tableSlot})`,
        ];
        return [tests.filter(Boolean).join(' && ')];
      }
    }
  };

  const lines = probes.map((probe) => {
    const { id, step, guard } = probe;
    // The cache has already compared the text of a workunit that is a function.
    const isKeyed = step.kind === 'root' && step.root === 'workunit' && step.stage === undefined;
    const [test, effect = ''] = testAndEffect(`p${id}`, guard, isKeyed);
    let source = sourceOf(step, constant);
    if (intercepts && step.kind !== 'root')
      source = `request.intercept(${constant(probe)}, ${source}, p${step.of.id})`;
    return `const p${id} = ${source};\nif (!(${test})) return false;\n${effect}`;
  });
  const body = `'use strict'; return (request, slots, operands) => {\n${lines.join('\n')}\nreturn true;\n};`;
  return evaluate(body, { constants, ...SUPPORT });
}
