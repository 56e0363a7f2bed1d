// Reads GeoArrow's native encodings: nested lists of coordinates, unions of those, and boxes.

import { COLLECTION, LINE, MULTI, POLYGON, TYPE_NAMES } from '../column/arrays.js';
import { Flaw } from '../column/builder.js';
import { TYPE_IDS, type ArrowData, type ArrowType } from './arrow-types.js';
import { Refusal, RowReader } from './rows.js';

/** Stand beside the geometry types: a union of any of them, and a rectangle. */
export const MIXED = 8;
export const BOX = 9;

/** A row of a chunk, and the type that the column's encoding gives it. */
export interface NativeRow {
  readonly type: number;
  readonly data: ArrowData;
  readonly index: number;
}

/** An array of coordinates: axis a of coordinate k is `axes[a][k * stride]`. */
interface Axes {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z?: Float64Array;
  readonly stride: number;
  readonly hasM: boolean;
}

const isFloat = ({ typeId, precision }: ArrowType): boolean =>
  typeId === TYPE_IDS.float && precision !== 0;

/** The names of the axes of a type of coordinates, such as `xyz`, or '' for another type. */
export function axesOf({ typeId, children, listSize }: ArrowType): string {
  if (!children?.length || !children.every(({ type }) => isFloat(type))) return '';
  if (typeId === TYPE_IDS.fixedSizeList && listSize! >= 2 && listSize! <= 4)
    return children[0].name === 'xym' && listSize === 3 ? 'xym' : 'xyzm'.slice(0, listSize);
  const names = children.map(({ name }) => name.toLowerCase());
  const isStruct = typeId === TYPE_IDS.struct && /^m?xyz?$/.test([...names].sort().join(''));
  return isStruct && names.every((name) => name.length === 1) ? names.join('') : '';
}

/** Reads rows of chunks. Offsets are checked, as a file may be damaged. */
export class NativeReader extends RowReader {
  readonly format = 'GeoArrow geometry';
  private readonly known = new Map<ArrowData, Axes>();

  read(value: unknown): void {
    const { type, data, index } = value as NativeRow;
    if (type === BOX) this.box(data, index);
    else this.geometry(type, data, index);
  }

  locate(): { words: string } {
    return { words: '' };
  }

  private geometry(type: number, data: ArrowData, index: number): void {
    if (type === MIXED) return this.variant(data, index);
    const { builder } = this;
    builder.open(type);
    if (type > POLYGON) {
      const [begin, end] = this.range(data, index);
      const member = type === COLLECTION ? MIXED : type - MULTI;
      for (let k = begin; k < end; k++) this.geometry(member, data.children[0], k);
    } else if (type === POLYGON) {
      const [[begin, end], [rings]] = [this.range(data, index), data.children];
      for (let k = begin; k < end; k++) {
        this.coordinates(...this.range(rings, k), rings.children[0]);
        builder.endPolygonRing(k - begin);
      }
    } else {
      if (type === LINE) this.coordinates(...this.range(data, index), data.children[0]);
      else this.coordinates(index, index + 1, data, true);
      builder.endRing();
    }
    builder.close();
  }

  /** A union's type ids are the codes of WKB, plus 10, 20 or 30 for Z, M or both. */
  private variant(data: ArrowData, index: number): void {
    if (data.type.typeId !== TYPE_IDS.union) throw new Refusal('its Arrow type is not a union');
    const id = data.typeIds[index];
    const child = data.children[data.type.typeIdToChildIndex![id]];
    const at = Number(data.valueOffsets?.[index] ?? index);
    if (!child || !TYPE_NAMES[id % 10]) throw new Flaw(`${id} is the id of no geometry type`);
    if (!(at >= 0 && at < child.length)) throw new Flaw(`its offset, ${at}, is out of range`);
    this.geometry(id % 10, child, at);
  }

  private range(data: ArrowData, index: number): [number, number] {
    if (!TYPE_IDS.lists.includes(data.type.typeId))
      throw new Refusal('its Arrow type has fewer nested lists than its encoding');
    if (!data.getValid(index)) throw new Flaw('a part of it is null');
    const begin = Number(data.valueOffsets![index]);
    const end = Number(data.valueOffsets![index + 1]);
    const { length } = data.children[0];
    if (begin >= 0 && begin <= end && end <= length) return [begin, end];
    throw new Flaw(`its offsets go from ${begin} to ${end}, in a list of ${length}`);
  }

  private axes(data: ArrowData): Axes {
    const names = axesOf(data.type);
    if (!names) throw new Refusal('its Arrow type has no floating-point x and y where it should');
    const isInterleaved = data.type.typeId === TYPE_IDS.fixedSizeList;
    const [x, y, z] = [...'xyz'].map((axis) => {
      const k = names.indexOf(axis);
      const values = data.children[isInterleaved ? 0 : k]?.values as Float64Array;
      return k < 0 ? undefined : values.subarray(isInterleaved ? k : 0);
    });
    const stride = isInterleaved ? names.length : 1;
    const axes = { x: x!, y: y!, z, stride, hasM: names.includes('m') };
    this.known.set(data, axes);
    return axes;
  }

  /** A point of NaNs is empty, and a row whose heights are all NaN has none. */
  private coordinates(begin: number, end: number, data: ArrowData, isPoint = false): void {
    const { x, y, z, stride, hasM } = this.known.get(data) ?? this.axes(data);
    if (hasM) this.allowM();
    if ((end - 1) * stride >= Math.min(x.length, y.length, z?.length ?? Infinity))
      throw new Flaw('its coordinates are cut short');
    const mayHaveNulls = data.nullCount > 0 || data.children.some((axis) => axis.nullCount > 0);
    for (let k = begin; k < end; k++) {
      if (mayHaveNulls && !isWhole(data, k, stride)) throw new Flaw('a coordinate of it is null');
      const at = k * stride;
      if (isPoint && Number.isNaN(x[at]) && Number.isNaN(y[at])) return;
      if (z && !Number.isNaN(z[at])) this.builder.markZ();
      this.builder.add(x[at], y[at], z?.[at]);
    }
  }

  private box(data: ArrowData, index: number): void {
    const [west, south, east, north] = ['xmin', 'ymin', 'xmax', 'ymax'].map((side) => {
      const k = data.type.children?.findIndex(({ name, type }) => name === side && isFloat(type));
      if (k === undefined || k < 0) throw new Refusal(`its Arrow type has no number ${side}`);
      return data.children[k].values[index];
    });
    const { builder } = this;
    builder.open(POLYGON);
    if (south <= north) {
      if (!(west <= east)) throw new Flaw(`its xmin, ${west}, is beyond its xmax, ${east}`);
      const xs = [east, east, west, west, east];
      [south, north, north, south, south].forEach((y, k) => builder.add(xs[k], y));
    }
    builder.endRing();
    builder.close();
  }
}

/** Whether neither a coordinate nor any of its numbers is null. */
function isWhole(data: ArrowData, index: number, stride: number): boolean {
  for (let k = index * stride; k < (index + 1) * stride; k++)
    if (!data.children.every((axis) => axis.getValid(k))) return false;
  return data.getValid(index);
}
