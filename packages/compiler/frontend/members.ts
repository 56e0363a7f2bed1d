// Reading and assigning `object[key]`, for every kind of object.

import { getterOf, setterOf } from '../capture.js';
import { constantIn } from '../constant.js';
import { f64 } from '../ir/nodes.js';
import { keep } from './aggregates.js';
import { conditional, distribute, requireObject } from './branching.js';
import { markChanged } from './cell.js';
import { refuseMissing, toNumber } from './coerce.js';
import type { Context } from './context.js';
import { addField, lengthOf, requireAllFields, withoutMarks } from './fields.js';
import { mayReadElements } from './getters.js';
import { VIEW_METHODS, namespaceMember } from './globals.js';
import type { Aggregate, Definite, HostItem, Item, Memory } from './items.js';
import { UNDEFINED, describe, isLocalArray, knownNumber, number, scalar } from './items.js';
import { checkIndex, geometry, loadElement, rankOf, storeElement, withIndex } from './memory.js';
import { ARRAY_METHODS } from './prelude.js';
import { asStruct, placeIn, setInStruct, structMember } from './structs.js';

const SHARED_METHODS = ['map', 'forEach', 'reduce', 'slice', 'fill', ...Object.keys(ARRAY_METHODS)];
const PLAIN_METHODS = [...SHARED_METHODS.filter((name) => name !== 'subarray'), 'push'];
const TYPED_METHODS = [
  ...SHARED_METHODS.filter((name) => name !== 'concat' && name !== 'filter'),
  'set',
];

/** The item for a property name. */
export const keyItem = (key: string): Item => ({ kind: 'static', value: key });

/** The length of a local array or of a plain array among the arguments. */
export function fixedLength(cx: Context, item: Item): number | undefined {
  if (item.kind === 'aggregate') return item.isArray ? item.fields.size : undefined;
  if (item.kind === 'memory')
    return isLocalArray(item)
      ? item.buffer.length
      : item.axes?.[0] && knownNumber(scalar(item.axes[0].extent));
  return item.kind === 'host' && Array.isArray(item.sample) ? cx.host.length(item) : undefined;
}

/** The elements of an array whose length is known. */
export function elementsOf(cx: Context, item: Item): Item[] {
  const present = requireObject(cx, item);
  const lengths = new Set<number | undefined>();
  const collect = (option: Item): void => {
    if (option.kind === 'choice') [option.yes, option.no].forEach(collect);
    else lengths.add(fixedLength(cx, option));
  };
  collect(present);
  const [length] = lengths;
  if (length === undefined || lengths.size > 1) {
    refuseMissing(cx, present);
    cx.fail(`needs an array of fixed length, but has ${describe(present)}`, 'Index it in a loop.');
  }
  distribute(
    cx,
    present,
    (array) => (array.kind === 'aggregate' && requireAllFields(cx, array), UNDEFINED),
  );
  return Array.from({ length }, (_, k) => getMember(cx, present, number(k)));
}

/** The own keys of a record or of an object among the arguments. */
export function keysOf(cx: Context, item: Item): readonly string[] {
  if (item.kind === 'aggregate') {
    requireAllFields(cx, item);
    return [...item.fields.keys()].filter((key) => !item.prototype || key[0] !== '#');
  }
  if (item.kind === 'struct') return Object.keys(item.fields);
  if (item.kind === 'host') return cx.host.keys(item);
  if (item.kind !== 'choice') return [];
  const [yes, no] = [keysOf(cx, item.yes), keysOf(cx, item.no)];
  if (yes.length === no.length && yes.every((key) => no.includes(key))) return yes;
  return cx.fail('spreads a record whose fields differ between branches', 'Name each field.');
}

function nameOf(key: Item): string | undefined {
  return key.kind === 'static' && !key.missing ? String(key.value) : knownNumber(key)?.toString();
}

/** Runs `action` for the object, and for the key when that is one of several strings. */
function access(
  cx: Context,
  object: Item,
  key: Item,
  action: (at: Definite, key: Item) => Item,
): Item {
  const hasText = (item: Item): boolean =>
    item.kind === 'choice'
      ? hasText(item.yes) || hasText(item.no)
      : item.kind === 'static' && typeof item.value === 'string';
  return distribute(cx, requireObject(cx, object), (target) => {
    if (
      key.kind === 'static' &&
      key.isPrivate &&
      !(target.kind === 'aggregate' && target.fields.has(key.value!))
    ) {
      cx.fail(
        `uses the private member \`${key.value}\`, which cannot be read from outside its class`,
        "Use TypeScript's `private`, or read it through a getter. Only the fields of an instance that the kernel makes can be private.",
      );
    }
    const struct = target.kind === 'host' && !hasText(key) && asStruct(cx, target);
    return hasText(key)
      ? distribute(cx, key, (name) => action(target, name))
      : action(struct || target, key);
  });
}

/** `object[key]`. */
export function getMember(cx: Context, object: Item, anyKey: Item): Item {
  return access(cx, object, anyKey, (target, key) => {
    const name = nameOf(key);
    if (target.kind === 'memory') return memoryMember(cx, target, key);
    if (target.kind === 'host' && name === 'subview' && asStruct(cx, target))
      cx.fail(`takes a subview of the StructView \`${target.name}\``, 'Take it before the launch.');
    if (target.kind === 'struct') return structMember(cx, target, key, name);
    const isFunction =
      target.kind === 'closure' ||
      target.kind === 'builtin' ||
      (target.kind === 'host' &&
        typeof target.sample === 'function' &&
        !Object.hasOwn(target.sample, name!));
    if (isFunction && (name === 'call' || name === 'apply'))
      return { kind: 'builtin', name: `function.${name}` };
    if (target.kind === 'aggregate' || target.kind === 'host') {
      return objectMember(cx, target, key, name);
    }
    refuseMissing(cx, target);
    const member = target.kind === 'builtin' && namespaceMember(target.name, name ?? '');
    if (member) return member;
    // A helper may ask this to tell a number from an array. In the workunit it is a mistake.
    if (target.kind === 'scalar' && name === 'length' && cx.frames.length > 1) return UNDEFINED;
    return cx.fail(
      `reads ${name ? `\`${name}\`` : 'an element'} of ${describe(target)}`,
      target.kind === 'scalar'
        ? "Check the View's rank, and the order of the workunit's parameters."
        : 'Kernels do not have it; compute it before the launch.',
    );
  });
}

function memoryMember(cx: Context, memory: Memory, key: Item): Item {
  if (key.kind !== 'static' || typeof key.value !== 'string') {
    const next = withIndex(cx, memory, key);
    return rankOf(next) ? next : loadElement(cx, next);
  }
  const isLocal = isLocalArray(memory);
  const methods = isLocal ? TYPED_METHODS : VIEW_METHODS;
  if (methods.includes(key.value) || key.value === 'subview') {
    const space = isLocal && key.value !== 'subview' ? 'array' : 'view';
    return { kind: 'builtin', name: `${space}.${key.value}` };
  }
  // All iterations would change all of a whole View.
  const isShared = !memory.indices.length && ['fill', 'sort', 'reverse'].includes(key.value);
  if (rankOf(memory) === 1 && !isShared && TYPED_METHODS.includes(key.value))
    return { kind: 'builtin', name: `array.${key.value}` };
  const known = isLocal ? ['length'] : ['length', 'size', 'rank', 'shape', 'strides', 'dtype'];
  return (
    geometry(cx, memory, key.value) ??
    cx.fail(
      `uses \`${key.value}\` of ${describe(memory)}, which a kernel cannot`,
      `It can index it, and use ${[...known, ...methods].join(', ')}.`,
    )
  );
}

function objectMember(cx: Context, target: Aggregate | HostItem, key: Item, name?: string): Item {
  const isArray = target.kind === 'aggregate' ? target.isArray : Array.isArray(target.sample);
  if (name === undefined) {
    if (target.kind === 'host' && isNumberTable(target.sample))
      return tableElement(cx, target, key);
    return eachIndex(cx, target, key, (k) => objectMember(cx, target, key, String(k)));
  }
  if (isArray && name === 'length')
    return target.kind === 'aggregate'
      ? scalar(lengthOf(cx, target))
      : number(cx.host.length(target));
  if (isArray && name in Array.prototype) {
    if (PLAIN_METHODS.includes(name)) return { kind: 'builtin', name: `array.${name}` };
    cx.fail(
      `uses the array method \`${name}\``,
      `Arrays in a kernel have the methods ${PLAIN_METHODS.join(', ')}.`,
    );
  }
  if (target.kind === 'host') return hostMember(cx, target, name, target);
  const field = target.fields.get(name);
  if (field) return withoutMarks(field.read());
  if (target.prototype) return hostMember(cx, target.prototype, name, target);
  if (name === 'hasOwnProperty') return { kind: 'builtin', name: `object.${name}` };
  return { kind: 'static', value: undefined, missing: isArray ? `[${name}]` : `.${name}` };
}

/**
 * A property of an argument. A getter runs on the host at each launch, where it can use private
 * fields and its scope, unless it may read the elements of a View: then it is compiled.
 */
export function hostMember(cx: Context, owner: HostItem, key: string, self: Item): Item {
  const getter = getterOf(owner.sample, key);
  if (!getter || (self === owner && !mayReadElements(getter, owner.sample, cx.host))) {
    return cx.host.property(cx.b, owner, key);
  }
  const step = { kind: 'getter', of: owner.probe, key } as const;
  return cx.call(
    cx.host.read(cx.b, step, key, () => getter, { item: owner, key }),
    self,
    [],
    key,
  );
}

// A shorter array of numbers is cheaper as a chain of selections than as a gather.
const MIN_TABLE = 5;

function isNumberTable(sample: object): boolean {
  if (!Array.isArray(sample) || sample.length < MIN_TABLE) return false;
  return [...(sample as unknown[])].every(
    (element) => typeof (constantIn(element) ?? element) === 'number',
  );
}

function tableElement(cx: Context, table: HostItem, key: Item): Item {
  const { b, host } = cx;
  const index = toNumber(cx, key);
  const length = host.length(table);
  checkIndex(cx, index, f64(length), { name: table.name, target: length });
  const slot = b.convert('i32', b.op('add', index, f64(host.tableSlot(table))));
  return scalar(b.load(host.table, [slot]));
}

/** Runs `action` for the element that a run-time index names, found by bisection. */
function eachIndex(
  cx: Context,
  array: Aggregate | HostItem,
  key: Item,
  action: (k: number) => Item,
): Item {
  const length = fixedLength(cx, array);
  if (!length) {
    cx.fail(
      `indexes ${describe(array)}${length === 0 ? ', which is empty,' : ''} with a run-time value`,
      'Use an array that has its elements from the start, a typed array or a View.',
    );
  }
  const index = toNumber(cx, key);
  const name = array.kind === 'host' ? array.name : 'a local array';
  checkIndex(cx, index, f64(length), { name, target: length });
  const among = (low: number, high: number): Item => {
    if (high - low === 1) return action(low);
    const middle = (low + high) >> 1;
    const below = cx.b.op('lt', index, f64(middle));
    return conditional(
      cx,
      below,
      () => among(low, middle),
      () => among(middle, high),
    );
  };
  return among(0, length);
}

/** `object[key] = item`. */
export function setMember(
  cx: Context,
  object: Item,
  anyKey: Item,
  item: Item,
  since: number,
): void {
  access(cx, object, anyKey, (target, key) => {
    const name = nameOf(key);
    if (target.kind === 'memory' && (key.kind !== 'static' || key.missing)) {
      storeElement(cx, withIndex(cx, target, key), item);
    } else if (target.kind === 'struct') {
      setInStruct(cx, placeIn(cx, target, key, name), item, (whole, keys) =>
        keys ? keys.map((field) => getMember(cx, whole, keyItem(field))) : elementsOf(cx, whole),
      );
    } else if (target.kind !== 'aggregate') {
      refuseMissing(cx, target);
      cx.fail(
        `assigns to ${name ? `\`${name}\`` : 'an element'} of ${describe(target)}`,
        'A kernel can change only its own variables and the elements of Views and typed arrays.',
      );
    } else if (name === undefined) {
      // An empty array that a loop fills gets its length from the loop's steps.
      if (target.isArray && !target.fields.size && cx.loopBetween(target.born, Infinity))
        cx.unrollLoopsSince(target.born);
      eachIndex(cx, target, key, (k) => setField(cx, target, String(k), item, since));
    } else setField(cx, target, name, item, since);
    return UNDEFINED;
  });
}

/** Assigns or adds a field. One that a class `defines` passes over a setter. */
export function setField(
  cx: Context,
  target: Aggregate,
  name: string,
  item: Item,
  since: number,
  defines = false,
): Item {
  const { prototype, fields } = target;
  const field = fields.get(name);
  const setter = !field && !defines && prototype && setterOf(prototype.sample, name);
  if (setter) {
    const step = { kind: 'setter', of: prototype.probe, key: name } as const;
    cx.call(
      cx.host.read(cx.b, step, name, () => setter, { item: prototype, key: name }),
      target,
      [item],
      name,
    );
  } else if (!field) addField(cx, target, name, item, since);
  else {
    markChanged(cx, target);
    field.assign(keep(cx, item, since), since);
  }
  return UNDEFINED;
}

/** `array.push(item)`. */
export function push(cx: Context, array: Aggregate, item: Item, since: number): void {
  const [length, { size }] = [lengthOf(cx, array), array.fields];
  if (length.kind !== 'constant') addField(cx, array, String(size));
  setMember(cx, array, scalar(length), item, since);
}
