import { superOf, textOf, type AnyFunction } from '../capture.js';
import { constantIn } from '../constant.js';
import type { Builder } from '../ir/builder.js';
import { MAX_SLOTS, SLOT } from '../ir/kernel.js';
import {
  constant,
  f64,
  flatBuffer,
  nextId,
  type Buffer,
  type Literal,
  type Parameter,
  type Value,
} from '../ir/nodes.js';
import { evaluate } from '../ir/ops.js';
import { once } from '../ir/walk.js';
import {
  RELATIONS,
  type BufferType,
  type Guard,
  type Interceptor,
  type ObjectGuard,
  type Probe,
  type Relation,
  type Step,
} from '../signature.js';
import { Diagnostic } from '../source.js';
import { builtinName } from './globals.js';
import { scalar, type HostItem, type Item } from './items.js';

/** How the runtime tells the compiler which values are Views or typed arrays. */
export type DescribeBuffer = (value: object) => BufferType | undefined;

/** Reads the launch's values for the translator, and records each read as a probe. */
export class HostReader {
  readonly probes: Probe[] = [];
  readonly buffers: Buffer[] = [];
  /** The parameter block, seen as a buffer. */
  readonly table = flatBuffer('launch', 'float64', { slot: SLOT.parameters });
  readonly #known = new Map<string, Probe>();
  readonly #samples: unknown[] = [];
  readonly #functions = new Map<unknown, Probe>();

  /** Without `describeBuffer`, this reads the math library, whose captures are constants. */
  constructor(
    public slots: number,
    private readonly describeBuffer?: DescribeBuffer,
    private readonly intercept?: Interceptor,
  ) {}

  get readsLibrary(): boolean {
    return !this.describeBuffer;
  }

  isBuffer(value: object): boolean {
    return this.describeBuffer?.(value) !== undefined;
  }

  /** The item for the value at `step`. `fetch` runs on the first read only. */
  read(
    b: Builder,
    step: Step,
    name: string,
    fetch: () => unknown,
    holder?: HostItem['holder'],
  ): Item {
    const from = step.kind === 'root' ? `${step.root} ${step.stage}` : step.of.id;
    const key = `${step.kind} ${from} ${'key' in step ? step.key : ''}`;
    if (!this.#known.has(key)) {
      const sample =
        this.intercept && step.kind !== 'root'
          ? this.intercept({ step, name }, fetch(), this.#samples[step.of.id])
          : fetch();
      // A class is reached again from each of its methods, and must stay one class.
      const earlier = isFromArguments(step) ? undefined : this.#functions.get(sample);
      const own = this.#add(
        step,
        name,
        sample,
        earlier ? { kind: 'known', probe: earlier } : this.#guardFor(sample),
      );
      if (typeof sample === 'function' && own.guard.kind === 'object' && step.kind !== 'root')
        this.#functions.set(sample, own);
      this.#known.set(key, earlier ?? own);
    }
    const probe = this.#known.get(key)!;
    const [{ guard }, sample] = [probe, this.#samples[probe.id]];
    switch (guard.kind) {
      case 'number':
        return scalar(this.readsLibrary ? f64(sample as number) : b.parameter(guard.slot));
      case 'constant':
        return scalar(f64(guard.value));
      case 'boolean':
        return scalar(b.op('ne', b.parameter(guard.slot), f64(0)));
      case 'bigint':
        return scalar(bigParameter(b, guard.slot, guard.unsigned));
      case 'buffer':
        return { kind: 'memory', buffer: guard.buffer, indices: [], name };
      case 'object':
        return { kind: 'host', probe, sample: sample as object, name, holder };
      default:
        return exactItem(sample, name);
    }
  }

  #add(step: Step, name: string, sample: unknown, guard: Guard): Probe {
    const probe = { id: this.probes.length, step, guard, name };
    this.probes.push(probe);
    this.#samples.push(sample);
    return probe;
  }

  /** The answer to a question about an object. Later launches must bring the same. */
  relates(kind: Relation, of: Probe, other: Probe | string): boolean {
    const isKey = typeof other === 'string';
    const key = `${kind} ${of.id} ${isKey ? other : other.id}`;
    const value = RELATIONS[kind](
      this.#samples[of.id] as object,
      isKey ? other : this.#samples[other.id],
    );
    if (!this.#known.has(key))
      this.#known.set(key, this.#add({ kind, of, other }, kind, value, { kind: 'equal', value }));
    return value;
  }

  /** The probe that has found a buffer, unless that is a local one. */
  probeOf(buffer: Buffer): Probe | undefined {
    return this.probes.find(({ guard }) => guard.kind === 'buffer' && guard.buffer === buffer);
  }

  /** What the object that has the member `of[key]` inherits from. */
  parentOf(b: Builder, of: HostItem, key: string): Item {
    return this.read(b, { kind: 'super', of: of.probe, key }, 'super', () =>
      superOf(of.sample, key),
    );
  }

  /**
   * What a value is in this launch, if it follows from whole numbers that functions capture. Those
   * are then compiled in.
   */
  pin(value: Value): Literal | undefined {
    const pins: (() => void)[] = [];
    const find: (part: Value) => Literal | undefined = once((part) => {
      if (part.kind === 'constant') return part.value;
      if (part.kind === 'op') {
        const args = part.args.map(find) as Literal[];
        return args.includes(undefined!)
          ? undefined
          : evaluate(part.op, part.type, part.args[0].type, args);
      }
      for (const { id, guard, step } of part.kind === 'parameter' ? this.probes : []) {
        if (
          (guard.kind !== 'number' && guard.kind !== 'boolean') ||
          guard.slot !== (part as Parameter).slot
        )
          continue;
        const number = Number(this.#samples[id]);
        if (isFromArguments(step) || !Number.isInteger(number)) break;
        pins.push(() => (guard.pinned = number));
        return number;
      }
      return undefined;
    });
    const found = find(value);
    if (found !== undefined) for (const pin of pins) pin();
    return found;
  }

  /** The item for `owner[key]`. */
  property(b: Builder, owner: HostItem, key: string, name?: string): Item {
    const path = Array.isArray(owner.sample) ? `${owner.name}[${key}]` : `${owner.name}.${key}`;
    const { step } = owner.probe;
    const isArgs = step.kind === 'root' && step.root === 'args';
    const fetch = (): unknown => (owner.sample as Record<string, unknown>)[key];
    const next: Step = { kind: 'property', of: owner.probe, key };
    return this.read(b, next, name ?? (isArgs ? key : path), fetch, { item: owner, key });
  }

  /** The text of a function. Later launches must bring the same. */
  text(item: HostItem): string {
    return (guardOf(item).text ??= textOf(item.sample as AnyFunction));
  }

  /** The length of an array. Later launches must bring the same. */
  length(item: HostItem): number {
    return (guardOf(item).length ??= (item.sample as unknown[]).length);
  }

  /** The keys of an array or object. Later launches must bring the same. */
  keys(item: HostItem): readonly string[] {
    if (!Array.isArray(item.sample)) return (guardOf(item).keys ??= Object.keys(item.sample));
    return Array.from({ length: this.length(item) }, (_, k) => String(k));
  }

  /** The first slot of a copy of an array of numbers. */
  tableSlot(item: HostItem): number {
    return (guardOf(item).tableSlot ??= this.#take(this.length(item)));
  }

  #take(count: number): number {
    this.slots += count;
    if (this.slots <= MAX_SLOTS) return this.slots - count;
    throw new Diagnostic(
      `reads more than ${MAX_SLOTS} numbers from plain arrays and objects`,
      'Pass long arrays as Views or typed arrays.',
    );
  }

  #guardFor(sample: unknown): Guard {
    if (typeof sample === 'number') return { kind: 'number', slot: this.#take(1) };
    if (typeof sample === 'boolean') return { kind: 'boolean', slot: this.#take(1) };
    if (typeof sample === 'bigint' && sample >= -(2n ** 63n) && sample < 2n ** 64n) {
      return { kind: 'bigint', slot: this.#take(2), unsigned: sample >= 2n ** 63n };
    }
    if (Object(sample) !== sample || builtinName(sample)) return { kind: 'equal', value: sample };
    const value = constantIn(sample);
    if (value !== undefined) return { kind: 'constant', value };
    if (typeof sample === 'function') return { kind: 'object', type: 'function' };
    const type = this.describeBuffer?.(sample as object);
    if (!type && ArrayBuffer.isView(sample)) {
      throw new Diagnostic(
        `uses a ${sample.constructor.name}, which has no dtype`,
        'Pass a typed array on its buffer, such as a Uint8Array.',
      );
    }
    if (!type) return { kind: 'object', type: Array.isArray(sample) ? 'array' : 'object' };
    const slot = this.#take(1 + 2 * type.rank);
    const buffer: Buffer = { id: nextId(), space: 'argument', ...type, slot, length: 0 };
    this.buffers.push(buffer);
    return { kind: 'buffer', buffer };
  }
}

/** Whether a value is an argument or a field of one, and not captured or a static member of a class. */
function isFromArguments(step: Step): boolean {
  if (step.kind !== 'property') return step.kind === 'root';
  const { guard } = step.of;
  const isStatic = guard.kind === 'object' && guard.type === 'function';
  return !isStatic && isFromArguments(step.of.step);
}

const guardOf = (item: HostItem): ObjectGuard => item.probe.guard as ObjectGuard;

function bigParameter(b: Builder, slot: number, unsigned: boolean): Value {
  const [high, low] = [slot, slot + 1].map((half) => b.convert('i64', b.parameter(half)));
  const bits = b.op('or', b.op('shl', high, constant('i64', 32n)), low);
  return b.op(unsigned ? 'asUint' : 'asInt', bits);
}

function exactItem(sample: unknown, name: string): Item {
  const builtin = builtinName(sample);
  if (builtin) return { kind: 'builtin', name: builtin };
  if (typeof sample === 'string') return { kind: 'static', value: sample };
  if (sample === undefined || sample === null) {
    return { kind: 'static', value: sample, missing: name };
  }
  const what = typeof sample === 'bigint' ? 'a BigInt of more than 64 bits' : 'a symbol';
  return {
    kind: 'unusable',
    problem: `uses \`${name}\`, which is ${what}`,
    fix: 'Arguments are Views, typed arrays, numbers, booleans, functions, and objects of these.',
  };
}
