import fc from 'fast-check';
import { View, capture, fence, parallelFor, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { expectAsJavaScript, fromText, range } from '../support/oracle.js';

const DIGITS = 'const digits = (a) => a.reduce((s, v) => 10 * s + v, 0);';

// Each is the body of `(x, i, extra) => { … }`.
const PROGRAMS = {
  'filled by index':
    'const out = []; out[0] = x; out[2] = i; return out.length + out[0] + (out[1] ?? 5) + out[2]',
  'filled in a long loop':
    'const out = []; for (let k = 0; k < 40; k++) out[k] = k * i; return out[i] ?? 0',
  'filled in either branch':
    'const out = []; if (i % 2) { out[0] = 1; out[1] = 2; } else { out[0] = 3; out[1] = 4; } return digits([...out])',
  pushes:
    'const out = []; for (const v of [1, 2, 3]) out.push(v, i % 7); return digits(out) + out.push(0)',
  'pushes under a condition':
    'const out = []; for (let k = 1; k < 6; k++) if (i % k === 0) out.push(k); let s = 0; for (const v of out) s += v; return 1000 * digits(out.map((v) => v + 1)) + 100 * out.length + s',
  'a record that gains fields':
    'const r = {}; r.a = x; if (i % 2) r.b = 2; return r.a + (r.b ?? 7) + ("b" in r)',
  identity:
    'const a = [i], b = [i], t = new Float64Array(1), pick = i % 2 ? a : b; return digits([a === b, pick === a, t === t, t !== new Float64Array(1), extra.list === extra.again, extra.list === extra.other])',
  searches:
    'const a = [1, i % 4, , NaN, 1]; return digits([a.some((v) => v === 2), a.every((v) => v !== 3), a.includes(NaN), a.includes(undefined), a.indexOf(1, 1), a.indexOf(NaN) + 1, a.findIndex((v) => v > 1) + 1, a.find((v) => v > 2) ?? 0, a.at(-1)])',
  'searches in an argument':
    'return digits([extra.list.includes(i), extra.list.indexOf(i) + 1, extra.table.some((v) => v === i)])',
  'a sort with a comparison': 'return digits([i % 5, 3, i % 3, 9, i % 7].sort((a, b) => b - a))',
  'a stable sort of records':
    'return digits([1, 2, 3, 4].map((id) => ({ id, key: (id * i) % 3 })).sort((a, b) => a.key - b.key).map(({ id }) => id))',
  'a long typed sort':
    'const a = Int32Array.from({ length: 30 }, (_, k) => (k * (i + 3)) % 17).sort(); return a[i % 30]',
  'a typed sort with NaN and zeros':
    'const a = Float64Array.of(NaN, 0, i - 9, -0).sort(); return digits([a[3] !== a[3], Object.is(a[0], -0), Object.is(a[1], -0)])',
  'set, with an overlap':
    'const a = new Int16Array(6); a.set([1, 2, 3]); a.set(a.subarray(0, 3), 1); a.set([i % 9], 4 + (i % 2)); return digits(a)',
  'subarrays share their elements':
    'const a = Float64Array.of(1, 2, 3, 4, 5), b = a.subarray(i % 3, -1); b[0] = 9; b.subarray(1).fill(7); return digits(a) + b.length + digits(b)',
  'a subarray of an argument': 'return digits(extra.table.subarray(i % 5, (i % 5) + 2))',
  'copies of typed arrays':
    'const a = Int8Array.of(1, 2, i); return a.map((v) => 100 * v)[2] + a.slice(1).length',
  'clamped bytes':
    'const a = new Uint8ClampedArray([x, i + 0.5, 300]); a[2] -= 20 * i; return a[0] + 256 * a[1] + 65536 * a[2]',
  'filter, concat and reverse':
    'return digits([1, 2, 3].filter((v) => v !== i % 4)) + digits([1].concat([2, 3], i % 9).reverse())',
  'Object.assign and its kin':
    'const r = Object.assign({ a: 1 }, null, { b: x }, { a: i }); let n = 0; for (const key in r) n += key === "b"; return r.a + r.b + n + Object.values(r).length + Object.hasOwn(r, "c")',
  'arguments, call and apply':
    'function f() { var s = this.base; for (var k = 0; k < arguments.length; k++) s += Math.abs(arguments[k]); return s; } return f.call({ base: 1 }, i, 2) + f.apply({ base: 2 }, [i]) + Math.max.apply(null, [i, 4])',
};

onEveryBackend('local arrays and records', () => {
  const list = [4, 8, 15];
  const extra = { list, again: list, other: [...list], table: Int32Array.of(3, 1, 4, 1, 5) };

  it.each(Object.entries(PROGRAMS))('mean what they do in JavaScript: %s', (_, body) =>
    expectAsJavaScript(fromText(`(x, i, extra) => { ${DIGITS} ${body} }`), undefined, extra),
  );

  it('take a length from a captured number, which may change', async () => {
    let size = 3;
    const term = capture(
      () => [size],
      (i, sum) => {
        const grown = [];
        for (let k = 0; k < size; k++) grown.push(i);
        return sum + grown.length * new Float64Array(2 * size).fill(i).length;
      },
    );
    expect(await parallelReduce(2, term)).toBe(36);
    size = 5;
    expect(await parallelReduce(2, term)).toBe(100);
  });

  it('tell whether two arguments are one array, at each launch', async () => {
    const [a, b] = [new Float64Array(1), new Float64Array(1)];
    const term = (i, sum, { a, b }) => sum + (a === b ? 1 : 0);
    const results = [
      { a, b },
      { a, b: a },
      { a, b: a.subarray() },
    ].map((args) => parallelReduce(1, term, args));
    expect(await Promise.all(results)).toEqual([0, 1, 0]);
  });

  it('refuse to spread an array whose length differs from the longest that it can have', async () => {
    const term = fromText(
      '(i, sum) => { const a = []; if (i) a.push(1); return sum + Math.max(0, ...a); }',
    );
    await expect(parallelReduce(2, term)).rejects.toThrow('size depends on a branch');
  });

  it('sort any numbers as a typed array does', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 63, maxLength: 63 }),
        async (values) => {
          using rows = View.from(range(7, (k) => values.slice(9 * k, 9 * k + 9)));
          parallelFor(7, (i, { rows }) => void rows[i].sort(), { rows });
          const sorted = range(7, (k) => [
            ...Float64Array.from(values.slice(9 * k, 9 * k + 9)).sort(),
          ]);
          expect(await rows.toArray()).toEqual(sorted);
        },
      ),
      { seed: 3, numRuns: 5 },
    ));

  it("write a canvas's pixels from float32s", async () => {
    const levels = Float32Array.from({ length: 600 }, (_, i) => (i ? (i - 20) / 2 : NaN));
    const pixels = new Uint8ClampedArray(600);
    parallelFor(600, (i, { pixels, levels }) => void (pixels[i] = levels[i]), { pixels, levels });
    await fence();
    expect(pixels).toEqual(new Uint8ClampedArray(levels));
  });

  it("write a canvas's pixels, rounded and clamped", async () => {
    const paint = (i, { pixels }) => void (pixels[i] = i ? (i - 20) / 2 : NaN);
    const [pixels, expected] = range(2, () => new Uint8ClampedArray(600).fill(9));
    parallelFor(600, paint, { pixels });
    await fence();
    for (let i = 0; i < 600; i++) paint(i, { pixels: expected });
    expect(pixels).toEqual(expected);
    const bytes = new Uint8Array(600);
    parallelFor(600, paint, { pixels: bytes });
    await fence();
    expect(bytes[599]).toBe(289 % 256);
  });

  it("read back their own values from a helper's shared scratch array", () => {
    const scratch = new Float64Array(2);
    const f = (x, i, { scratch }) => {
      scratch[0] = i;
      if (i % 3) scratch[0] = x;
      for (let k = 0; k < i % 5; k++) scratch[0] += 1;
      return scratch[0];
    };
    return expectAsJavaScript(f, undefined, { scratch });
  });
});
