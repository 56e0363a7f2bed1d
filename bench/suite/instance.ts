import { View, describeSpace } from 'granum';
import type { Elements } from './arrays.js';
import { bytesOf, difference } from './compare.js';
import { SIZES, type Kernel, type Size } from './kernel.js';
import { plainArray, plainProgram } from './plain.js';
import { Program, type PolicyOptions } from './program.js';

interface Memory {
  readonly view: View;
  readonly elements: Elements;
  readonly initial: Elements;
  readonly release: () => void;
}

/** A kernel with its arrays at one size. Every contender runs on this same memory. */
export class Instance {
  readonly args: Record<string, View | number> = {};
  private readonly memory = new Map<string, Memory>();
  private readonly programs = new Map<string, Program>();
  private plain?: () => void;
  private expected?: Map<string, Elements>;

  /** `size` is the name of one, or the kernel's `n` itself. */
  constructor(
    readonly kernel: Kernel,
    size: Size | number,
  ) {
    const n = typeof size === 'number' ? size : kernel.sizes[SIZES.indexOf(size)];
    for (const [name, spec] of Object.entries(kernel.args(n))) {
      if (typeof spec === 'number') {
        this.args[name] = spec;
        continue;
      }
      const view = (this.args[name] = View.zeros(spec.shape, { dtype: spec.dtype, label: name }));
      // `data` would pin it too, but until a collection, and later Views would miss Wasm's memory.
      const release = view.allocation.fix();
      const { elements } = view.allocation;
      spec.writeTo(elements, this.memory.size);
      this.memory.set(name, { view, elements, initial: elements.slice(), release });
    }
  }

  /** The memory of an array. It stays in its place until `dispose`. */
  elements(name: string): Elements {
    return this.memory.get(name)!.elements;
  }

  /** The launches on Granum's current space, with these options added to each policy. */
  program(options: PolicyOptions = {}): Program {
    const key = JSON.stringify([describeSpace(), options]);
    if (!this.programs.has(key))
      this.programs.set(key, new Program(this.kernel, this.args, options));
    return this.programs.get(key)!;
  }

  /** Runs on Granum, with the space and generator that `initialize` chose last. */
  run(repeats = 1, options?: PolicyOptions): Promise<void> {
    return this.program(options).run(repeats);
  }

  /** Runs as plain JavaScript. */
  runPlain(repeats = 1): void {
    if (!this.plain) {
      const args = Object.entries(this.args).map(([name, value]) => [
        name,
        typeof value === 'number' ? value : plainArray(this.elements(name), value.shape),
      ]);
      this.plain = plainProgram(this.kernel, Object.fromEntries(args));
    }
    for (let k = 0; k < repeats; k++) this.plain();
  }

  /** Gives all arrays their first values again. */
  reset(): void {
    for (const { elements, initial } of this.memory.values())
      bytesOf(elements).set(bytesOf(initial));
  }

  /**
   * Calls `runOnce` on the first values, and compares every array with what plain JavaScript
   * leaves there. Gives the first difference in words, or undefined if the result is right.
   */
  async check(runOnce: () => unknown = () => this.run()): Promise<string | undefined> {
    this.expected ??= this.consultOracle();
    this.reset();
    await runOnce();
    for (const [name, expected] of this.expected) {
      const found = difference(name, this.elements(name), expected, this.kernel);
      if (found) return found;
    }
    return undefined;
  }

  dispose(): void {
    for (const program of this.programs.values()) program.dispose();
    for (const { view, release } of this.memory.values()) {
      release();
      view.dispose();
    }
    this.memory.clear();
    this.programs.clear();
    this.plain = this.expected = undefined;
  }

  private consultOracle(): Map<string, Elements> {
    this.reset();
    this.runPlain();
    return new Map(
      [...this.memory].map(([name, { elements, initial }]) => [
        name,
        bytesOf(elements).equals(bytesOf(initial)) ? initial : elements.slice(),
      ]),
    );
  }
}
