// The running value of a reduction or scan: a struct with a member for each leaf.

import { REPORT_WORDS, STATUS_WORDS } from './drivers.js';
import type { Form } from './numbers.js';
import { headerInPlace } from './parameters.js';

const TO_WORDS: Partial<Record<Form, string>> = {
  bool: 'vec2u(u32($), 0)',
  i32: 'vec2u(u32($), 0)',
  f32: 'vec2u(bitcast<u32>($), 0)',
};

const FROM_WORDS: Partial<Record<Form, string>> = {
  bool: '$.x != 0',
  i32: 'i32($.x)',
  f32: 'bitcast<f32>($.x)',
};

/** A result is a double or a BigInt, as on the host. */
const TO_RESULT: Partial<Record<Form, string>> = {
  bool: 'Double(0, select(0u, 0x3ff00000u, $))',
  f32: 'double_of_float(bitcast<u32>($))',
  Pair: 'double_of_pair($)',
};

/** The struct `Running`, the workgroup's array of them, and their way to and from the work buffer. */
export function runningValue(forms: readonly Form[], size: number): string {
  const cell = (leaf: number): string => `${REPORT_WORDS} + 2 * (row * ${forms.length} + ${leaf})`;
  const each = (text: (form: Form, leaf: number) => string): string => forms.map(text).join('\n  ');
  const put = (at: string, template = '$', leaf: number): string =>
    `store_cell(${at}, ${template.replace('$', `value.leaf${leaf}`)});`;
  return `struct Running {
  ${each((form, leaf) => `leaf${leaf}: ${form},`)}
}
var<workgroup> values: array<Running, ${size}>;
fn load_cell(at: u32) -> vec2u {
  return vec2u(atomicLoad(&work[at]), atomicLoad(&work[at + 1]));
}
fn store_cell(at: u32, words: vec2u) {
  atomicStore(&work[at], words.x); atomicStore(&work[at + 1], words.y);
}
fn load_row(row: u32) -> Running {
  var value: Running;
  ${each((form, leaf) => `value.leaf${leaf} = ${(FROM_WORDS[form] ?? '$').replace('$', `load_cell(${cell(leaf)})`)};`)}
  return value;
}
fn store_row(row: u32, value: Running) {
  ${each((form, leaf) => put(cell(leaf), TO_WORDS[form], leaf))}
}
fn report(value: Running) {
  ${each((form, leaf) => put(`${headerInPlace('status')} + ${STATUS_WORDS + 2 * leaf}`, TO_RESULT[form], leaf))}
}`;
}
