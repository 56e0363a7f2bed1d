import { RangePolicy, View, capture, parallelFor } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { SAMPLES, expectAsJavaScript, expectNumbers, fromText, range } from '../support/oracle.js';

// Each is the body of `(x, i, extra) => { … }`.
const PROGRAMS = {
  'var, hoisted and reused':
    'if (x > 0) { var a = x, f = function (v) { return v + a; }; a = f(1); } var a; return a',
  'a variable that may stay undefined':
    'let a; if (x > 1) a = 2; return a === undefined ? -1 : a * (a ?? 5)',
  'a value carried from the step before':
    'let last, sum = 0; for (let k = 0; k < i; k++) { if (last !== undefined) sum += last; last = k * x; } return sum',
  'closures over the counter of a loop':
    'const fs = [0, 0, 0]; for (let j = 0; j < 3; j++) fs[j] = () => j; return fs[0]() + 10 * fs[1]()',
  'empty slots in a short array':
    'const p = new Array(3); p[1] = 1; if (i % 2) p[2] = x; let c = 0; p.forEach(() => c++); return c + 10 * (p.map((_, j) => j)[0] ?? 7) + [...p].map((_, j) => j)[0]',
  'empty slots in a long array':
    'const p = new Array(20); p[i % 3] = 1; if (p[3] === undefined) p[3] = i; return (p[0] ?? 4) + p.reduce((s, v) => s + v, 0)',
  'switch with fall-through':
    'let r = 0; switch (i % 5) { case 0: r += 1; case 1: r += 2; break; default: r += 4; case 3: return r + 8; } return r',
  'switch on a string':
    "const kind = x < 0 ? 'low' : 'high'; switch (kind) { case 'low': return 1; case extra.mode: return 2; } return 3",
  'labelled break and continue':
    'let r = 0; a: for (let j = 0; j < i; j++) { for (let k = 0; ; k++) { if (k > j) continue a; if (j * k > 40) break a; r += k; } } return r',
  'do and while':
    'let n = i + 1, steps = 0; do { n = n % 2 ? 3 * n + 1 : n / 2; steps++; } while (n !== 1); while (steps > 9) steps -= 4; return steps',
  'a return from two loops':
    'for (let a = 1; a < 40; a++) for (let b = a; b < 40; b++) if (a * b === i) return a * 100 + b; return -1',
  'short circuits with effects':
    'let n = 0; const bump = (v) => (n++, v); bump(x > 0) && bump(x > 3) || bump(0); n ||= 7; n &&= n + 1; return n',
  'evaluation order':
    'let a = i; const r = [0, 0, 0]; r[a++ % 3] += a-- * ++a; return r[0] + 2 * r[1] + 3 * r[2] + a',
  destructuring:
    'const { p: [a, , b = 4, ...more], q = 9, ...rest } = { p: [x, 1, undefined, 5, i], r: 2 }; let [c, d] = [a, b]; [c, d] = [d, c]; return c - d + more[1] + q + rest.r',
  'spread and rest':
    'const sum = (first, ...others) => others.reduce((s, v) => s + v, first); const r = { ...extra.origin, y: x }; return sum(...[r.x, r.y], ...extra.table) + Math.max(...extra.table)',
  'shared references':
    'const a = { v: [x, 1] }, b = a, bump = (r) => { r.v[1] += i; }; bump(b); bump(a); return a.v[1] + b.v[0]',
  'a record carried through a loop':
    'let z = { re: 0, im: 0 }; for (let k = 0; k < i % 6; k++) { const old = z; z = { re: z.re * z.re - z.im * z.im + (x % 2), im: 2 * old.re * old.im + 1 }; } return z.re + z.im',
  'a helper that returns a record or null':
    'function root(v) { if (v < 0) return null; return { r: Math.sqrt(v) }; } const s = root(x); return (s ? s.r : -1) + (root(-x)?.r ?? 9)',
  'a choice of records that is then changed':
    'const a = { v: 1 }, b = { v: 2 }; (x > 0 ? a : b).v += 10; return a.v * 100 + b.v',
  'a small matrix with run-time indices':
    'const m = [[1, 2, 3], [4, x, 6]]; m[i % 2][i % 3] *= 10; let s = 0; for (const row of m) for (const v of row) s += v; return s',
  'an insertion sort in a local buffer':
    'const a = new Float64Array(30); for (let k = 0; k < 30; k++) { let j = k; const v = (k * (i + 3)) % 17; while (j > 0 && a[j - 1] > v) a[j] = a[--j]; a[j] = v; } return a[i % 30]',
  'two buffers that swap':
    'let a = new Int32Array(4).fill(1), b = new Int32Array(4); for (let s = 0; s < i; s++) { for (let k = 0; k < 4; k++) b[k] = a[k] * 3 + a[(k + 1) % 4]; [a, b] = [b, a]; } return a[2]',
  'Array and its methods':
    'const a = new Array(20).fill(x), b = Array.from({ length: 3 }, (_, k) => k * i).map((v) => v + 1); let s = 0; b.slice(1).forEach((v) => { s += v; }); a[i % 20] = s; return a[3] + b.length',
  'closures and methods of a record':
    'const counter = (n) => ({ n, next() { return this.n++; } }); const c = counter(i), twice = (f) => (v) => f(f(v)); c.next(); return twice((v) => v * c.next())(x)',
  'a choice of functions':
    'const f = x < 0 ? Math.abs : (v) => v + i; return f(x) + extra.steps[i % 2](x)',
  'tables among the arguments':
    'let s = 0; for (const v of extra.typed) s += v; return s + extra.table[i % 6] + extra.points[i % 2].y',
  'optional arguments':
    "const { scale = 3 } = extra; return x * scale + (extra.missing?.a.b ?? 1) + (typeof extra.mode === 'string' ? 1 : 0)",
};

const EXTRA = {
  mode: 'high',
  origin: { x: 1, y: 2 },
  table: [3, 1, 4, 1.5, 9, 2],
  typed: Int8Array.of(1, -2, 4),
  points: [{ y: 5 }, { y: 6 }],
  steps: [(v) => v + 1, Math.floor],
};

const TAU = 2 * Math.PI;
const wrap = capture(
  () => [TAU],
  (angle) => angle - TAU * Math.round(angle / TAU),
);

class Shape {
  static captures = () => [wrap];
  #hidden = 4;
  sides = View.from([2, 3]);
  get hidden() {
    return this.#hidden;
  }
  get area() {
    return this.sides[0] * this.sides[1];
  }
  measure(x) {
    return wrap(x) + this.area + this.hidden;
  }
}

class Twice extends Shape {
  static captures = () => [Twice];
  static factor = 2;
  static scale(x) {
    return this.factor * x;
  }
  measure(x) {
    return Twice.scale(super.measure(x));
  }
}

onEveryBackend('the kernel language', () => {
  it.each(Object.entries(PROGRAMS))('has %s', async (_, body) => {
    await expectAsJavaScript(fromText(`(x, i, extra) => { ${body}; }`), SAMPLES, EXTRA);
  });

  it('has methods, getters, inheritance and static captures', async () => {
    await expectAsJavaScript((x, _, shape) => shape.measure(x), SAMPLES, new Shape());
    await expectAsJavaScript((x, _, shape) => shape.measure(x), SAMPLES, new Twice());
  });

  it('has the geometry, the rows and a choice of Views', async () => {
    const views = {
      A: View.from(
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        { layout: 'left' },
      ),
      B: View.from([[7], [8]]),
    };
    await expectAsJavaScript(
      (x, i, { A, B }) => {
        const row = (x > 0 ? A : B)[i % 2];
        return (
          row[row.length - 1] +
          A.shape[1] * A.extent(0) +
          A.size * A.rank +
          A.strides[1] +
          B.get(1, 0)
        );
      },
      SAMPLES,
      views,
    );
  });

  it('runs functors, by tag, with fields read at each launch', async () => {
    class Axpy {
      constructor(
        readonly x,
        readonly y,
        public a,
      ) {}
      term(i) {
        return this.a * this.x[i];
      }
      run(i) {
        this.y[i] += this.term(i);
      }
      negate(i) {
        this.y[i] *= -1;
      }
    }
    const functor = new Axpy(View.from(range(20)), View.zeros([20]).fill(1), 2);
    parallelFor(20, functor);
    functor.a = 0.5;
    parallelFor(20, functor);
    parallelFor(
      new RangePolicy(0, 20, { tag: 'negate', chunkSize: 4, schedule: 'dynamic' }),
      functor,
    );
    expect(await functor.y.toArray()).toEqual(range(20, (i) => -1 - 2.5 * i));
  });

  it('reads a capture list at each launch', async () => {
    const x = View.from(range(20));
    let shift = 1;
    const workunit = capture(
      () => [x, wrap, shift],
      (i) => {
        x[i] = wrap(x[i] + shift);
      },
    );
    parallelFor(20, workunit);
    shift = 2.5;
    parallelFor(20, workunit);
    expectNumbers(
      await x.toArray(),
      range(20, (i) => wrap(wrap(i + 1) + 2.5)),
      (i) => i + 4,
    );
  });

  it("keeps users' keys and strings out of the generated code", async () => {
    const key = '"]; throw 1; //\n`${x}`';
    await expectAsJavaScript((x, _, extra) => x + extra[extra.key], SAMPLES, { key, [key]: 5 });
  });
});
