// The header of a .npy file: a magic string, a version, a length, and a Python dictionary.

import type { DType } from 'granum';
import { MAX_RANK, show } from '../basis/checks.js';
import { BYTES, DTYPES } from '../basis/dtypes.js';
import { sizeOf } from '../basis/geometry.js';
import type { Order } from '../basis/types.js';

const MAGIC = '\x93NUMPY';
/** NumPy's own limit for a file that it is not told to trust. */
const MAX_HEADER = 10_000;
const MAX_ELEMENTS = 2 ** 31 - 1;
const ALIGNMENT = 64;

/** This many bytes hold any header that is accepted. */
export const HEAD_BYTES = MAX_HEADER + 12;

/** How a file holds an array. */
export interface Layout {
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly order: Order;
  readonly isBigEndian: boolean;
}

export const HOST_IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

const codeOf = (dtype: DType): string => `${dtype[0]}${BYTES[dtype]}`;
const textOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

/** The three entries of the dictionary, as text. Nothing in it is evaluated. */
function entriesOf(text: string, fail: (why: string) => never): Record<string, string> {
  const body =
    /^\s*\{([^]*)\}\s*$/.exec(text)?.[1].trim() ?? fail('its header is not a dictionary');
  if (/['"]descr['"]\s*:\s*[[(]/.test(body))
    fail('it has a structured dtype. Save each field on its own');
  const entry = /(['"])(\w+)\1\s*:\s*('[^']*'|"[^"]*"|\w+|\([^()]*\))\s*(?:,\s*|$)/y;
  const entries = new Map<string, string>();
  while (entry.lastIndex < body.length) {
    const [, , key, value] = entry.exec(body) ?? fail(`its header is damaged: ${show(body)}`);
    if (entries.has(key)) fail(`its header has ${show(key)} twice`);
    entries.set(key, value);
  }
  if ([...entries.keys()].sort().join() !== 'descr,fortran_order,shape')
    fail(
      `its header has the keys ${show([...entries.keys()])}, and not descr, fortran_order and shape`,
    );
  return Object.fromEntries(entries);
}

function shapeIn(text: string, fail: (why: string) => never): number[] {
  const inside =
    /^\((.*)\)$/s.exec(text)?.[1].trim() ?? fail(`its shape ${show(text)} is not a tuple`);
  // Python 2 wrote an L after a long integer.
  const words = inside
    ? inside
        .replace(/,$/, '')
        .split(',')
        .map((word) => word.trim())
    : [];
  if (!words.every((word) => /^\d+L?$/.test(word))) fail(`its shape ${show(text)} is damaged`);
  const shape = words.map((word) => parseInt(word, 10));
  if (shape.length > MAX_RANK) fail(`it has ${shape.length} axes, and a View at most ${MAX_RANK}`);
  if (!(sizeOf(shape.map((extent) => extent || 1)) <= MAX_ELEMENTS))
    fail(`its shape ${show(shape)} is too large: a View holds at most ${MAX_ELEMENTS} elements`);
  return shape;
}

/**
 * Reads a header from the first bytes of a file of `total` bytes, and checks that the rest is just
 * the data that it promises.
 */
export function readHeader(
  head: Uint8Array,
  total: number,
  source: string,
): Layout & { readonly start: number } {
  const fail = (why: string): never => {
    throw new Error(`Cannot read ${source} as .npy: ${why}.`);
  };
  const opening = textOf(head.subarray(0, 6));
  if (opening.startsWith('PK')) fail('it is a zip archive, such as .npz. Unzip it first');
  if (opening.startsWith('\x1f\x8b')) fail('it is compressed with gzip. Decompress it first');
  if (!total) fail('it is empty');
  if (!MAGIC.startsWith(opening))
    fail('it does not start with \\x93NUMPY. Is it another format, or was it copied as text?');
  const prefix = head[6] === 1 ? 10 : 12;
  if (total < prefix) fail('it ends within its header');
  if (![1, 2, 3].includes(head[6]) || head[7])
    fail(`its version is ${head[6]}.${head[7]}, and not 1.0, 2.0 or 3.0`);
  const length = head.subarray(8, prefix).reduceRight((sum, byte) => 256 * sum + byte, 0);
  if (length > MAX_HEADER)
    fail(`its header claims ${length} bytes, and the limit is ${MAX_HEADER}`);
  const start = prefix + length;
  if (total < start) fail('it ends within its header');

  const {
    descr,
    fortran_order: fortran,
    shape: tuple,
  } = entriesOf(textOf(head.subarray(prefix, start)), fail);
  const [, mark, code] = /^['"]([<>|=]?)(.*)['"]$/.exec(descr) ?? [];
  const dtype = DTYPES.find((dtype) => codeOf(dtype) === (code === '?' ? 'b1' : code));
  if (!dtype)
    return fail(
      `its dtype is ${descr.slice(0, 40)}. Save it as bool, an integer, float32 or float64`,
    );
  if (fortran !== 'True' && fortran !== 'False')
    fail(`its fortran_order is ${show(fortran)}, and not True or False`);
  const shape = shapeIn(tuple, fail);
  const needed = sizeOf(shape) * BYTES[dtype];
  if (total - start !== needed) {
    const hint =
      total - start < needed
        ? 'Was it cut short'
        : 'Does it hold several arrays, or was it copied as text';
    throw new Error(
      `Cannot read ${source} as .npy: ${dtype} of shape ${show(shape)} takes ${needed} bytes, but ${total - start} follow the header. ${hint}?`,
    );
  }
  const isBigEndian = mark === '>' || (mark !== '<' && HOST_IS_BIG_ENDIAN);
  return { dtype, shape, order: fortran === 'True' ? 'F' : 'C', isBigEndian, start };
}

/** A header of version 1.0. */
export function writeHeader({ dtype, shape, order, isBigEndian }: Layout): Uint8Array {
  const descr = `${BYTES[dtype] === 1 ? '|' : isBigEndian ? '>' : '<'}${codeOf(dtype)}`;
  const tuple = `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
  const text = `{'descr': '${descr}', 'fortran_order': ${order === 'F' ? 'True' : 'False'}, 'shape': ${tuple}, }`;
  const length = ALIGNMENT * Math.ceil((10 + text.length + 1) / ALIGNMENT) - 10;
  const all = `${MAGIC}\x01\x00${String.fromCharCode(length % 256, length >> 8)}${text.padEnd(length - 1)}\n`;
  return Uint8Array.from(all, (character) => character.charCodeAt(0));
}
