// A StructView, whose `s[i].name` is `s.fields.name[i]`. Only the fields that are used become operands.

import { f64 } from '../ir/nodes.js';
import { toNumber } from './coerce.js';
import type { Context } from './context.js';
import { scalar, type HostItem, type Item, type Memory, type Struct } from './items.js';
import { checkIndex, extentOf, withIndex } from './memory.js';

/** An object among the arguments as a StructView, if it is one. */
export function asStruct(cx: Context, host: HostItem): Struct | undefined {
  const text = 'structLayout' in host.sample && cx.host.property(cx.b, host, 'structLayout');
  if (!text || text.kind !== 'static') return undefined;
  return {
    kind: 'struct',
    host,
    indices: [],
    ...(JSON.parse(text.value!) as Pick<Struct, 'rank' | 'fields'>),
  };
}

/** The same with one more index, which is checked when a field is used. */
export const structAt = (cx: Context, struct: Struct, key: Item): Struct => ({
  ...struct,
  indices: [...struct.indices, toNumber(cx, key)],
});

/** Whether it has all of its indices, and so is one record. */
export const isRecord = ({ indices, rank }: Struct): boolean => indices.length === rank;

/** A field's View, with the record's indices applied. An array in a record has a fixed length. */
export function fieldOf(cx: Context, struct: Struct, name: string): Memory {
  const { b, host } = cx;
  const fields = host.property(b, struct.host, 'fields') as HostItem;
  const view = host.property(b, fields, name, `${struct.host.name}.${name}`) as Memory;
  const row = struct.indices.reduce((memory, index) => withIndex(cx, memory, scalar(index)), view);
  const extents = struct.fields[name];
  if (!isRecord(struct) || !extents.length) return row;
  // Its View could have been resized.
  const axes = extents.map((extent, k) => {
    const along = struct.rank + k;
    checkIndex(cx, f64(extent - 1), extentOf(cx, row, k), {
      name: view.name,
      target: view.buffer,
      axis: along,
    });
    return { along, step: f64(1), extent: f64(extent) };
  });
  return { ...row, indices: [...row.indices, ...extents.map(() => f64(0))], axes };
}
