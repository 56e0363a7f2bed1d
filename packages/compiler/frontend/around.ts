import { surroundings } from '../surroundings.js';
import type { Context } from './context.js';
import { globalItem } from './globals.js';
import type { HostItem, Item, Origin, StaticItem } from './items.js';
import { plainName } from './scope.js';

/** A variable around the function, where the engine can show it. */
export function findAround(
  { b, host }: Context,
  { host: owner, parsed }: Origin,
  name: string,
): Item | undefined {
  const global = globalItem(name);
  if (!owner || host.readsLibrary || (global && global.kind !== 'builtin')) return undefined;
  const reader = surroundings.readerFor?.(parsed.text);
  if (!reader) return undefined;
  const ask = (kind: 'read' | 'shadows'): Item =>
    host.read(b, { kind, of: owner.probe, reader }, 'captures', () => reader[kind](owner.sample));
  if (global && !(ask('shadows') as StaticItem).value!.split(' ').includes(name)) return undefined;
  if (!Object.hasOwn(reader.read(owner.sample), name)) return undefined;
  reader.use(name);
  return host.property(b, ask('read') as HostItem, name, plainName(name));
}
