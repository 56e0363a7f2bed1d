// The translator runs a function abstractly. An item is what it knows of one JavaScript value:
// numbers become IR values, and every object is taken apart at compile time.

import type { Function as FunctionNode } from 'acorn';
import type { Region } from '../ir/builder.js';
import { constant, f64, type Buffer, type Value } from '../ir/nodes.js';
import type { Probe } from '../signature.js';
import type { ParsedFunction } from './parse.js';

/** A number, boolean or BigInt. */
export interface ScalarItem {
  readonly kind: 'scalar';
  readonly value: Value;
}

/** A string, null or undefined. */
export interface StaticItem {
  readonly kind: 'static';
  readonly value: string | null | undefined;
  /** The name of the argument or field, when it is one that the launch did not supply. */
  readonly missing?: string;
  /** Whether it is the key of a `#private` member. */
  readonly isPrivate?: boolean;
}

/** A place that can be assigned: a variable, a field or an element. */
export interface Place {
  read(): Item;
  /** Arrays and records that were made after the time `since` have no other name. */
  assign(item: Item, since: number): void;
}

/** A local array or record. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly isArray: boolean;
  readonly fields: Map<string, Place>;
  readonly born: number;
  /** Where its fields are declared. */
  readonly region: Region;
  /** For an instance of a class. */
  prototype?: HostItem;
  /** When the variable was made whose next assignment overwrites this aggregate. */
  ownerBorn?: number;
  /** Whether a copy stands in for what JavaScript would share, so that neither may change. */
  copied?: boolean;
  changedAt?: number;
  /** How many unfinished calls and expressions hold it. */
  loans?: number;
}

/** A function written inside the kernel. */
export interface Closure {
  readonly kind: 'closure';
  readonly node: FunctionNode;
  readonly scope: Scope;
}

/** An object, array or function among the launch's arguments. */
export interface HostItem {
  readonly kind: 'host';
  readonly probe: Probe;
  readonly sample: object;
  readonly name: string;
  /** Where it was found, which decides a method's capture list and its `super`. */
  readonly holder?: { readonly item: HostItem; readonly key: string };
}

/** An axis of a subview or of a scratch View. */
export interface Axis {
  /** The axis of the buffer that it moves along, and by how much. */
  readonly along: number;
  readonly step: Value;
  readonly extent: Value;
}

/** A View, a typed array or a local buffer, with its leading indices applied. */
export interface Memory {
  readonly kind: 'memory';
  readonly buffer: Buffer;
  readonly indices: readonly Value[];
  /** The axes that are left, unless they are the buffer's own. `indices` then has its first element's. */
  readonly axes?: readonly Axis[];
  readonly name: string;
  /** Whether it stands for a plain array, which would not convert what it is given. */
  readonly isPlain?: boolean;
  /** For such an array, until it is filled: which elements have been set. */
  readonly present?: Buffer;
}

/** A StructView, with its leading indices applied. */
export interface Struct {
  readonly kind: 'struct';
  readonly host: HostItem;
  readonly rank: number;
  /** The extents of each field. */
  readonly fields: Readonly<Record<string, readonly number[]>>;
  readonly indices: readonly Value[];
}

/** A global such as `Math` or `Math.sin`, or a method of an array or a View. */
export interface Builtin {
  readonly kind: 'builtin';
  readonly name: string;
}

/** One of two items, decided while the kernel runs. */
export interface Choice {
  readonly kind: 'choice';
  readonly condition: Value;
  readonly yes: Item;
  readonly no: Item;
}

/** Something that a kernel may hold, but not use. */
export interface Unusable {
  readonly kind: 'unusable';
  readonly problem: string;
  readonly fix: string;
}

/** Any item but a choice. */
export type Definite =
  ScalarItem | StaticItem | Aggregate | Closure | HostItem | Memory | Struct | Builtin | Unusable;

/** What the translator knows of a value. */
export type Item = Definite | Choice;

/** The function from outside the kernel in whose text a scope lies. */
export interface Origin {
  readonly parsed: ParsedFunction;
  /** A built-in has none. */
  readonly host?: HostItem;
}

/** Names in scope. A name that is never reassigned is bound to its item directly. */
export interface Scope {
  readonly parent?: Scope;
  readonly origin: Origin;
  readonly born: number;
  readonly names: Map<string, Item | Place>;
  readonly reassigned: ReadonlySet<string>;
}

/** Shorthands for items. */
export const UNDEFINED: StaticItem = { kind: 'static', value: undefined };
/** An element of `new Array(n)` that was never set. Only the array's methods see it. */
export const HOLE: StaticItem = { kind: 'static', value: undefined };
/** A field that was added in another branch. Such an element lies beyond its array's length. */
export const ABSENT: StaticItem = { kind: 'static', value: undefined };
export const scalar = (value: Value): ScalarItem => ({ kind: 'scalar', value });
export const number = (value: number): ScalarItem => scalar(f64(value));
export const boolean = (value: boolean): ScalarItem => scalar(constant('bool', value));

/** The values that a row or a subview depends on. */
export function valuesOf({ indices, axes = [] }: Pick<Memory, 'indices' | 'axes'>): Value[] {
  return [...indices, ...axes.flatMap(({ step, extent }) => [step, extent])];
}

/** Whether memory is a local typed array or plain array, and not a View. */
export const isLocalArray = ({ buffer, axes }: Memory): boolean =>
  buffer.space === 'private' && !axes;

/** Whether an item is null or undefined. */
export function isNullish(item: Item): item is StaticItem {
  return item.kind === 'static' && typeof item.value !== 'string';
}

/** The number that an item is known to be. */
export function knownNumber(item: Item): number | undefined {
  const known = item.kind === 'scalar' && item.value.kind === 'constant' && item.value.value;
  return typeof known === 'number' ? known : undefined;
}

/** The items that a choice chooses from. */
export function optionsOf(item: Item): Definite[] {
  return item.kind === 'choice' ? [...optionsOf(item.yes), ...optionsOf(item.no)] : [item];
}

/** A few words on an item, for error messages. */
export function describe(item: Item): string {
  switch (item.kind) {
    case 'scalar':
      return { bool: 'a boolean', i64: 'a BigInt' }[item.value.type as string] ?? 'a number';
    case 'static':
      return typeof item.value === 'string' ? 'a string' : String(item.value);
    case 'aggregate':
      return item.isArray
        ? 'an array'
        : item.prototype
          ? `an instance of \`${item.prototype.name}\``
          : 'a record';
    case 'struct':
      return `a part of \`${item.host.name}\``;
    case 'host': {
      const type = Array.isArray(item.sample) ? 'array' : typeof item.sample;
      return `the ${type} \`${item.name}\``;
    }
    case 'memory':
      return `${item.indices.length && !item.axes ? 'a row of ' : ''}\`${item.name}\``;
    case 'builtin':
      return `\`${item.name}\``;
    case 'closure':
      return 'a function';
    default:
      return 'a value of mixed types';
  }
}
