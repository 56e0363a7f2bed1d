// Runs the cases that tools/fixtures/array.py recorded.

import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { View, fence } from 'granum';
import * as np from 'granum/array';

export const CASES = JSON.parse(
  gunzipSync(readFileSync(new URL('fixtures/cases.json.gz', import.meta.url))).toString(),
);

const isArray = (value) => typeof value?.values === 'string';

function valuesOf({ dtype, values }) {
  return (values ? values.split(' ') : []).map((word) => {
    if (dtype.endsWith('int64')) return BigInt(word);
    const value = word === 'nan' ? NaN : Number(word.replace('inf', 'Infinity'));
    return dtype === 'float32' ? Math.fround(value) : value;
  });
}

/** A View with the strides that NumPy's array had, made by the core alone. */
function viewOf(encoded) {
  const { dtype, shape } = encoded;
  const values = valuesOf(encoded);
  if (!values.length) return View.zeros(shape, { dtype });
  const strides = encoded.strides.map((stride, axis) => (shape[axis] > 1 ? stride : 1));
  const reach = (sign) =>
    strides.reduce((sum, stride, axis) => sum + Math.max(0, sign * stride) * (shape[axis] - 1), 0);
  const memory = new Array(reach(1) + reach(-1) + 1).fill(dtype.endsWith('int64') ? 99n : 99);
  values.forEach((value, place) => {
    let at = reach(-1);
    for (let axis = shape.length - 1; axis >= 0; place = Math.floor(place / shape[axis--]))
      at += (place % shape[axis]) * strides[axis];
    memory[at] = value;
  });
  return View.from(memory, { dtype }).restride({ shape, strides, offset: reach(-1) });
}

function decode(value) {
  if (isArray(value)) return viewOf(value);
  if (Array.isArray(value)) return value.map(decode);
  if (value?.bytes) return Buffer.from(value.bytes, 'base64');
  if (!value || typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, decode(inner)]));
}

/** These round differently from NumPy: they use another math library, or sum in another order. */
const ROUNDED =
  /^(cbrt|exp.*|log(\d.*|space|addexp)?|(arc)?(sin|cos|tan)[h2]?|hypot|rad2deg|deg2rad|power|(nan)?((cum)?(sum|prod)|mean|var|std|median|quantile)|percentile|trace|dot|matmul|average|groupby|rolling|coarsen|weighted)$/;

/** NumPy's choice between 0 and -0 depends on the CPU or on the order of the elements. */
const EITHER_ZERO = /^(f?m(ax|in)(imum)?|clip|sort|unique)$/;

async function difference(actual, expected, name, bits) {
  if (typeof expected === 'number') return actual === expected ? '' : `${actual}, not ${expected}`;
  if (!isArray(expected)) {
    if (String(Object.keys(actual)) !== String(Object.keys(expected))) return 'other members';
    const found = Object.keys(expected).map((k) => difference(actual[k], expected[k], name, bits));
    return (await Promise.all(found)).find(Boolean);
  }
  const isView = actual instanceof View;
  const [kind, wanted] = [isView ? actual : { ...expected, shape: [] }, expected].map(
    ({ dtype, shape }) => `${dtype} [${shape}]`,
  );
  if (kind !== wanted) return `${kind}, not ${wanted}`;
  const got = isView ? [...(await actual.toTypedArray())] : [actual];
  const values = valuesOf(expected);
  const isRounded = ROUNDED.test(name) || bits < 53;
  // Sums of values of about 1 may cancel, so their error is not relative.
  const floor = ROUNDED.test(name) || bits < 53 ? 1 : 0;
  const unit = expected.dtype === 'float32' ? 2 ** -20 : 2 ** (7 - bits);
  const agrees = (want, k) => {
    if (!expected.dtype.startsWith('float')) return BigInt(got[k]) === BigInt(want);
    if (Object.is(got[k], want) || (EITHER_ZERO.test(name) && got[k] === want)) return true;
    const limit = unit * Math.max(floor, Math.abs(want));
    return isRounded && Number.isFinite(want) && Math.abs(got[k] - want) <= limit;
  };
  const at = values.findIndex((want, k) => !agrees(want, k));
  return at < 0
    ? ''
    : `element ${at} is ${Object.is(got[at], -0) ? '-0' : got[at]}, not ${values[at]}`;
}

async function faultIn({ name, args, then, changes, result, fails }, bits) {
  const inputs = decode(args);
  let actual;
  try {
    actual = await np[name](...inputs);
    if (then) actual = await actual[then[0]](...then.slice(1));
    // A GPU's error comes with the next wait for it.
    if (fails) await fence();
  } catch (error) {
    // A refusal must be one of the library's own, which name the function.
    const isOwn = error.message.includes(name.replace('_', '')) || name === 'view';
    return fails && isOwn ? '' : error.message;
  }
  return fails ? 'no error' : difference(changes ? inputs[0] : actual, result, name, bits);
}

/** What goes wrong in these cases, where a float64 has so many good bits. */
export async function faultsIn(cases, bits = 53) {
  const faults = [];
  for (const one of cases) {
    const fault = await faultIn(one, bits).catch((error) => error.message);
    if (fault) faults.push(`${one.name}: ${fault} in ${JSON.stringify([one.args, one.then])}`);
  }
  return faults;
}
