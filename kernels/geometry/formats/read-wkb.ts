// Reads well-known binary: ISO's form and PostGIS's extended one, as bytes or in hexadecimal.

import { COLLECTION, LINE, MULTI, POINT, POLYGON, TYPE_NAMES } from '../column/arrays.js';
import { Flaw } from '../column/builder.js';
import { show } from '../column/options.js';
import { Refusal, RowReader } from './rows.js';

/** The flags in an extended type. */
export const EXTENDED = { z: 0x80000000, m: 0x40000000, srid: 0x20000000 };
/** The types from CircularString to Triangle. */
const LAST_CURVED = 17;
/** The bytes of the smallest geometry: its order, its type and a count. */
const SMALLEST = 9;

/** A row of WKB: bytes, or their hexadecimal digits. */
export type Wkb = Uint8Array | ArrayBuffer | string;

const digit = (code: number): number => (code & 15) + 9 * (code >> 6);

/** Reads rows of WKB. No count is believed unless the bytes that are left can hold it. */
export class WkbReader extends RowReader {
  readonly format = 'WKB';
  private data: DataView = new DataView(new ArrayBuffer(0));
  private at = 0;
  private isLittle = true;
  private hasZ = false;
  /** The bytes of a coordinate. */
  private stride = 16;

  read(value: unknown): void {
    this.at = 0;
    const bytes = typeof value === 'string' ? this.fromHex(value) : value;
    if (bytes instanceof ArrayBuffer) this.data = new DataView(bytes);
    else if (!ArrayBuffer.isView(bytes))
      throw new Flaw(`it is ${show(value)}, not a Uint8Array or a string of hexadecimal digits`);
    else this.data = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    if (this.left === 0) throw new Flaw('it is empty. Use null for a missing geometry');
    this.geometry(COLLECTION);
    if (this.left) throw new Flaw(`the geometry has ended, but ${this.left} bytes follow`);
  }

  locate(): { words: string; position: number } {
    return { words: ` at byte ${this.at}`, position: this.at };
  }

  private get left(): number {
    return this.data.byteLength - this.at;
  }

  /** PostgreSQL puts \x before the digits, and SQL Server 0x. */
  private fromHex(text: string): Uint8Array {
    const digits = text.trim().replace(/^[\\0]x/i, '');
    const odd = digits.search(/[^\da-f]/i);
    if (odd >= 0 || digits.length % 2) {
      this.at = (odd >= 0 ? odd : digits.length) >> 1;
      throw new Flaw(
        odd >= 0 ? `${show(digits[odd])} is no hexadecimal digit` : 'the last byte has one digit',
      );
    }
    const bytes = new Uint8Array(digits.length / 2);
    for (let k = 0; k < bytes.length; k++)
      bytes[k] = 16 * digit(digits.charCodeAt(2 * k)) + digit(digits.charCodeAt(2 * k + 1));
    return bytes;
  }

  private need(bytes: number, what: string): void {
    if (this.left < bytes)
      throw new Flaw(`${what} needs ${bytes} bytes, but only ${this.left} are left`);
  }

  private integer(what: string): number {
    this.need(4, what);
    return this.data.getUint32((this.at += 4) - 4, this.isLittle);
  }

  private count(what: string, bytesEach: number): number {
    const count = this.integer(`the number of ${what}`);
    const { left } = this;
    if (count * bytesEach <= left) return count;
    this.at -= 4;
    throw new Flaw(`it declares ${count} ${what}, which the ${left} bytes left cannot hold`);
  }

  /** Reads the byte order, the type and the SRID, and gives the plain type. */
  private header(parent: number): number {
    this.need(5, "a geometry's header");
    const order = this.data.getUint8(this.at);
    if (order > 1) {
      const hint = order === 0x30 ? '. If these are hexadecimal digits, pass them as a string' : '';
      throw new Flaw(`the byte order is ${order}, but must be 0 or 1${hint}`);
    }
    this.isLittle = order === 1;
    const word = this.data.getUint32(++this.at, this.isLittle);
    const iso = word & 0x1fffffff;
    const [type, thousands] = [iso % 1000, Math.floor(iso / 1000)];
    if (type < POINT || type > LAST_CURVED || thousands > 3)
      throw new Flaw(`${word} is no geometry type`);
    if (type > COLLECTION)
      throw new Refusal(`the type ${type} is a curve or surface. Convert it to lines or polygons`);
    if (parent !== COLLECTION && type !== parent - MULTI)
      throw new Flaw(`a ${TYPE_NAMES[parent]} holds a ${TYPE_NAMES[type]}`);
    const hasM = thousands >= 2 || (word & EXTENDED.m) !== 0;
    this.hasZ = thousands % 2 === 1 || (word & EXTENDED.z) !== 0;
    this.stride = 8 * (2 + +this.hasZ + +hasM);
    if (hasM) this.allowM();
    if (this.hasZ) this.builder.markZ();
    this.at += 4;
    if (word & EXTENDED.srid) {
      const srid = Math.max(0, this.integer('the SRID') | 0);
      this.srid ||= srid;
    }
    return type;
  }

  private geometry(parent: number): void {
    const { builder } = this;
    const type = this.header(parent);
    builder.open(type);
    if (type > POLYGON) for (let n = this.count('members', SMALLEST); n--;) this.geometry(type);
    else if (type === POLYGON) {
      for (let k = 0, rings = this.count('rings', 4); k < rings; k++) {
        this.coordinates(this.count('points', this.stride));
        builder.endPolygonRing(k);
      }
    } else {
      if (type === LINE) this.coordinates(this.count('points', this.stride));
      else this.point();
      builder.endRing();
    }
    builder.close();
  }

  /** WKB has no empty point, so everyone writes one of NaNs. */
  private point(): void {
    this.need(this.stride, 'a point');
    const isMissing = (at: number): boolean =>
      Number.isNaN(this.data.getFloat64(at, this.isLittle));
    if (isMissing(this.at) && isMissing(this.at + 8)) this.at += this.stride;
    else this.coordinates(1);
  }

  private coordinates(count: number): void {
    const { builder, data, isLittle, hasZ, stride } = this;
    const end = this.at + count * stride;
    for (let at = this.at; at < end; at += stride) {
      const z = hasZ ? data.getFloat64(at + 16, isLittle) : NaN;
      builder.add(data.getFloat64(at, isLittle), data.getFloat64(at + 8, isLittle), z);
    }
    this.at = end;
  }
}
