// Arrays as .npy bytes and files.

import type { FileHandle } from 'node:fs/promises';
import { deepCopy, type DType, type View } from 'granum';
import { Call } from '../basis/call.js';
import { invalid, oneOf } from '../basis/checks.js';
import { BYTES } from '../basis/dtypes.js';
import { permuted, range } from '../basis/geometry.js';
import type { ArrayInput, Order } from '../basis/types.js';
import { creating, orderOf, type CreationOptions } from '../creation.js';
import { copied } from '../loops/copies.js';
import { HEAD_BYTES, HOST_IS_BIG_ENDIAN, readHeader, writeHeader, type Layout } from './header.js';

/** How to write an array. */
export interface SaveOptions {
  /** By default `F` for a column-major array, and otherwise `C`. */
  readonly order?: Order;
  /** `little` by default. */
  readonly endian?: 'little' | 'big';
}

/** One read or write moves at most this many bytes. */
const CHUNK = 1 << 24;

function swapBytes(bytes: Uint8Array, { dtype, isBigEndian }: Layout): Uint8Array {
  const size = isBigEndian === HOST_IS_BIG_ENDIAN ? 1 : BYTES[dtype];
  for (let at = 0; size > 1 && at < bytes.length; at += size) {
    for (let [i, j] = [at, at + size - 1]; i < j; i++, j--) {
      const byte = bytes[i];
      bytes[i] = bytes[j];
      bytes[j] = byte;
    }
  }
  return bytes;
}

/** Writes some of a file's data, which may be changed, to a new View from the byte `at` on. */
function fillFrom(view: View, layout: Layout, bytes: Uint8Array, at: number): void {
  const size = BYTES[layout.dtype];
  if (layout.dtype === 'bool') for (let k = 0; k < bytes.length; k++) bytes[k] &&= 1;
  const line = view.restride({ shape: [bytes.length / size], strides: [1], offset: at / size });
  deepCopy(line.reinterpret('uint8'), swapBytes(bytes, layout));
}

function inDtype(call: Call, view: View, { order }: Layout, dtype = view.dtype): never {
  return call.keep(dtype === view.dtype ? view : copied(call, view, dtype, order)) as never;
}

/** The array in the bytes of a .npy file. With `dtype`, it is cast to that. */
export function loads<D extends DType = DType>(
  data: ArrayBufferLike | ArrayBufferView,
  options: CreationOptions<D> = {},
): View<D> {
  using call = creating('loads', options);
  const isView = ArrayBuffer.isView(data);
  if (!isView && typeof (data as ArrayBuffer | undefined)?.byteLength !== 'number')
    throw invalid(
      'loads',
      'the data',
      data,
      'an ArrayBuffer or a typed array (`load` takes a path)',
    );
  const bytes = isView
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
  const layout = readHeader(bytes, bytes.length, 'the data');
  const view = call.empty(layout.shape, layout.dtype, layout.order);
  for (let at = layout.start; at < bytes.length; at += CHUNK)
    fillFrom(view, layout, bytes.slice(at, at + CHUNK), at - layout.start);
  return inDtype(call, view, layout, options.dtype);
}

function fileSystem(name: string, path: unknown): typeof import('node:fs/promises') {
  if (typeof path !== 'string' && !(path instanceof URL))
    throw invalid(name, 'the path', path, 'a string or a file URL');
  const module = globalThis.process?.getBuiltinModule?.('node:fs/promises');
  if (module) return module;
  throw new Error(
    `${name} needs the files of Node 20.16 or later. Elsewhere, use loads and dumps on bytes.`,
  );
}

async function readAt(file: FileHandle, position: number, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length;) {
    const { bytesRead } = await file.read(bytes, at, length - at, position + at);
    if (!bytesRead) throw new Error('load cannot read a file that shrinks meanwhile.');
    at += bytesRead;
  }
  return bytes;
}

/** The array in a .npy file. With `dtype`, it is cast to that. */
export async function load<D extends DType = DType>(
  path: string | URL,
  options: CreationOptions<D> = {},
): Promise<View<D>> {
  using call = creating('load', options);
  const fs = fileSystem('load', path);
  const [stats, source] = [await fs.stat(path), JSON.stringify(String(path))];
  if (!stats.isFile()) throw new Error(`Cannot read ${source} as .npy: it is not a regular file.`);
  const file = await fs.open(path);
  try {
    const layout = readHeader(
      await readAt(file, 0, Math.min(stats.size, HEAD_BYTES)),
      stats.size,
      source,
    );
    const view = call.empty(layout.shape, layout.dtype, layout.order);
    for (let at = layout.start; at < stats.size; at += CHUNK)
      fillFrom(
        view,
        layout,
        await readAt(file, at, Math.min(CHUNK, stats.size - at)),
        at - layout.start,
      );
    return inDtype(call, view, layout, options.dtype);
  } finally {
    await file.close();
  }
}

/** The header and the data. */
async function encode(
  name: string,
  a: ArrayInput,
  options: SaveOptions,
): Promise<[Uint8Array, Uint8Array]> {
  using call = new Call(name, options, ['order', 'endian']);
  const view = call.input(a);
  const order =
    options.order === undefined ? orderOf(name, 'K', view) : orderOf(name, options.order);
  const isBigEndian =
    oneOf(name, 'endian', options.endian ?? 'little', ['little', 'big']) === 'big';
  const layout = { dtype: view.dtype, shape: view.shape, order, isBigEndian };
  const { buffer } = await (
    order === 'C' ? view : permuted(view, range(view.rank).reverse())
  ).toTypedArray();
  return [writeHeader(layout), swapBytes(new Uint8Array(buffer), layout)];
}

/** The bytes of a .npy file with this array. */
export async function dumps(
  a: ArrayInput,
  options: SaveOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const [header, data] = await encode('dumps', a, options);
  const bytes = new Uint8Array(header.length + data.length);
  bytes.set(header);
  bytes.set(data, header.length);
  return bytes;
}

/** Writes a file beside its place and then renames it, so that a failure leaves the old one whole. */
async function replaceFile(
  name: string,
  path: string | URL,
  pieces: Iterable<Uint8Array | string>,
): Promise<void> {
  const fs = fileSystem(name, path);
  const given =
    path instanceof URL ? process.getBuiltinModule('node:url').fileURLToPath(path) : path;
  const target = await fs.realpath(given).catch(() => given);
  const old = await fs.stat(target).catch(() => undefined);
  // A pipe or a device is written to, and never replaced.
  if (old && !old.isFile()) return fs.writeFile(target, pieces);
  const draft = `${target}.${Math.random().toString(36).slice(2)}.part`;
  try {
    if (old) await fs.access(target, fs.constants.W_OK);
    await fs.writeFile(draft, pieces, { flag: 'wx', mode: old?.mode });
    await fs.rename(draft, target);
  } catch (cause) {
    await fs.rm(draft, { force: true }).catch(() => undefined);
    const reason = (cause as Error).message.replaceAll(draft, target);
    throw new Error(`${name} cannot write ${JSON.stringify(given)}: ${reason}`, { cause });
  }
}

/** Writes an array to a .npy file at exactly this path. */
export async function save(
  path: string | URL,
  a: ArrayInput,
  options: SaveOptions = {},
): Promise<void> {
  fileSystem('save', path);
  await replaceFile('save', path, await encode('save', a, options));
}

/** Writes the elements alone, in row-major order: as bytes, or with `sep` as text. */
export async function tofile(
  a: ArrayInput,
  path: string | URL,
  options: { readonly sep?: string } = {},
): Promise<void> {
  using call = new Call('tofile', options, ['sep']);
  const { sep = '' } = options;
  if (typeof sep !== 'string') throw invalid('tofile', 'sep', sep, 'a string');
  const elements = await call.input(a).toTypedArray();
  function* lines(): Generator<string> {
    for (let at = 0; at < elements.length; at += 1 << 16)
      yield (at ? sep : '') + elements.subarray(at, at + (1 << 16)).join(sep);
  }
  await replaceFile('tofile', path, sep ? lines() : [new Uint8Array(elements.buffer)]);
}
