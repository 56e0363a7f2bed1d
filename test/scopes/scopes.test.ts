import { View, capture, explain, graph, parallelFor, parallelReduce } from 'granum';
import ts from 'typescript';
import { transformSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { surroundings } from '../../packages/compiler/surroundings.js';
import { expectAsJavaScript, fromText } from '../support/oracle.js';
import { node, project, runScript } from '../support/programs.js';

/** Runs `main.mjs` among other files. */
function runProject(files, env = {}) {
  const { stdout, stderr } = node(['main.mjs'], project(files), env);
  return stdout + stderr;
}

/** Enough launches for the source to be read, and for what is fixed to be kept. */
const WARM =
  'const warm = async (launch) => { let last; for (let k = 0; k < 400; k++) last = await launch(); return last; };';

describe('a function without a list', () => {
  it('sees its locals, with a `let` as it is at the launch', async () => {
    const x = View.from([1, 2, 3]);
    let factor = 2;
    const term = (i, sum) => sum + factor * x[i];
    const sums = [];
    for (; factor < 200; factor++) sums.push(await parallelReduce(3, term));
    expect(sums).toEqual(Array.from({ length: 198 }, (_, k) => 6 * (k + 2)));
  });

  it('is told apart from another closure with its text', async () => {
    const scaled = (by) => (i, sum) => sum + by * i;
    const terms = [scaled(1), scaled(10)];
    for (let k = 0; k < 100; k++)
      expect(await parallelReduce(3, k % 3 ? terms[k % 2] : scaled(k))).toBe(
        k % 3 ? [3, 30][k % 2] : 3 * k,
      );
  });

  it('follows imports, and every way in which a binding can change', () => {
    const files = {
      'state.mjs':
        'export let step = 1; export const bump = () => step++; export const twice = (v) => 2 * v * FIXED; const FIXED = 1;',
      'again.mjs': "export { step as renamed } from './state.mjs';",
      'main.mjs': `import { parallelReduce } from 'granum';
        import { bump, twice } from './state.mjs';
        import * as state from './state.mjs';
        import { renamed } from './again.mjs';
        ${WARM}
        let a = 1, b = 1; var c = 1; globalThis.d = 1;
        function f() { return 1; }
        const terms = [(i, s) => s + twice(renamed), (i, s) => s + state.step, (i, s) => s + a, (i, s) => s + b,
          (i, s) => s + c, (i, s) => s + d, (i, s) => s + f(), (i, s) => s + (late ?? 1)];
        const all = async () => { const sums = []; for (const term of terms) sums.push(await warm(() => parallelReduce(1, term))); console.log(sums.join()); };
        await all();
        bump(); [a] = [2]; ({ b } = { b: 2 }); var c = 2; globalThis.d = 2; f = () => 2; var late = 2;
        await all();`,
    };
    expect(runProject(files)).toBe('2,1,1,1,1,1,1,1\n4,2,2,2,2,2,2,2\n');
  });

  it('keeps apart two modules with one text, also one that is loaded later', () => {
    const text = (k) =>
      `import { parallelReduce } from 'granum'; const K = ${k}; export const run = () => parallelReduce(1, (i, s) => s + K);`;
    const main = `${WARM} const a = await import('./a.mjs'); const first = await warm(a.run);
      const b = await import('./b.mjs'); console.log(first, await a.run(), await b.run(), await warm(a.run), await warm(b.run), await a.run());`;
    expect(runProject({ 'a.mjs': text(1), 'b.mjs': text(2), 'main.mjs': main })).toBe(
      '1 1 2 1 2 1\n',
    );
  });

  it('takes a name that shadows a global as JavaScript does', async () => {
    const text = '(i, sum) => sum + Math.abs(i - 2) + (isFinite(i) ? 100 : 0)';
    const within = fromText(`(Math, isFinite) => ${text}`);
    expect(await parallelReduce(2, fromText(text))).toBe(203);
    expect(
      await parallelReduce(
        2,
        within({ abs: (v) => v }, (v) => v > 0),
      ),
    ).toBe(97);
    expect(await parallelReduce(2, fromText(text))).toBe(203);
  });

  it("gets no names from another class's list", async () => {
    const Integrator = fromText(`((h) => class {
      static captures = () => [h];
      constructor(f) { this.f = f; }
      run(i, sum) { return sum + h * this.f((i + 0.5) * h); }
    })(0.25)`);
    const h = 8;
    class Mine extends Integrator {
      run(i, sum) {
        return sum + h;
      }
    }
    expect(await parallelReduce(4, new Integrator((x) => h * x))).toBe(4);
    expect(await parallelReduce(4, new Mine())).toBe(32);
    await withoutEngine(async () => {
      await expect(parallelReduce(4, new Integrator((x) => x * h))).rejects.toThrow('uses `h`');
    });
  });
});

async function withoutEngine(action) {
  const { readerFor } = surroundings;
  surroundings.readerFor = undefined;
  try {
    await action();
  } finally {
    surroundings.readerFor = readerFor;
  }
}

describe('a look-up at each launch', () => {
  const program = `const K = 3, y = G.View.zeros([1]); let t = 0; t++;
    const fixed = () => (i) => { y[i] = K; };
    const changing = (i) => { y[i] = K * t; };
    const local = (by) => (i) => { y[i] = by; };`;

  it('is needed only for what can change, and `explain` says how to avoid it', () => {
    const { stdout } = runScript(`${program}
      for (const make of [fixed, () => changing, () => local(2)]) { G.parallelFor(1, make()); console.log(G.explain(1, make()).lookUp); }`);
    expect(stdout.split('\n').slice(0, 3)).toEqual([
      'undefined',
      expect.stringMatching(/^`t` may be assigned.*capture\(\(\) => \[y, K, t\]/),
      expect.stringMatching(/made anew for each launch.*make it once/),
    ]);
  });

  it('is in the report of the timer', () => {
    const { stdout, stderr } = runScript(
      `${program} G.parallelFor('a', 1, fixed()); G.parallelFor('b', 1, changing);`,
      { GRANUM_TOOLS: 'timer' },
    );
    expect((stdout + stderr).match(/^\w looks up its scope.*/gm)).toEqual([
      expect.stringMatching(/^b .*`t` may be assigned/),
    ]);
  });

  it("stops for a module's constants, though each launch brings a new closure", () => {
    const { stdout } = runScript(`import { Session } from 'node:inspector';
      let posts = 0; const { post } = Session.prototype;
      Session.prototype.post = function (...all) { posts++; return post.apply(this, all); };
      ${program} const launch = () => { for (let k = 0; k < 2000; k++) G.parallelFor(1, fixed()); };
      launch(); const before = posts; launch(); console.log(before > 0, posts - before, y[0]);`);
    expect(stdout).toBe('true 0 3\n');
  });

  it('is not made for a function with a list', () => {
    let t = 0;
    t++;
    expect(
      explain(
        1,
        capture(
          () => [t],
          (i, sum) => sum + t,
        ),
      ).lookUp,
    ).toBeUndefined();
  });
});

it('names all that a helper lacks where no scope can be seen, with the list to paste', () =>
  withoutEngine(async () => {
    const fall = capture(
      fromText('() => [Math.PI]'),
      fromText(
        '(t) => { const own = GRAVITY * t; return Math.abs(own) - DRAG + { DRAG: 1 }.other; }',
      ),
    );
    const { message } = await parallelReduce(2, (i, sum, { fall }) => sum + fall(i), {
      fall,
    }).catch((error) => error);
    expect(message).toContain('uses `GRAVITY`, `DRAG`, which');
    expect(message).toContain('Name them in capture(() => [Math.PI, GRAVITY, DRAG], …)');
  }));

describe("a compiler's helpers for spread and classes", () => {
  const source = `class Box { size = 2; constructor(v) { this.v = v; } } class Crate extends Box { lid = 1; }
    var f = (x, i) => { const a = { p: x, q: 1 }, { q, ...rest } = { ...a, q: i, r: 3 }; const [first, ...others] = [...[q, 2], rest.r];
    return rest.p + first + Math.max(...others) + new Crate(i).size; };`;
  const typescript = (target) =>
    ts.transpileModule(source, { compilerOptions: { target, ignoreDeprecations: '6.0' } })
      .outputText;
  it.each([
    ['TypeScript for ES5', typescript('ES5')],
    ['TypeScript for ES2015', typescript('ES2015')],
    ['esbuild', transformSync(source, { target: 'es2015' }).code],
    [
      'esbuild, minified and with names kept',
      transformSync(source, { target: 'es2015', minify: true, keepNames: true }).code,
    ],
  ])('run as they are: %s', (_, code) => expectAsJavaScript(new Function(`${code}; return f;`)()));
});

describe('a graph', () => {
  const doubled = async (record, result) => {
    const steps = graph(record);
    await steps.submit();
    return result().toArray();
  };

  it('keeps for each launch the fields that change while it records, and reads the others anew', async () => {
    const state = { u: View.from([1, 2, 3]), v: View.zeros([3]), by: 2 };
    const steps = graph(() => {
      for (let step = 0; step < 4; step++) {
        parallelFor(3, (i, { u, v, by }) => void (v[i] = by * u[i]), state);
        [state.u, state.v] = [state.v, state.u];
      }
    });
    await steps.submit();
    const { u } = state;
    expect(await u.toArray()).toEqual([16, 32, 48]);
    Object.assign(state, { by: 0.5, u: undefined });
    await steps.submit();
    expect(await u.toArray()).toEqual([1, 2, 3]);
  });

  it('does the same for variables, and for what a getter makes of a field', async () => {
    let [u, v] = [View.from([1, 2]), View.zeros([2])];
    const record = () => {
      for (let step = 1; step < 4; step++) {
        parallelFor(2, (i) => void (v[i] = u[i] + step));
        [u, v] = [v, u];
      }
    };
    expect(await doubled(record, () => u)).toEqual([7, 8]);
    const both = View.from([
      [1, 2],
      [0, 0],
    ]);
    const functor = {
      turn: 0,
      get from() {
        return both.subview(this.turn);
      },
      get to() {
        return both.subview(1 - this.turn);
      },
      run(i) {
        this.to[i] = 2 * this.from[i];
      },
    };
    const swap = () => {
      for (let step = 0; step < 3; step++, functor.turn ^= 1) parallelFor(2, functor);
    };
    expect(await doubled(swap, () => functor.from)).toEqual([8, 16]);
  });
});

describe('what changes out of sight', () => {
  it('is seen by a getter that reaches a View through its scope', async () => {
    const [v, out] = [View.from([1]), View.zeros([3])];
    const first = (a) => a[0];
    const latest = () => v.get(0);
    const holder = {
      get given() {
        return first(v);
      },
      get direct() {
        return v.get(0);
      },
      get indirect() {
        return latest();
      },
    };
    await parallelFor(1, () => {
      v[0] = 5;
      out[0] = holder.given;
      out[1] = holder.direct;
      out[2] = holder.indirect;
    });
    expect([...(await out.toArray())]).toEqual([5, 5, 5]);
  });

  it('leaves on the host a getter that kernels could not run', async () => {
    const [v, names] = [View.zeros([4]), new Map([['scale', 3]])];
    const holder = {
      get size() {
        return JSON.parse(`${v.size}`) * names.get('scale');
      },
    };
    expect(await parallelReduce(1, (i, sum) => sum + holder.size)).toBe(12);
  });

  it('is followed in a parameter that `arguments` assigns', () => {
    const files = {
      'sloppy.cjs':
        'exports.make = function (k) { var all = arguments; return [function () { return k; }, function (v) { all[0] = v; }]; };',
      'main.mjs': `import { parallelReduce } from 'granum';
        import sloppy from './sloppy.cjs';
        const [get, set] = sloppy.make(0);
        let total = 0;
        for (let k = 1; k <= 400; k++) { set(k); total += await parallelReduce(1, (i, s) => s + get()); }
        console.log(total);`,
    };
    expect(runProject(files)).toBe('80200\n');
  });

  it('is kept by a graph for an array that grows or changes while it records', async () => {
    const [list, table, out] = [[], [0, 0, 1], View.zeros([3])];
    const recorded = graph(() => {
      for (let t = 1; t < 4; t++) {
        list.push(t);
        table[0] = t;
        parallelFor(1, (i) => {
          out[0] = 10 * out[0] + list.reduce((a, b) => a + b, 0);
          out[1] = 10 * out[1] + table[i];
          out[2] = 10 * out[2] + table[i + 2];
        });
      }
    });
    table[2] = 7;
    await recorded.submit();
    expect([...(await out.toArray())]).toEqual([136, 123, 777]);
  });

  it("is not kept by a graph for another variable's sake", async () => {
    const out = View.zeros([2]);
    let dt = 1;
    function steps() {
      let dt;
      for (dt = 1; dt < 3; dt++) parallelFor(1, () => void (out[1] += dt));
    }
    const recorded = graph(() => {
      parallelFor(1, () => void (out[0] = dt));
      steps();
    });
    dt = 5;
    await recorded.submit();
    expect([...(await out.toArray())]).toEqual([5, 3]);
  });
});
