import { capture, constant, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { expectAsJavaScript, fromText } from '../support/oracle.js';

// The lists let this suite run where no engine shows a function's scope.
const TYPES = fromText(`(() => {
  class Vec {
    static captures = () => [Vec];
    static UNIT = new Vec(1, 0);
    static of(v) { return new this(v, -v); }
    constructor(x = 0, y = 0) { this.x = x; this.y = y; }
    get norm() { return Math.abs(this.x) + Math.abs(this.y); }
    set both(v) { this.x = this.y = v; }
    add(o) { return new Vec(this.x + o.x, this.y + o.y); }
    grow(by) { this.x += by; return this; }
    clone() { return new this.constructor(this.x, this.y); }
  }
  class Weighted extends Vec {
    weight = 2 * this.x;
    #hidden = 3;
    unset;
    constructor(x, y, extra) { if (extra < 0) throw new RangeError('negative'); super(x, y); this.extra = extra ?? 1; }
    get norm() { return this.weight * super.norm + this.#hidden++; }
    grow(by) { return super.grow(2 * by); }
  }
  class Plain extends Weighted {}
  class Body {
    static captures = () => [Vec];
    constructor(x) { this.position = new Vec(x, 1); this.history = new Float64Array(2); if (x > 3) this.label = 7; }
  }
  function Old(v) { this.v = v; }
  Old.prototype.twice = function () { return 2 * this.v; };
  function Factory(v) { return { made: v }; }
  return { Vec, Weighted, Plain, Body, Old, Factory, origin: new Weighted(1, 2, 3) };
})()`);

// Each is the body of `(x, i, { Vec, … }) => { … }`.
const PROGRAMS = {
  'methods in a chain, and defaults': 'return new Vec(x, i).add(new Vec()).add(Vec.UNIT).norm',
  'static methods': 'return Vec.of(x).y + Weighted.of(i).weight',
  'a setter': 'const v = new Vec(); v.both = x; return v.x + v.y',
  'a method that changes its instance':
    'const v = new Vec(x, 0), w = v.grow(1).grow(i); return v.x + (v === w ? 100 : 0)',
  'inheritance, fields and private fields':
    'const v = new Plain(i, 2, 5).grow(1); return v.norm + v.norm + v.extra + (v.unset ?? 9)',
  'a choice of classes':
    'const v = i % 3 ? new Vec(i, 1) : new Weighted(i, 1); return v.clone().grow(3).x + (v instanceof Weighted ? 50 : 0)',
  instanceof:
    'return [new Plain(1) instanceof Vec, new Vec() instanceof Plain, origin instanceof Vec, [] instanceof Array, x instanceof Vec].reduce((all, is) => 2 * all + is, 0)',
  'an instance carried through a loop':
    'let sum = new Vec(); for (let k = 0; k < i; k++) sum = sum.add(new Vec(k, 1)); return sum.norm',
  'instances inside an instance':
    'const body = new Body(x), { position } = body; position.x += 1; body.history[1] = i; return body.position.x + body.history[1] + (body.label ?? 0)',
  'an array of instances':
    'const all = [1, 2, 3].map((k) => new Vec(k, i)); all[i % 3].grow(10); return all.reduce((s, v) => s + v.x * v.x, 0)',
  'functions as constructors':
    'function Pair(a) { this.a = a; } return new Old(x).twice() + new Factory(i).made + new Pair(1).a',
  'spread of an instance': 'return Object.keys({ ...new Weighted(x, 1) }).length',
  'recursion to a literal depth':
    'const fib = (n) => (n < 2 ? n * i : fib(n - 1) + fib(n - 2)); return fib(7)',
  'recursion that data may end sooner':
    'function halve(v, left) { if (!left-- || v < 2) return v; return 1 + halve(v / 2, left); } return halve(i, 3)',
};

onEveryBackend('classes and recursion', () => {
  it.each(Object.entries(PROGRAMS))('mean what they do in JavaScript: %s', (_, body) => {
    const f = fromText(`(x, i, { ${Object.keys(TYPES)} }) => { ${body} }`);
    return expectAsJavaScript(f, undefined, TYPES);
  });

  it('take a depth from a captured number, which may change, or from a constant', async () => {
    let depth = 3;
    const power = (v, n) => (n ? v * power(v, n - 1) : 1);
    capture(() => [power], power);
    const term = capture(
      () => [power, depth],
      (i, sum) => sum + power(i, depth),
    );
    expect(await parallelReduce(4, term)).toBe(36);
    depth = 2;
    expect(await parallelReduce(4, term)).toBe(14);
    const given = (i, sum, { power, n }) => sum + power(i, n);
    expect(await parallelReduce(4, given, { power, n: constant(1) })).toBe(6);
    await expect(parallelReduce(4, given, { power, n: 1 })).rejects.toThrow(
      /recursive[^]*constant\(n\)/,
    );
  });

  it('end the launch with an error of the program’s own class', async () => {
    class Diverged extends Error {}
    const term = fromText(
      '(i, sum, { Diverged }) => { if (i > 2) throw new Diverged(`at ${i}`); return sum; }',
    );
    await expect(parallelReduce(4, term, { Diverged })).rejects.toThrow('throws Diverged: at 3');
  });
});
