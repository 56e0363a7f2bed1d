// Replays a translation's probes on a launch's arguments. This runs at every launch, so each
// signature gets straight-line code of its own. Users' keys enter it as quoted strings only.

import { captureListOf, getterOf, hasText, superOf } from '../../compiler/capture.js';
import { CONSTANT, constantIn } from '../../compiler/constant.js';
import { evaluate } from '../../compiler/evaluate.js';
import type { BufferType, Guard, Signature, Step } from '../../compiler/signature.js';
import type { TypedArray } from '../memory/heap.js';
import { dtypeOfArray } from '../view/elements.js';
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
  getterOf,
  superOf,
  captureListOf,
  sameKeys,
  copyNumbers,
};

function sourceOf(step: Step): string {
  if (step.kind === 'root')
    return `request.${step.stage === undefined ? '' : `earlier[${step.stage}].`}${step.root}`;
  const of = `p${step.of.id}`;
  if (step.kind === 'call') return `${of}()`;
  const key = JSON.stringify(step.key);
  if (step.kind === 'property') return `${of}[${key}]`;
  if (step.kind !== 'list') return `${step.kind}Of(${of}, ${key})`;
  return `captureListOf(${of}, ${step.holder ? `p${step.holder.id}` : 'undefined'}, ${key})`;
}

/** The binder for a signature. */
export function compileBinder({ probes, buffers }: Signature): Binder {
  const constants: unknown[] = [];
  const constant = (value: unknown): string => `constants[${constants.push(value) - 1}]`;

  const testAndEffect = (p: string, guard: Guard, isKeyed: boolean): [string, string?] => {
    switch (guard.kind) {
      case 'number':
      case 'boolean':
        return [`typeof ${p} === '${guard.kind}'`, `slots[${guard.slot}] = +${p};`];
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
          `${p} instanceof View ? ${asView} : ${asArray}`,
          `operands[${buffers.indexOf(guard.buffer)}] = ${p};`,
        ];
      }
      case 'object': {
        const other = `!Array.isArray(${p}) && !(${p} instanceof View) && !dtypeOfArray(${p})`;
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

  const lines = probes.map(({ id, step, guard }) => {
    // The cache has already compared the text of a workunit that is a function.
    const isKeyed = step.kind === 'root' && step.root === 'workunit' && step.stage === undefined;
    const [test, effect = ''] = testAndEffect(`p${id}`, guard, isKeyed);
    return `const p${id} = ${sourceOf(step)};\nif (!(${test})) return false;\n${effect}`;
  });
  const body = `'use strict'; return (request, slots, operands) => {\n${lines.join('\n')}\nreturn true;\n};`;
  return evaluate(body, { constants, ...SUPPORT });
}
