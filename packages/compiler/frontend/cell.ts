import type { Region } from '../ir/builder.js';
import { i32, type Value, type Variable } from '../ir/nodes.js';
import type { Context } from './context.js';
import type { Aggregate, Definite, Item, Place, Unusable } from './items.js';
import { ABSENT, HOLE, scalar, valuesOf } from './items.js';

/** One kind of thing that a cell can hold: a scalar's variable, its own aggregate, or an item. */
type Option =
  { readonly variable: Variable } | { readonly storage: Aggregate } | { readonly item: Item };

const OUT_OF_REACH: Unusable = {
  kind: 'unusable',
  problem:
    "uses a row, a StructView's record, a function or a local buffer outside the branch or loop that made it",
  fix: 'Make it before the branch or loop, or keep its index in a variable instead.',
};

/**
 * A place in a kernel. It keeps one option for each kind of value that it is given, and a selector
 * that says which is current. Whatever is older than the cell is held by reference. A younger
 * array or record is copied, and if that could be observed, both sides become read-only.
 */
export class Cell implements Place {
  /** Set while no loop can assign this cell after its latest assignment. */
  pinned = false;
  readonly #options: Option[] = [];
  #selector?: Variable;
  private latest?: { item: Item; region: Region; at: number };
  #touchedAt = 0;

  constructor(
    private readonly cx: Context,
    /** A temporary is assigned once on each path, so it can hand out its storage. */
    private readonly temporary = false,
    private readonly born = cx.now(),
    private readonly region = cx.b.region,
  ) {}

  /** A cell that starts with this very item. */
  static holding(cx: Context, item: Item, born?: number, region?: Region): Cell {
    const cell = new Cell(cx, false, born, region);
    if (item.kind === 'scalar') cell.assign(item, 0);
    else cell.#options.push({ item });
    return cell;
  }

  read(): Item {
    const { cx, latest } = this;
    if (latest?.region.open && (this.pinned || !cx.loopBetween(latest.at, Infinity))) {
      return latest.item;
    }
    this.#touchedAt = cx.now();
    const items = this.#options.map((option) => {
      if ('variable' in option) return scalar(cx.b.get(option.variable));
      return 'storage' in option ? option.storage : option.item;
    });
    if (!this.#selector) return items[0] ?? OUT_OF_REACH;
    const selected = cx.b.get(this.#selector);
    return items.reduceRight((no, yes, k): Item => {
      return { kind: 'choice', condition: cx.b.op('eq', selected, i32(k)), yes, no };
    });
  }

  assign(item: Item, since: number): void {
    const { cx } = this;
    if (item.kind === 'choice') {
      const { condition, yes, no } = item;
      return cx.b.if(
        condition,
        () => this.assign(yes, since),
        () => this.assign(no, since),
      );
    }
    let held: Item = item;
    if (item.kind === 'scalar') this.#assignScalar(item.value);
    else if (this.#outlivesCell(item)) this.#assignReference(item);
    else if (item.kind === 'aggregate' && !this.pinned) held = this.#assignCopy(item, since);
    else this.#assignReference(OUT_OF_REACH);
    this.#touchedAt = cx.now();
    this.latest = { item: held, region: cx.b.region, at: this.#touchedAt };
  }

  #outlivesCell(item: Definite): boolean {
    if (item.kind === 'closure') return item.scope.born < this.born;
    if (item.kind === 'aggregate') {
      return item.born < this.born && (this.temporary || item.ownerBorn === undefined);
    }
    if (item.kind === 'struct') return valuesOf(item).every((value) => value.id < this.born);
    if (item.kind !== 'memory') return true;
    // A local buffer that a loop makes is one piece of memory in all of that loop's steps.
    const reused =
      item.buffer.space === 'private' && this.cx.loopBetween(this.born, item.buffer.id);
    return !reused && valuesOf(item).every((value) => value.id < this.born);
  }

  #assignScalar(value: Value): void {
    const { b } = this.cx;
    let declared = false;
    const { variable } = this.#select(
      (option) => 'variable' in option && option.variable.type === value.type,
      () => {
        declared = b.region === this.region;
        return { variable: declared ? b.declare(value) : this.region.declare(value.type) };
      },
    );
    if (!declared) b.set(variable, value);
  }

  #assignReference(item: Definite): void {
    this.#select(
      (option) => 'item' in option && sameReference(option.item, item),
      () => ({ item }),
    );
  }

  #assignCopy(source: Aggregate, since: number): Aggregate {
    const { cx, born } = this;
    const keys = [...source.fields.keys()];
    const { storage } = this.#select(
      (option) => 'storage' in option && sameKeys(option.storage, source),
      () => {
        const cells = keys.map(
          (key) => [key, new Cell(cx, this.temporary, born, this.region)] as const,
        );
        const ownerBorn = this.temporary ? undefined : born;
        const { isArray, prototype } = source;
        const made: Aggregate = {
          kind: 'aggregate',
          isArray,
          fields: new Map(cells),
          born,
          region: this.region,
          prototype,
          ownerBorn,
        };
        return { storage: made };
      },
    );
    if (storage === source) return storage;
    if (storage.loans) {
      cx.fail(
        'reassigns an array or record while a function or expression still uses its old value',
        'Give the old value a name of its own first, as in const old = p.',
      );
    }
    const values = keys.map((key) => source.fields.get(key)!.read());
    keys.forEach((key, k) => storage.fields.get(key)!.assign(values[k], since));
    if (source.copied || source.born < since) {
      markCopied(cx, source);
      markCopied(cx, storage);
    }
    return storage;
  }

  /** Makes the matching option current, after adding it if it is new. */
  #select<T extends Option>(matches: (option: Option) => boolean, make: () => T): T {
    let index = this.#options.findIndex(matches);
    if (index < 0) {
      index = this.#options.push(make()) - 1;
      if (index) this.#selector ??= this.region.declare('i32');
      const loop = this.cx.loopBetween(this.born, this.#touchedAt);
      if (loop) loop.stale = true;
    }
    if (this.#selector) this.cx.b.set(this.#selector, i32(index));
    return this.#options[index] as T;
  }
}

function sameReference(a: Item, b: Item): boolean {
  if (a.kind === 'static' && b.kind === 'static')
    return a.value === b.value && [HOLE, ABSENT].every((mark) => (a === mark) === (b === mark));
  if (a.kind === 'host' && b.kind === 'host') return a.probe === b.probe;
  if (a.kind === 'builtin' && b.kind === 'builtin') return a.name === b.name;
  if (a.kind === 'closure' && b.kind === 'closure') return a.node === b.node && a.scope === b.scope;
  if (a.kind === 'struct' && b.kind === 'struct')
    return (
      a.host.probe === b.host.probe &&
      a.indices.length === b.indices.length &&
      a.indices.every((index, k) => index === b.indices[k])
    );
  if (a.kind !== 'memory' || b.kind !== 'memory') return a === b;
  const [first, second] = [a, b].map(valuesOf);
  const [mine, other] = [a, b].map(({ axes }) => axes?.map(({ along }) => along).join());
  const alike =
    a.buffer === b.buffer &&
    a.present === b.present &&
    mine === other &&
    first.length === second.length;
  return alike && first.every((value, k) => value === second[k]);
}

function sameKeys(a: Aggregate, b: Aggregate): boolean {
  const alike =
    a.isArray === b.isArray &&
    a.prototype?.probe === b.prototype?.probe &&
    a.fields.size === b.fields.size;
  return alike && [...a.fields.keys()].every((key) => b.fields.has(key));
}

function refuseChange(cx: Context): never {
  return cx.fail(
    'changes an array or record that it also reaches through a reassigned variable',
    'Assign a changed copy instead, as in p = { ...p, x: 1 }, or use a local typed array.',
  );
}

/** Notes that a copy stands in for `aggregate`, or that it is such a copy. */
export function markCopied(cx: Context, aggregate: Aggregate): void {
  // A change earlier in an open loop comes after the copy in that loop's next step.
  if (cx.loopBetween(aggregate.born, aggregate.changedAt ?? 0)) refuseChange(cx);
  aggregate.copied = true;
}

/** Notes that a field of `aggregate` is about to be assigned. */
export function markChanged(cx: Context, aggregate: Aggregate): void {
  if (aggregate.copied) refuseChange(cx);
  aggregate.changedAt = cx.now();
}
