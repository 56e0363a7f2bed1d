// What every operation needs of a column: its Views, its CRS and its lifetime.

import { readGeometry, type GeometryInput } from '../formats/any.js';
import { checkSameCrs } from './crs.js';
import { hold, toStorage, type Storage } from './storage.js';

/** The other side of a binary operation: a column with as many rows, or one geometry for all. */
export type Other = ColumnBase | GeometryInput;

/** The other side, ready for use. Dispose of it after the last launch. */
export interface Operand extends Disposable {
  readonly storage: Storage;
  /** Whether it has one row, which stands against every row of the column. */
  readonly broadcast: boolean;
}

/** The data of a column. It never changes: operations give new columns, which may share Views. */
export class ColumnBase {
  /** The number of rows. */
  readonly size: number;
  /** The coordinate system: `EPSG:code`, a PROJ string or WKT. */
  readonly crs: string | undefined;
  #storage: Storage | undefined;
  readonly #release: () => void;

  protected constructor(storage: Storage, crs: string | undefined) {
    this.size = storage.types.length;
    this.crs = crs;
    this.#storage = storage;
    this.#release = hold(storage);
  }

  /** The Views, for kernels of your own to read. They last as long as the column. */
  get storage(): Storage {
    if (this.#storage) return this.#storage;
    throw new Error(
      'Cannot use this GeometryColumn: it was disposed of. Dispose of it after its last use.',
    );
  }

  get disposed(): boolean {
    return !this.#storage;
  }

  /** Frees the Views that no other column shares. Otherwise the collector does. */
  dispose(): void {
    this.#storage = undefined;
    this.#release();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /**
   * @internal A column of this class, by default with this CRS. It takes over new Views, and shares
   * those of other columns. These must be the same objects, not subviews of them.
   */
  protected derive(storage: Storage, { crs }: { crs: string | undefined } = this): this {
    return new (this.constructor as new (...args: [Storage, string?]) => this)(storage, crs);
  }

  /** @internal Refuses a column whose rows cannot be paired with these. */
  protected checkSize(method: string, other: ColumnBase): void {
    if (other.size === this.size) return;
    throw new RangeError(
      `${method} pairs rows, but the columns have ${this.size} and ${other.size}. ` +
        'To use one geometry for every row, pass `await other.get(row)`.',
    );
  }

  /** @internal The `other` of a binary operation. A single geometry takes this column's CRS. */
  protected async operand(method: string, other: Other): Promise<Operand> {
    if (!(other instanceof ColumnBase)) {
      const storage = toStorage(readGeometry(method, other, this.crs));
      return { storage, broadcast: true, [Symbol.dispose]: hold(storage) };
    }
    this.checkSize(method, other);
    const { storage } = other;
    const release = hold(storage);
    try {
      await checkSameCrs(method, this.crs, other.crs);
    } catch (error) {
      release();
      throw error;
    }
    return { storage, broadcast: false, [Symbol.dispose]: release };
  }
}
