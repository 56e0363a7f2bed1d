import { Max, MinMax, View, capture, parallelFor, parallelReduce } from 'granum';
import { describe, expect, it } from 'vitest';
import { fromText } from '../../support/oracle.js';

const args = {
  x: View.zeros([4]),
  A: View.zeros([4, 4]),
  big: View.zeros([4], { dtype: 'int64' }),
  list: [1, 2],
  n: 4,
};
const launch = (body) => () =>
  parallelFor('k', 4, fromText(`(i, { x, A, big, list, n, absent }) => {\n  ${body}\n}`), args);

describe('a kernel that cannot be compiled', () => {
  it('shows the line, a caret and the fix for a free variable', () => {
    expect(launch('x[i] = x[i] * radius;')).toThrow(
      [
        '"k" uses `radius`, which is not one of its arguments.',
        '  2 | x[i] = x[i] * radius;',
        '    |               ^',
        "Pass it in the launch's arguments, or name it in capture(() => [radius], …).",
      ].join('\n'),
    );
  });

  it.each([
    ['let p = [1]; const f = (old) => ((p = [5]), old[0]); x[i] = f(p);', 'still uses its old'],
    ['let p = [1]; x[i] = ((u, v) => u[0] + v[0])(p, (p = [5]));', 'still uses its old value'],
    ['let p = [1]; p[0] = ((p = [5]), 9); x[i] = p[0];', 'still uses its old value'],
    ['let p = [1]; const f = ((q) => () => q[0])(p); p = [2]; x[i] = f();', 'still uses its old'],
    ['const p = new Array(20).fill(false); x[i] = p[i];', 'holds only numbers'],
    ['throw 1;', 'throws something that kernels can'],
    ['try { x[i] = 1; } finally {}', 'uses `try`'],
    ['x[i] = Date.now();', 'uses `Date`, which kernels do not have'],
    ['x[i] = `${i}`;', 'uses text'],
    ["x[i] = 'a' + i;", 'uses a string as a number'],
    ['console.log(i);', 'GRANUM_DEBUG=1'],
    ['x[i] = Math.random();', 'uses Math.random'],
    ['x[i] = Math.sine(i);', 'reads `sine` of `Math`'],
    ['x[i] = absent;', 'uses `absent`, which is undefined'],
    ['x[i] = A[i];', 'uses a row of `A` as a number'],
    ['A[i] = 1;', 'gives `A` 1 of its 2 indices'],
    ['x[i] = x[i][0];', 'of a number'],
    ['list[0] = 1;', 'assigns to `0` of the array `list`'],
    ['total = 1;', 'not one of its own variables'],
    ['x.fill(1);', 'uses `fill` of `x`'],
    ['const a = [i]; a.splice(0);', 'the array method `splice`'],
    ['const a = []; while (a.length < n) a.push(i);', 'makes an array grow in a loop'],
    ['const a = []; for (let k = 0; k < n; k++) a[k] = i;', 'makes an array grow in a loop'],
    ['x[i] = [10, 9, i].sort()[0];', 'sorts an array as text'],
    ['x[i] = new (class {})().v;', 'uses a class'],
    ['const a = new Float64Array(n);', 'known when the kernel is compiled'],
    ['const a = new Float64Array(1e6);', 'more than 16384 elements'],
    ['const a = []; a.v = 1;', 'assigns `v` of an array'],
    ['const a = [1]; a.length = 0;', 'assigns `length` of an array'],
    ['const f = (k) => (k < 2 ? k : f(k - 1) + f(k - 2)); x[i] = f(i);', 'is recursive'],
    ['(async () => 1)();', 'is async or a generator'],
    ['x[i] = big[i];', 'uses a BigInt as a number'],
    ['big[i] = (big[i] * big[i]) >> 1n;', 'may not fit in 64 bits'],
    ['x[i] = a; const a = 1;', 'before its declaration'],
    ['x[i] = this.y;', 'uses `this` in an arrow function'],
    [
      'let p = [0]; for (let k = 0; k < n; k++) { const q = [k]; p = q; q[0]++; }',
      'through a reassigned variable',
    ],
    [
      'let p = null; for (let k = 0; k < n; k++) p = { next: p }; x[i] = p ? 1 : 0;',
      'grows with each step',
    ],
  ])('explains `%s`', (body, expected) => {
    expect(launch(body)).toThrow(expected);
    expect(launch(body)).toThrow(/\n {2}2 \| .+\n {4}\| *\^\n[A-Z].+\.$/);
  });

  it('names the helpers that led to the error', () => {
    const inner = fromText('(v) => v * scale');
    const outer = capture(
      () => [inner],
      (v) => inner(v),
    );
    expect(() =>
      parallelFor(
        'k',
        4,
        (i, { x, outer }) => {
          x[i] = outer(i);
        },
        { ...args, outer },
      ),
    ).toThrow('"k", in outer → inner, uses `scale`');
  });

  it("points a method to its class's capture list, and refuses private members", () => {
    expect(() =>
      parallelFor(4, fromText('new (class Heat { run(i) { return rate; } })()')),
    ).toThrow(/"Heat.run" uses `rate`[^]*static captures/);
    expect(() =>
      parallelFor(4, fromText('new (class { #a = 1; run(i) { return this.#a; } })()')),
    ).toThrow('private member `#a`');
  });

  it('refuses a bound function and a capture list that is not an array of names', () => {
    expect(() => parallelFor(4, ((i) => i).bind(null))).toThrow('bound or built-in function');
    expect(() => parallelFor(4, capture(fromText('() => names'), fromText('() => a')))).toThrow(
      'not an array of names',
    );
  });

  it("refuses a reduction that does not return its reducer's kind of value", async () => {
    await expect(
      parallelReduce(4, (i, sum) => {
        if (i > 1) return sum + i;
      }),
    ).rejects.toThrow('on every path');
    await expect(parallelReduce(4, (i, _) => i, MinMax)).rejects.toThrow(
      'where its reducer has the fields min, max',
    );
    await expect(parallelReduce(4, (i, _) => ({ min: i }), MinMax)).rejects.toThrow(
      'returns undefined as `max`',
    );
    await expect(parallelReduce(4, (i, _) => [i], Max)).rejects.toThrow('a single value');
  });
});
