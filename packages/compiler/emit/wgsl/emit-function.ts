import { bytesOf } from '../../dtype.js';
import type {
  Block,
  Buffer,
  Call,
  Label,
  Load,
  Node,
  Procedure,
  Scalar,
  Store,
  Value,
} from '../../ir/nodes.js';
import { elementType } from '../../ir/nodes.js';
import { Names } from '../../ir/print.js';
import { flatten, hasBarrier, isValue } from '../../ir/walk.js';
import { FAILURE_FORMS } from './drivers.js';
import { holderOf, isHolder, type Holder } from './exact-copies.js';
import { Jumps } from './jumps.js';
import { PRIMITIVES, builtInFor } from './math.js';
import { formOf, isBeyondPairs, literalOf, type Form } from './numbers.js';
import { expressionOf, type Operands } from './operations.js';
import type { Keep } from './pair-functions.js';
import type { Parameters } from './parameters.js';
import { narrowed, storedForm, type Storage } from './storage.js';
import { BARRIER, VERDICT } from './teams.js';

/** What the functions of one shader share. */
export interface Module {
  readonly parameters: Parameters;
  readonly storage: Storage;
  /** The slots of the launch that is being compiled. */
  readonly sample: ArrayLike<number>;
  readonly float32: boolean;
  readonly fastMath: boolean;
  readonly keep: Keep;
  isDouble(holder: Holder): boolean;
  /** The name of a function of the math library, which is then part of the shader. */
  link(call: Call): string;
}

/** How a procedure meets its caller. */
export interface Interface {
  /** The line that opens the function. */
  readonly head: string;
  /** An expression for each input. */
  readonly inputs: readonly string[];
  readonly resultForms: readonly Form[];
  /** The statement that returns these results; with none, any value. */
  leave(results: readonly string[]): string;
  /** Whether it is part of the math library, which looks after NaN and infinity itself. */
  readonly isLibrary?: boolean;
}

/** A procedure as a WGSL function. No name in it is the user's. */
export function emitFunction(procedure: Procedure, face: Interface, module: Module): string {
  return new FunctionWriter(procedure, face, module).write();
}

class FunctionWriter implements Operands {
  readonly finite: boolean;
  readonly keep: Keep;
  private readonly lines: string[] = [];
  private readonly names = new Names();
  private readonly arrays = new Set<Buffer>();
  /** For each open scope, the values that it has declared, each in some forms. */
  private readonly scopes = [new Map<string, string>()];
  private readonly needed = new Set<Node>();
  private readonly jumps = new Jumps(this.line.bind(this), this.nest.bind(this));
  private temporaries = 0;
  /** The block that a failed check leaves, in a team. */
  private catcher?: Label;

  constructor(
    private readonly procedure: Procedure,
    private readonly face: Interface,
    private readonly module: Module,
  ) {
    this.finite = !!face.isLibrary;
    this.keep = module.keep;
    // What only a failing check reports is computed when it fails.
    for (const result of procedure.results) this.needed.add(result);
    for (const node of flatten(procedure.body).reverse()) {
      if (isValue(node) && isDeferrable(node) && !this.needed.has(node)) continue;
      this.needed.add(node);
      const operands = node.kind === 'check' ? node.args.slice(0, 1) : node.args;
      for (const arg of this.builtIn(node)?.args ?? operands) this.needed.add(arg);
    }
  }

  write(): string {
    const { procedure, face } = this;
    for (const input of procedure.inputs) if (this.needed.has(input)) this.own(input);
    this.body(procedure.body);
    const results = procedure.results.map((result, k) => this.use(result, face.resultForms[k]));
    const arrays = [...this.arrays].map(
      (array) =>
        `var ${this.names.of(array, 'array')}: array<${this.elementForm(array)}, ${array.length || 1}>;`,
    );
    const indented = (texts: string[]): string[] => texts.map((text) => `  ${text}`);
    const first = indented([...this.jumps.declarations, ...arrays]);
    return [face.head, ...first, ...this.lines, `  ${face.leave(results)}`, '}'].join('\n');
  }

  formOf(value: Value): Form {
    if (value.kind === 'constant' || value.kind === 'parameter')
      return value.type === 'f64' && this.isBeyond(value) ? 'Double' : formOf(value.type);
    return this.formIn(holderOf(value), value.type);
  }

  use(value: Value, form: Form, clamps = false): string {
    const own = this.formOf(value);
    const isDirect = form !== 'Pair' || own === 'Pair';
    if (value.kind === 'constant' && isDirect) return literalOf(value.value, form);
    if (value.kind === 'parameter' && isDirect) return this.module.parameters.use(value.slot, form);
    if (form === own) return this.own(value);
    const source = this.use(value, own);
    const narrow = this.module.float32 ? 'pair_near' : 'pair_of_double';
    const convert = form === 'Double' ? 'double_of_pair' : clamps ? 'pair_clamped' : narrow;
    return this.declared(`${convert} ${source}`, () => `${convert}(${source})`);
  }

  private formIn(holder: Holder, type: Scalar): Form {
    return type === 'f64' && this.module.isDouble(holder) ? 'Double' : formOf(type);
  }

  private elementForm(buffer: Buffer): Form {
    if (!isHolder(buffer)) return storedForm(buffer.dtype);
    return this.formIn(buffer, elementType(buffer.dtype));
  }

  private isBeyond(value: Value): boolean {
    if (value.kind === 'constant') return isBeyondPairs(value.value as number);
    return value.kind === 'parameter' && isBeyondPairs(this.module.sample[value.slot]);
  }

  private builtIn(node: Node): ReturnType<typeof builtInFor> {
    return this.module.fastMath && isValue(node) ? builtInFor(node) : undefined;
  }

  private line(text: string): void {
    this.lines.push('  '.repeat(this.scopes.length) + text);
  }

  private nest(head: string, body: () => void, tail = '}'): void {
    this.line(head);
    this.scopes.push(new Map());
    body();
    this.scopes.pop();
    if (tail) this.line(tail);
  }

  /** The name of an expression, which is declared here unless it is in scope. */
  private declared(key: string, expression: () => string): string {
    const known = this.scopes.find((scope) => scope.has(key))?.get(key);
    if (known) return known;
    const text = expression();
    const name = `v${this.temporaries++}`;
    this.line(`let ${name} = ${text};`);
    this.scopes.at(-1)!.set(key, name);
    return name;
  }

  private own(value: Value): string {
    return this.declared(String(value.id), () => this.expression(value));
  }

  private expression(value: Value): string {
    const builtIn = this.builtIn(value);
    if (builtIn)
      return `${builtIn.name}(${builtIn.args.map((arg) => this.use(arg, 'f32')).join(', ')})`;
    if (value.kind === 'op') return expressionOf(value, this);
    if (value.kind === 'call') return this.call(value);
    if (value.kind === 'get') return this.names.of(value.variable, 'x');
    if (value.kind === 'load') return this.load(value);
    if (value.kind === 'atomic') {
      const operands = value.args.slice(0, 2).map((arg) => this.use(arg, formOf(arg.type)));
      return this.module.storage.update(value, this.place(value.buffer, value.args[2]), operands);
    }
    return this.face.inputs[this.procedure.inputs.indexOf(value)];
  }

  private call(call: Call): string {
    const template = PRIMITIVES.get(call.callee);
    if (!template)
      return `${this.module.link(call)}(${call.args.map((arg) => this.use(arg, 'Pair')).join(', ')})`;
    return template.replace(/([$#])(\d)/g, (_, kind: string, k: string) => {
      const arg = call.args[Number(k)];
      if (kind === '$') return this.use(arg, 'Pair');
      return arg.kind === 'constant'
        ? `${arg.value}`
        : `i32(bitcast<f32>(${this.use(arg, 'Pair')}.x))`;
    });
  }

  /** A local element, or the place of an element in its binding. */
  private place(buffer: Buffer, offset: Value): string {
    const index = this.use(offset, 'i32');
    if (isStored(buffer)) {
      const start =
        buffer.space === 'team' ? '' : `${this.module.parameters.use(buffer.slot, 'i32')} + `;
      const sum = `u32(${start}${index})`;
      return this.declared(sum, () => sum);
    }
    // WGSL refuses a constant index that is out of range, even where a check keeps it from running.
    const named = this.declared(`index ${index}`, () => index);
    if (buffer.space === 'launch') return named;
    this.arrays.add(buffer);
    return `${this.names.of(buffer, 'array')}[${named}]`;
  }

  private load({ buffer, args }: Load): string {
    const { storage, parameters, sample } = this.module;
    const place = this.place(buffer, args[0]);
    if (isStored(buffer)) return storage.load(buffer, place);
    return buffer.space === 'launch' ? parameters.indexed(place, sample.length) : place;
  }

  private store({ buffer, args }: Store): string {
    const value = this.use(args[0], this.elementForm(buffer));
    const place = this.place(buffer, args[1]);
    if (isStored(buffer)) return this.module.storage.store(buffer, place, value);
    return `${place} = ${bytesOf(buffer.dtype) < 4 ? narrowed(buffer.dtype, value, '0') : value};`;
  }

  /** `ends` are the blocks that end where these nodes do. */
  private body(nodes: readonly Node[], ends: readonly Label[] = []): void {
    nodes.forEach((node, k) => {
      if (!isValue(node)) this.statement(node, k === nodes.length - 1 ? ends : []);
      else if (node.kind !== 'parameter' && this.needed.has(node)) this.own(node);
    });
  }

  private noteFailure(site: number, value: Value): void {
    const isWhole = value.kind === 'op' && value.op === 'convert' && value.args[0].type === 'i32';
    const form = isWhole
      ? 'i32'
      : this.formOf(value) === 'Pair' && value.kind === 'op'
        ? 'Pair'
        : 'Double';
    const words = isWhole ? `u32(${this.use(value.args[0], 'i32')}), 0` : this.use(value, form);
    const noted = `vec4u(${site + 1}, ${FAILURE_FORMS.indexOf(form)}, ${words})`;
    this.line(`failure = select(failure, ${noted}, failure.x == 0);`);
  }

  /** Ends the invocation's work, but lets the member of a team come to its barriers. */
  private stop(): void {
    if (!this.catcher) return this.line(this.face.leave([]));
    this.line('stopped = true;');
    this.jumps.jump(this.catcher);
  }

  private phase({ label, body }: Block): void {
    this.catcher = label;
    this.jumps.breakable(false, [label], () => {
      this.line('if (stopped) { break; }');
      this.body(body);
    });
    this.catcher = undefined;
  }

  /** The condition as the whole team sees it. If a member has stopped, all return. */
  private agreed(condition: string): string {
    const overflowed = this.module.float32 ? 'false' : 'beyond';
    const verdict = this.declared(
      `verdict ${this.temporaries}`,
      () => `agree(${condition}, ${overflowed})`,
    );
    this.line(`if (${verdict} == ${VERDICT.stop}) { ${this.face.leave([])} }`);
    return `${verdict} == ${VERDICT.yes}`;
  }

  private statement(node: Exclude<Node, Value>, ends: readonly Label[]): void {
    const [first, second] = node.args;
    switch (node.kind) {
      case 'set': {
        const value = this.use(first, this.formIn(node.variable, first.type));
        return this.line(
          `${node.declares ? 'var ' : ''}${this.names.of(node.variable, 'x')} = ${value};`,
        );
      }
      case 'store':
        return this.line(this.store(node));
      case 'check':
        return this.nest(`if (!${this.use(first, 'bool')}) {`, () => {
          this.noteFailure(node.site.id, second);
          this.stop();
        });
      case 'barrier':
        return this.line(BARRIER);
      case 'if': {
        const condition = this.use(first, 'bool');
        const test = node.isAgreed ? this.agreed(condition) : condition;
        this.nest(`if (${test}) {`, () => this.body(node.yes), node.no.length ? '' : '}');
        return node.no.length ? this.nest('} else {', () => this.body(node.no)) : undefined;
      }
      case 'block': {
        if (node.label.catches) return this.phase(node);
        const labels = [...ends, node.label];
        const body = (): void => this.body(node.body, labels);
        return Jumps.endsInItsLoop(node)
          ? this.nest('{', body)
          : this.jumps.breakable(false, [node.label], () => this.body(node.body, [node.label]));
      }
      case 'loop':
        return this.jumps.breakable(true, ends, () => {
          // After an overflow, a loop that would have ended may not.
          if (!this.finite && !this.module.float32 && !hasBarrier(node))
            this.nest('if (beyond) {', () => this.stop());
          this.body(node.body);
        });
      case 'break':
        return this.jumps.jump(node.label);
    }
  }
}

const isDeferrable = ({ kind }: Value): boolean => kind === 'op' || kind === 'call';

const isStored = ({ space }: Buffer): boolean => space === 'argument' || space === 'team';
