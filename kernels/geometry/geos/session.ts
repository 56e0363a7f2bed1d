// GEOS's C API in the Wasm build of `geos-wasm`: loading it, calling it and freeing what it makes.

import { countOf, type Arrays } from '../column/arrays.js';
import { Builder } from '../column/builder.js';
import { WkbReader } from '../formats/read-wkb.js';
import { ISO, WkbWriter } from '../formats/write-wkb.js';
import { installedUrl } from './installed.js';

/** An address in the Wasm memory. */
export type Pointer = number;

/** What this file uses of an Emscripten module. */
interface Emscripten {
  [name: `_${string}`]: (...args: number[]) => number;
  readonly HEAPU8: Uint8Array;
  addFunction(callback: (message: Pointer) => void, signature: string): Pointer;
  ccall(name: string, result: null, types: string[], args: unknown[]): void;
  UTF8ToString(text: Pointer): string;
}
type Package = { default(): Promise<{ Module: Emscripten }> };

/** An error that GEOS reports, after which it goes on working. */
export class GeosFailure extends Error {}

/**
 * The build's stack of 64 KiB has no guard, and overflows into static data when a recursion, such as
 * that of simplifying a zigzag, is a thousand deep. On this one the engine's own limit comes first.
 */
const STACK_BYTES = 8 * 2 ** 20;
/** Room for the values that a call returns through pointers. */
const SLOTS = 4;
/** The WKB of a row up to this size needs no allocation. */
const INBOX_BYTES = 65536;
const POINTWISE = 1;
const PRUNED = { ...ISO, skipsEmpties: true };

/** GEOS's number for the type of collections. */
export const GEOS_COLLECTION = 7;

/** A context of our own, so that a program's other uses of the package keep their handlers. */
export class Geos {
  /** Whether it trapped, which leaves its memory in no known state. */
  isBroken = false;
  private readonly context: Pointer;
  private readonly reader: Pointer;
  private readonly writer: Pointer;
  private readonly slots: Pointer;
  private readonly inbox: Pointer;
  private readonly stackTop: Pointer;
  private readonly functions = new Map<string, (...args: number[]) => number>();
  /** What `scope` has to free: pairs of a function's name and its argument. */
  private readonly owned: [string, Pointer][] = [];
  private message?: string;
  private memory?: { heap: Uint8Array; data: DataView };

  constructor(private readonly module: Emscripten) {
    this.context = module._GEOS_init_r();
    const onError = (text: Pointer): void => void (this.message = module.UTF8ToString(text));
    this.call('Context_setErrorMessageHandler', module.addFunction(onError, 'vii'), 0);
    this.reader = this.call('WKBReader_create');
    this.writer = this.call('WKBWriter_create');
    this.slots = module._malloc(8 * SLOTS);
    this.inbox = module._malloc(INBOX_BYTES);
    this.stackTop = module._malloc(STACK_BYTES) + STACK_BYTES;
  }

  /** The Wasm memory, until the next call. */
  get data(): DataView {
    const heap = this.module.HEAPU8;
    if (this.memory?.heap !== heap) this.memory = { heap, data: new DataView(heap.buffer) };
    return this.memory.data;
  }

  /** Calls `GEOS<name>_r`. */
  call(name: string, ...args: number[]): number {
    if (!this.functions.has(name)) this.functions.set(name, this.module[`_GEOS${name}_r`]);
    const result = this.functions.get(name)!(this.context, ...args);
    const { message } = this;
    if (message === undefined) return result;
    this.message = undefined;
    throw new GeosFailure(message);
  }

  /** Has the current scope free a pointer, by default as a geometry. */
  own(pointer: Pointer, destroy = 'Geom_destroy'): Pointer {
    if (pointer) this.owned.push([destroy, pointer]);
    return pointer;
  }

  /** Calls a function that makes a geometry, which the current scope frees. */
  make(name: string, ...args: number[]): Pointer {
    return this.own(this.call(name, ...args));
  }

  /** A geometry with indexes for repeated tests, which the current scope frees. */
  prepare(geometry: Pointer): Pointer {
    return this.own(this.call('Prepare', geometry), 'PreparedGeom_destroy');
  }

  /** Calls a function that makes a string. */
  text(name: string, ...args: number[]): string {
    return this.module.UTF8ToString(this.own(this.call(name, ...args), 'Free'));
  }

  /** Memory that the current scope frees. */
  allocate(bytes: number): Pointer {
    const pointer = bytes < 2 ** 31 ? this.module._malloc(bytes) : 0;
    if (!pointer) throw new GeosFailure(`its memory of 2 GiB has no room for ${bytes} bytes more`);
    return this.own(pointer, 'Free');
  }

  /** The address of a place for a result. */
  slot(k: number): Pointer {
    return this.slots + 8 * k;
  }

  doubleIn(slot: number): number {
    return this.data.getFloat64(this.slot(slot), true);
  }

  integerIn(slot: number): number {
    return this.data.getUint32(this.slot(slot), true);
  }

  /** Runs some work, and frees what it came to own. */
  scope<T>(work: () => T): T {
    const mark = this.owned.length;
    try {
      return work();
    } catch (error) {
      this.isBroken ||= !(error instanceof GeosFailure);
      throw error;
    } finally {
      while (!this.isBroken && this.owned.length > mark) this.call(...this.owned.pop()!);
    }
  }

  /** Runs a scope on the large stack. The work must catch its errors. */
  enter<T>(work: () => T): T {
    // ccall takes room for an array from the stack and gives it back afterwards. An array of length 0
    // tells where the stack is, and one of negative length moves it up to any address.
    const withStackMoved = (bytes: number, callback: (address: Pointer) => void): void => {
      this.module._granum = callback as (address: Pointer) => number;
      this.module.ccall('granum', null, ['array'], [{ length: Math.min(0, -bytes) }]);
    };
    let result: T | undefined;
    withStackMoved(0, (address) =>
      withStackMoved(this.stackTop - address, () => void (result = this.scope(work))),
    );
    return result as T;
  }

  /**
   * A row that is not null as a geometry, which the current scope frees. Empty members add no point
   * to it, and GEOS 3.13.0 follows null pointers in some, so they are left out unless asked for.
   */
  geometryOf(arrays: Arrays, row: number, keepsEmpties = false): Pointer {
    const writer = new WkbWriter(arrays, keepsEmpties ? ISO : PRUNED);
    const size = writer.sizeOf(row);
    const geometry = this.own(
      this.scope(() => {
        const bytes = size > INBOX_BYTES ? this.allocate(size) : this.inbox;
        writer.write(row, this.data, bytes);
        return this.call('WKBReader_read', this.reader, bytes, size);
      }),
    );
    const grid = arrays.gridSizes?.[row];
    return grid ? this.make('Geom_setPrecision', geometry, grid, POINTWISE) : geometry;
  }

  /** A collection of every row that has coordinates, which the current scope frees. */
  collectionOf(arrays: Arrays): Pointer {
    const list = this.allocate(4 * arrays.types.length + 4);
    let count = 0;
    for (let row = 0; row < arrays.types.length; row++) {
      if (!countOf(arrays, row)) continue;
      const geometry = this.geometryOf(arrays, row);
      this.data.setUint32(list + 4 * count++, geometry, true);
    }
    // The collection takes its members over.
    const members = new Set(new Uint32Array(this.data.buffer, list, count));
    const others = this.owned.splice(0).filter(([, pointer]) => !members.has(pointer));
    for (const entry of others) this.owned.push(entry);
    return this.make('Geom_createCollection', GEOS_COLLECTION, list, count);
  }

  /** Collects geometries as rows; 0 is a null row. Without `hasZ`, none gets heights. */
  collector(hasZ: boolean): { add(geometry: Pointer): void; finish(): Arrays } {
    const builder = new Builder(true);
    const reader = new WkbReader(builder, true);
    const grids: number[] = [];
    const add = (geometry: Pointer): void => {
      grids.push(geometry && this.call('Geom_getPrecision', geometry));
      if (!geometry) return builder.addNull();
      this.call('WKBWriter_setOutputDimension', this.writer, hasZ ? 3 : 2);
      const bytes = this.call('WKBWriter_write', this.writer, geometry, this.slot(0));
      this.own(bytes, 'Free');
      reader.read(new DataView(this.data.buffer, bytes, this.integerIn(0)));
    };
    const finish = (): Arrays => ({
      ...builder.finish(),
      gridSizes: grids.some(Boolean) ? Float64Array.from(grids) : undefined,
    });
    return { add, finish };
  }
}

async function load(generation: number): Promise<Geos> {
  let loaded: Package;
  if (generation > 0) {
    // The package has one instance, so a fresh one takes a fresh copy of the module.
    const url = installedUrl('geos-wasm');
    if (!url) throw new Error('GEOS has crashed in an earlier operation. Load the page again.');
    loaded = await import(
      /* @vite-ignore */ /* webpackIgnore: true */ `${url}?granum=${generation}`
    );
  } else {
    try {
      loaded = await import('geos-wasm' as string);
      if (typeof loaded.default !== 'function') throw new Error('The bundle has a stand-in.');
    } catch (cause) {
      const fix = 'Install it with `npm install geos-wasm`.';
      throw new Error(`This operation needs the optional package geos-wasm. ${fix}`, { cause });
    }
  }
  return new Geos((await loaded.default()).Module);
}

let current: Promise<Geos> | undefined;
let crashes = 0;

/** Runs some work with this thread's GEOS, which is loaded at first use and after a crash. */
export async function withGeos<T>(work: (geos: Geos) => T): Promise<T> {
  for (;;) {
    const loading = (current ??= load(crashes));
    const geos = await loading;
    if (!geos.isBroken) return geos.enter(() => work(geos));
    if (current === loading) current = load(++crashes);
  }
}
