import type { AnyNode, Function as FunctionNode } from 'acorn';
import { Builder } from '../ir/builder.js';
import { nextId, type Label, type Site, type Value } from '../ir/nodes.js';
import type { TeamParts } from '../ir/team-parts.js';
import type { Log, Root } from '../signature.js';
import { Diagnostic, type Location } from '../source.js';
import type { HostReader } from './host.js';
import type { Item, Origin, Scope } from './items.js';

/** A statement that `break` or `continue` can name. */
export interface JumpTarget {
  readonly names: readonly string[];
  /** Whether a `break` without a name leaves it. */
  readonly implicit: boolean;
  readonly exit: Label;
  readonly next?: Label;
}

/** One call that is being inlined. */
export interface Frame {
  readonly name: string;
  readonly node: FunctionNode;
  /** Whether it, or a call around it, is inside another call of the same function. */
  readonly isRecursive: boolean;
  readonly targets: JumpTarget[];
  /** Returns from it. Without a result, control never comes here. */
  leave(result?: Item): void;
}

/** A loop whose body is being translated. */
export interface OpenLoop {
  readonly start: number;
  /** Set when a variable from outside took a new kind of value, so the body must be redone. */
  stale: boolean;
  /** Its statement, if it is a `for`. */
  readonly node?: AnyNode;
}

/** Thrown to translate again, with a loop unrolled. */
export class Unrolling extends Error {
  constructor(readonly node: AnyNode) {
    super();
  }
}

/** The mutually recursive parts of the translator. */
export interface Recursion {
  evaluate(cx: Context, node: AnyNode, scope: Scope): Item;
  execute(cx: Context, node: AnyNode, scope: Scope, labels?: readonly string[]): void;
  call(cx: Context, callee: Item, self: Item, args: readonly Item[], name: string): Item;
  inline(
    cx: Context,
    node: FunctionNode,
    outer: Scope | Origin,
    self: Item,
    args: readonly Item[],
    name: string,
  ): Item;
}

/** The state of one translation. */
export class Context {
  b = new Builder();
  readonly frames: Frame[] = [];
  readonly loops: OpenLoop[] = [];
  readonly sites: Site[] = [];
  /** How many copies of the current statement unrolling makes. */
  copies = 1;
  privateElements = 0;
  recursiveCalls = 0;
  /** In a fused kernel, the launch that is being translated. */
  stage?: number;
  /** Reads one of the launch's values. */
  root!: (name: Root, shown?: string) => Item;
  /** The size of the team, and whether one of its loops is open. */
  team?: { readonly size: number; isInLoop: boolean };
  readonly parts: TeamParts = new Map();
  log?: Log;
  /** Those of the iteration. */
  indices: readonly Value[] = [];
  private node?: AnyNode;
  private scope?: Scope;

  constructor(
    readonly host: HostReader,
    private readonly recursion: Recursion,
    /** The loops that must be unrolled, because an array grows in them. */
    readonly unrolled: ReadonlySet<AnyNode> = new Set(),
  ) {}

  get frame(): Frame {
    return this.frames[this.frames.length - 1];
  }

  /** Whether the translation is for debug mode's checks. Once asked, it serves that mode alone. */
  get isDebug(): boolean {
    const mode = this.root('mode');
    return mode.kind === 'static' && mode.value === 'debug';
  }

  /** Where the translator is. */
  get location(): Location {
    const parsed = this.scope?.origin.parsed;
    const calls = this.frames.slice(1).map((frame) => frame.name);
    return {
      text: parsed?.text ?? '',
      offset: (this.node?.start ?? 0) - (parsed?.shift ?? 0),
      calls,
    };
  }

  /** Runs `action` with errors pointing at `node`. */
  at<T>(node: AnyNode, scope: Scope, action: () => T): T {
    const { node: outerNode, scope: outerScope } = this;
    this.node = node;
    this.scope = scope;
    const result = action();
    this.node = outerNode;
    this.scope = outerScope;
    return result;
  }

  evaluate(node: AnyNode, scope: Scope): Item {
    return this.at(node, scope, () => this.recursion.evaluate(this, node, scope));
  }

  execute(node: AnyNode, scope: Scope, labels?: readonly string[]): void {
    if (!this.b.reachable) return;
    this.at(node, scope, () => this.recursion.execute(this, node, scope, labels));
  }

  call(callee: Item, self: Item, args: readonly Item[], name: string): Item {
    return this.recursion.call(this, callee, self, args, name);
  }

  /** Emits the body of a function. */
  inline(
    node: FunctionNode,
    outer: Scope | Origin,
    self: Item,
    args: readonly Item[],
    name: string,
  ): Item {
    return this.recursion.inline(this, node, outer, self, args, name);
  }

  /** Starts again, with the outermost of the loops unrolled that began after a time. */
  unrollLoopsSince(time: number): never {
    const { node } = this.loopBetween(time, Infinity)!;
    if (node && !this.unrolled.has(node)) throw new Unrolling(node);
    return this.fail(
      'makes an array grow in a loop whose number of steps is not known when the kernel is compiled',
      'Use a `for` loop up to a constant, or a local typed array and a count.',
    );
  }

  /** The current time, on the clock that numbers the IR's nodes. */
  now(): number {
    return nextId();
  }

  /** The outermost open loop that began after one time and before another. */
  loopBetween(after: number, before: number): OpenLoop | undefined {
    return this.loops.find(({ start }) => start > after && start < before);
  }

  fail(problem: string, fix: string): never {
    throw new Diagnostic(problem, fix, this.node && this.location);
  }

  /** Emits a check that ends the launch with an error unless `holds`. */
  check(holds: Value, reported: Value, details: Partial<Site>): void {
    const { location, stage } = this;
    const site = { id: this.sites.length, location, stage, name: '', axis: 0, ...details };
    this.sites.push(site);
    this.b.check(site, holds, reported);
  }
}
