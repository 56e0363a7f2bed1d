// Gives kernels the variables around their functions. A look-up takes a tenth of a millisecond or
// more, so once look-ups have added up, the program's source is read to see which need no repeating.

import type { AnyNode } from 'acorn';
import { setImmediate } from 'node:timers';
import { freeNames } from '../compiler/frontend/free-names.js';
import { globalItem } from '../compiler/frontend/globals.js';
import { parseFunction } from '../compiler/frontend/parse.js';
import { surroundings, type ScopeReader } from '../compiler/surroundings.js';
import { compiling } from '../core/hooks.js';
import { Sources, type Lifetime } from './bindings.js';
import { Inspector, type Place, type Variables } from './inspector.js';

/** The source is first read after look-ups have taken this long, and each further time after twice as long. */
const PATIENCE_MILLISECONDS = 4;

/** So many functions with one text are asked whether their scope shadows a global, among the first launches. */
const [SHADOW_LOOK_UPS, SHADOW_LAUNCHES] = [4, 256];

const MAX_READERS = 2000;

/** What all readers share. */
class Program {
  readonly sources: Sources;
  /** Changes when scripts may have been compiled that `sources` lacks. */
  generation = 0;
  /** Whether `generation` has been checked since the event loop last turned, which an `import()` needs. */
  isChecked = false;
  private count = NaN;
  private spent = 0;
  private patience = PATIENCE_MILLISECONDS;

  constructor(readonly inspector: Inspector) {
    this.sources = new Sources(inspector);
  }

  /** Whether `sources` has every script. */
  get isComplete(): boolean {
    if (!this.isChecked && !Number.isNaN(this.count)) {
      this.checkedNow();
      if (this.inspector.scriptCount() !== this.count)
        [this.count, this.generation] = [NaN, this.generation + 1];
    }
    return !Number.isNaN(this.count);
  }

  private checkedNow(): void {
    if (!this.isChecked) setImmediate(() => (this.isChecked = false));
    this.isChecked = true;
  }

  /** Counts the time of a look-up that reading the source might spare, and reads it once that pays. */
  spend(milliseconds: number): void {
    if ((this.spent += milliseconds) < this.patience) return;
    compiling(() => this.sources.update());
    [this.spent, this.patience] = [0, 2 * this.patience];
    this.count = this.inspector.scriptCount();
    this.generation++;
    this.checkedNow();
  }
}

/** One look-up. */
interface Reading {
  readonly variables: Variables;
  readonly place?: Place;
  readonly launch: number;
  /** How many names were in use when all of them were found to be fixed. */
  fixedFor?: number;
}

/** A property that the program has put on the global object. */
function ownGlobal(name: string): Variables | undefined {
  const { enumerable, writable } = Object.getOwnPropertyDescriptor(globalThis, name) ?? {};
  return enumerable && writable ? globalThis : undefined;
}

class Reader implements ScopeReader {
  private readonly names: readonly string[];
  private readonly used = new Set<string>();
  private readonly readings = new WeakMap<object, Reading>();
  private readonly lifetimes = new Map<string, Lifetime>();
  /** The variables of every function with this text, which are its module's constants. */
  private shared?: { readonly variables: Variables; readonly generation: number };
  private uniqueness?: { readonly holds: boolean; readonly generation: number };
  /** What the latest look-up was for, unless the latest read needed none. */
  private latest?: { readonly place?: Place; readonly unset: readonly string[] };
  private newcomers = 0;
  private shadowLaunches = SHADOW_LAUNCHES;
  private shadowLookUps = SHADOW_LOOK_UPS;
  private readonly unshadowed = new WeakSet<object>();

  constructor(
    private readonly program: Program,
    private readonly text: string,
  ) {
    const { node, owner } = parseFunction(text);
    this.names = freeNames(owner ?? (node as AnyNode));
  }

  use(name: string): void {
    if (!this.used.has(name)) this.shared = undefined;
    this.used.add(name);
  }

  read(body: object): Variables {
    const { shared, program } = this;
    if (
      shared &&
      (program.isChecked || program.isComplete) &&
      shared.generation === program.generation
    ) {
      this.latest = undefined;
      return shared.variables;
    }
    const known = this.readings.get(body);
    if (known?.launch === surroundings.launches) return known.variables;
    this.latest = undefined;
    if (known?.fixedFor === this.used.size) return known.variables;

    const started = performance.now();
    const reading = this.lookUp(body);
    const { variables, place } = reading;
    const unset = [...this.used].filter((name) => variables[name] === undefined);
    this.latest = { place, unset };
    if (!known) this.newcomers++;
    if (this.gainsFromSource()) program.spend(performance.now() - started);
    // A variable that has no value yet may still get its first.
    if (this.used.size && !unset.length && !this.namesWith('changing').length) {
      reading.fixedFor = this.used.size;
      if (this.isShared()) this.shared = { variables, generation: program.generation };
    }
    return variables;
  }

  private lookUp(body: object): Reading {
    const { scopes = [], place } = this.program.inspector.lookUp(body) ?? {};
    const entries = this.names.flatMap((name) => {
      const scope = scopes.find((one) => Object.hasOwn(one, name)) ?? ownGlobal(name);
      return scope ? [[name, scope[name]] as const] : [];
    });
    const reading = {
      variables: Object.fromEntries(entries),
      place,
      launch: surroundings.launches,
    };
    this.readings.set(body, reading);
    return reading;
  }

  /** The names in use that have a lifetime. All are changing until their source is read. */
  private namesWith(lifetime: Lifetime): string[] {
    const { sources } = this.program;
    const { place } = this.latest!;
    return [...this.used].filter((name) => {
      if (!place || !sources.has(place)) return lifetime === 'changing';
      const key = `${place.scriptId} ${place.lineNumber} ${place.columnNumber} ${name}`;
      if (!this.lifetimes.has(key))
        this.lifetimes.set(
          key,
          compiling(() => sources.lifetimeOf(place, name)),
        );
      return this.lifetimes.get(key) === lifetime;
    });
  }

  private gainsFromSource(): boolean {
    const { place } = this.latest!;
    if (!place || !this.used.size) return false;
    if (!this.program.sources.has(place)) return true;
    return (
      this.newcomers > 1 &&
      this.namesWith('module').length === this.used.size &&
      !this.program.isComplete
    );
  }

  /** Nothing cheap tells two closures apart, so only a text that the program has once can stand for all. */
  private isShared(): boolean {
    const { program } = this;
    if (this.namesWith('module').length < this.used.size || !program.isComplete) return false;
    const { generation } = program;
    if (this.uniqueness?.generation !== generation)
      this.uniqueness = { holds: program.sources.isUnique(this.text), generation };
    return this.uniqueness.holds;
  }

  shadows(body: object): string {
    if (this.shadowLaunches-- <= 0 || this.shadowLookUps <= 0 || this.unshadowed.has(body))
      return '';
    this.shadowLookUps--;
    const variables = this.read(body);
    const shadowed = this.names.filter(
      (name) => globalItem(name) && Object.hasOwn(variables, name),
    );
    if (shadowed.length) this.shadowLaunches = this.shadowLookUps = Infinity;
    else this.unshadowed.add(body);
    return shadowed.join(' ');
  }

  advice(): string | undefined {
    if (!this.latest || !this.used.size) return undefined;
    if (this.gainsFromSource() && !this.program.sources.has(this.latest.place!))
      this.program.spend(Infinity);
    const list = (names: readonly string[]): string =>
      names.map((name) => `\`${name}\``).join(', ');
    const changing = [...new Set([...this.namesWith('changing'), ...this.latest.unset])];
    const fix = `name ${this.used.size > 1 ? 'them' : 'it'} in capture(() => [${[...this.used].join(', ')}], …), or pass ${this.used.size > 1 ? 'them' : 'it'} in the launch's arguments`;
    if (changing.length)
      return `${list(changing)} may be assigned. To avoid the look-up, use const, or ${fix}`;
    const isModuleWide =
      this.namesWith('module').length === this.used.size &&
      this.program.sources.isUnique(this.text);
    if (this.newcomers < 2 || isModuleWide) return undefined;
    return `the function that uses ${list([...this.used])} is made anew for each launch. To avoid the look-up, make it once, or ${fix}`;
  }
}

let program: Program | null | undefined;
const readers = new Map<string, Reader>();

function connect(): Program | null {
  try {
    const inspector = new Inspector();
    // Other engines have the module, but not all of its answers.
    return inspector.lookUp(connect) ? new Program(inspector) : null;
  } catch {
    return null;
  }
}

/** The reader for the functions with a text, unless the inspector is not to be had. */
export function readerFor(text: string): ScopeReader | undefined {
  if (program === undefined) program = connect();
  if (!program) return undefined;
  if (readers.size >= MAX_READERS) readers.clear();
  return readers.get(text) ?? readers.set(text, new Reader(program, text)).get(text);
}
