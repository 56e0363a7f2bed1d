// Writes well-known binary.

import { LINE, POINT, POLYGON, nodeOf, rowHasZ, type Arrays, type Node } from '../column/arrays.js';
import { EXTENDED } from './read-wkb.js';

/** Which form of WKB to write. */
export interface WkbStyle {
  readonly isLittle: boolean;
  /** Whether to mark heights with PostGIS's flag, in place of ISO's 1000. */
  readonly isExtended: boolean;
  /** For the extended form. */
  readonly srid?: number;
  /** Leaves out the members that have no coordinates. */
  readonly skipsEmpties?: boolean;
}

/** ISO's form, little-endian. */
export const ISO: WkbStyle = { isLittle: true, isExtended: false };

const HEADER = 5;
const COUNT = 4;

function pruned(node: Node): Node {
  if (!node.members.length) return node;
  const members = node.members.map(pruned).filter((each) => each.part >= 0 || each.members.length);
  return { ...node, members };
}

/** Writes the rows of some arrays, none of which may be null. */
export class WkbWriter {
  private data!: DataView;
  private at = 0;
  private z?: Float64Array;

  constructor(
    private readonly arrays: Arrays,
    private readonly style: WkbStyle = ISO,
  ) {}

  /** The number of bytes of a row. */
  sizeOf(row: number): number {
    const stride = rowHasZ(this.arrays, row) ? 24 : 16;
    return this.measure(this.treeOf(row), stride) + (this.style.srid ? COUNT : 0);
  }

  /** Writes a row at a byte of `data`. */
  write(row: number, data: DataView, at: number): void {
    this.data = data;
    this.at = at;
    this.z = rowHasZ(this.arrays, row) ? this.arrays.z : undefined;
    this.geometry(this.treeOf(row), this.style.srid);
  }

  /** A row in a buffer of its own. */
  bytesOf(row: number): Uint8Array<ArrayBuffer> {
    const buffer = new ArrayBuffer(this.sizeOf(row));
    this.write(row, new DataView(buffer), 0);
    return new Uint8Array(buffer);
  }

  private treeOf(row: number): Node {
    const node = nodeOf(this.arrays, row);
    return this.style.skipsEmpties ? pruned(node) : node;
  }

  private measure({ type, part, members }: Node, stride: number): number {
    if (type === POINT) return HEADER + stride;
    let size = HEADER + COUNT;
    for (const member of members) size += this.measure(member, stride);
    if (part < 0) return size;
    const { partOffsets, ringOffsets } = this.arrays;
    const [first, end] = [partOffsets[part], partOffsets[part + 1]];
    const counts = type === POLYGON ? COUNT * (end - first) : 0;
    return size + counts + stride * (ringOffsets[end] - ringOffsets[first]);
  }

  private integer(value: number): void {
    this.data.setUint32(this.at, value, this.style.isLittle);
    this.at += COUNT;
  }

  private number(value: number): void {
    this.data.setFloat64(this.at, value, this.style.isLittle);
    this.at += 8;
  }

  private geometry({ type, part, members }: Node, srid?: number): void {
    const { z, style } = this;
    const { partOffsets, ringOffsets, x, y } = this.arrays;
    this.data.setUint8(this.at++, +style.isLittle);
    this.integer(
      type + (z ? (style.isExtended ? EXTENDED.z : 1000) : 0) + (srid ? EXTENDED.srid : 0),
    );
    if (srid) this.integer(srid);
    if (part < 0 && type === POINT) for (let k = z ? 3 : 2; k--;) this.number(NaN);
    else if (part < 0) this.integer(members.length);
    for (const member of members) this.geometry(member);
    if (part < 0) return;
    if (type === POLYGON) this.integer(partOffsets[part + 1] - partOffsets[part]);
    for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
      if (type >= LINE) this.integer(ringOffsets[ring + 1] - ringOffsets[ring]);
      for (let k = ringOffsets[ring]; k < ringOffsets[ring + 1]; k++) {
        this.number(x[k]);
        this.number(y[k]);
        if (z) this.number(z[k]);
      }
    }
  }
}

const DIGITS = new TextEncoder().encode('0123456789ABCDEF');
const ASCII = new TextDecoder();

/** The bytes as upper-case hexadecimal digits. */
export function toHex(bytes: Uint8Array): string {
  const codes = new Uint8Array(2 * bytes.length);
  for (let k = 0; k < bytes.length; k++) {
    codes[2 * k] = DIGITS[bytes[k] >> 4];
    codes[2 * k + 1] = DIGITS[bytes[k] & 15];
  }
  return ASCII.decode(codes);
}
