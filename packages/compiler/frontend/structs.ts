// A StructView, whose `s[i].name` is `s.fields.name[i]`. Only the fields that are used become operands.

import { f64, isConstant } from '../ir/nodes.js';
import { toNumber } from './coerce.js';
import type { Context } from './context.js';
import {
  describe,
  number,
  scalar,
  type HostItem,
  type Item,
  type Memory,
  type Struct,
} from './items.js';
import {
  checkIndex,
  extentOf,
  geometry,
  loadElement,
  rankOf,
  storeElement,
  withIndex,
} from './memory.js';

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
const structAt = (cx: Context, struct: Struct, key: Item): Struct => ({
  ...struct,
  indices: [...struct.indices, toNumber(cx, key)],
});

/** Whether it has all of its indices, and so is one record. */
const isRecord = ({ indices, rank }: Struct): boolean => indices.length === rank;

/** A field's View, with the record's indices applied. An array in a record has a fixed length. */
function fieldOf(cx: Context, struct: Struct, name: string): Memory {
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

/** `struct[key]`, where `name` is the key as text if it is known. */
export function structMember(cx: Context, struct: Struct, key: Item, name = ''): Item {
  const { rank, fields, indices } = struct;
  if (key.kind !== 'static' && !isRecord(struct)) return structAt(cx, struct, key);
  const [any] = Object.keys(fields);
  if (!isRecord(struct) && name === 'length') return geometry(cx, fieldOf(cx, struct, any), name)!;
  if (indices.length < rank || !Object.hasOwn(fields, name)) {
    cx.fail(
      `uses ${name ? `\`${name}\`` : 'an element'} of ${describe(struct)}`,
      `It takes ${rank === 1 ? 'one index' : `${rank} indices`}, and then one of ${Object.keys(fields).join(', ')}.`,
    );
  }
  const field = fieldOf(cx, struct, name);
  return rankOf(field) ? field : loadElement(cx, field);
}

/** Assigns a record or one of its fields. All is read, by `partsOf`, before anything is written. */
export function setInStruct(
  cx: Context,
  target: Item,
  item: Item,
  partsOf: (whole: Item, keys?: readonly string[]) => Item[],
): void {
  const writes = (to: Item, from: Item): [Memory, Item][] => {
    if (to.kind === 'memory' && !rankOf(to)) return [[to, from]];
    if (to.kind === 'memory') {
      const elements = partsOf(from);
      if (!isConstant(extentOf(cx, to), elements.length))
        cx.fail(
          `assigns ${elements.length} elements to ${describe(to)}`,
          'Give it as many as the field has.',
        );
      return elements.flatMap((element, k) => writes(withIndex(cx, to, number(k)), element));
    }
    if (to.kind !== 'struct' || !isRecord(to))
      return cx.fail(`assigns to ${describe(to)}`, 'Give it one index for each axis.');
    const names = Object.keys(to.fields);
    return partsOf(from, names).flatMap((part, k) => {
      if (part.kind === 'static')
        cx.fail(
          `assigns a record that lacks \`${names[k]}\``,
          'Give it every field, or assign them one by one.',
        );
      return writes(fieldOf(cx, to, names[k]), part);
    });
  };
  for (const [memory, value] of writes(target, item)) storeElement(cx, memory, value);
}

/** What an assignment to `struct[key]` writes. */
export const placeIn = (cx: Context, struct: Struct, key: Item, name = ''): Item =>
  isRecord(struct) && Object.hasOwn(struct.fields, name)
    ? fieldOf(cx, struct, name)
    : structMember(cx, struct, key, name);
