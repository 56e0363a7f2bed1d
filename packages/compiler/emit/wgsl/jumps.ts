// WGSL's `break` leaves only the innermost loop or switch. A block becomes a switch, and a jump
// that goes further sets a flag, which is tested after each statement on its way.

import type { Block, Label } from '../../ir/nodes.js';
import { flatten } from '../../ir/walk.js';

/** An open loop or switch. */
interface Breakable {
  /** The blocks whose end control reaches when it leaves. */
  readonly ends: readonly Label[];
  /** The jumps that pass through it. */
  readonly passing: Set<Label>;
}

/** Writes the blocks, loops and jumps of one function. */
export class Jumps {
  private readonly open: Breakable[] = [];
  private readonly flags = new Map<Label, string>();

  constructor(
    private readonly line: (text: string) => void,
    private readonly nest: (head: string, body: () => void, tail?: string) => void,
  ) {}

  /** The flags, which the function declares first. */
  get declarations(): string[] {
    return [...this.flags.values()].map((flag) => `var ${flag} = false;`);
  }

  /** Whether every jump out of a block comes from a loop at its end, and so needs no switch. */
  static endsInItsLoop({ body, label }: Block): boolean {
    const leaves = flatten(body.slice(0, -1)).some((n) => n.kind === 'break' && n.label === label);
    return body.at(-1)?.kind === 'loop' && !leaves;
  }

  /** A loop, or else a switch, that is the last thing in the blocks `ends`. */
  breakable(isLoop: boolean, ends: readonly Label[], body: () => void): void {
    const passing = new Set<Label>();
    this.open.push({ ends, passing });
    if (isLoop) this.nest('loop {', body);
    else this.nest('switch 0 { default {', body, '} }');
    this.open.pop();
    for (const label of passing) {
      const flag = this.flags.get(label)!;
      const outer = this.open.at(-1)!;
      const arrives = outer.ends.includes(label);
      if (!arrives) outer.passing.add(label);
      this.line(`if (${flag}) { ${arrives ? `${flag} = false; ` : ''}break; }`);
    }
  }

  jump(label: Label): void {
    const innermost = this.open.at(-1)!;
    if (innermost.ends.includes(label)) return this.line('break;');
    if (!this.flags.has(label)) this.flags.set(label, `leaving${this.flags.size}`);
    innermost.passing.add(label);
    this.line(`${this.flags.get(label)} = true; break;`);
  }
}
