import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { freemem } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { publish } from '../../packages/native/cache-folder.js';
import { range } from '../support/oracle.js';
import { project, runScript, scratchFolder } from '../support/programs.js';
import { EXHAUSTIVE, HAS_COMPILER, available, isInstalled } from '../support/system.js';

const NATIVE = { GRANUM_CODEGEN: 'native' };
const SUM = 'console.log(await G.parallelReduce(100, (i, sum) => sum + i));';
const libraries = (cache) =>
  fs.readdirSync(join(cache, 'kernels')).map((name) => join(cache, 'kernels', name));

/** Launches without yielding until `done` holds, and prints the generators that ran, in order. */
const hotLoop = (done) => `
  const seen = new Set();
  let fallback;
  G.registerTool({ endParallelFor: (event) => { seen.add(event.generator); ({ fallback } = event); } });
  const y = G.View.zeros([1e5]);
  const f = (i, { y }) => { y[i] = Math.sin(i); };
  G.parallelFor(1e5, f, { y });
  const first = y.data.slice();
  for (const end = Date.now() + 60000; Date.now() < end && !(${done}); ) G.parallelFor(1e5, f, { y });
  console.log([...seen].join(), first.every((value, i) => value === y.data[i]));
  console.log(String(G.explain(1e5, f, { y })).split('\\n')[1]);`;

describe('without a working compiler', () => {
  it('auto stays on Wasm, and says why', () => {
    expect(runScript(hotLoop('fallback'), { CC: 'no-such-compiler' }).stdout).toBe(
      'wasm true\ngenerator: wasm, because there is no C compiler called `no-such-compiler`; install gcc or clang, or set CC\n',
    );
  });

  it('native is an error, with and without initialize', () => {
    for (const script of ['await G.initialize();', SUM]) {
      const { stderr, status } = runScript(script, { ...NATIVE, CC: 'no-such-compiler' });
      expect(stderr).toContain('there is no C compiler called `no-such-compiler`');
      expect(status).toBe(1);
    }
  });
});

describe.skipIf(!HAS_COMPILER)('native code', () => {
  it('is swapped in during a synchronous loop, with the same bits', () => {
    const { stdout } = runScript(hotLoop("seen.has('native')"), {
      // In a trial, `explain` would name whichever has the next turn.
      GRANUM_TUNE: '0',
      GRANUM_CACHE_DIR: scratchFolder(),
    });
    expect(stdout).toBe('wasm,native true\ngenerator: native\n');
  });

  it('leaves auto on Wasm when a build fails', () => {
    const cache = scratchFolder();
    const { stdout } = runScript(hotLoop('fallback'), {
      CC: 'cc -Dgranum_run=0',
      GRANUM_CACHE_DIR: cache,
    });
    expect(stdout).toMatch(
      /^wasm true\ngenerator: wasm, because the C compiler `cc` failed: .*error/,
    );
    expect(libraries(cache)).toEqual([]);
  });

  it('is cached in a private folder, by code and compiler, and rebuilt when truncated', () => {
    const env = { ...NATIVE, GRANUM_CACHE_DIR: scratchFolder() };
    const run = (more) => expect(runScript(SUM, { ...env, ...more }).stdout).toBe('4950\n');
    run();
    const [path] = libraries(env.GRANUM_CACHE_DIR);
    const { ino, size } = fs.statSync(path);
    expect(fs.statSync(join(path, '..')).mode & 0o777).toBe(0o700);
    run();
    expect(fs.statSync(path).ino).toBe(ino);
    fs.truncateSync(path, size >> 1);
    run();
    expect(libraries(env.GRANUM_CACHE_DIR).map((file) => fs.statSync(file).size)).toEqual([size]);
    run({ CC: 'cc -O1' });
    expect(libraries(env.GRANUM_CACHE_DIR)).toHaveLength(2);
  });

  it('is not kept in a folder that others can write to', () => {
    const cache = scratchFolder();
    fs.mkdirSync(join(cache, 'kernels'));
    fs.chmodSync(join(cache, 'kernels'), 0o777);
    expect(runScript(SUM, { ...NATIVE, GRANUM_CACHE_DIR: cache }).stdout).toBe('4950\n');
    expect(libraries(cache)).toEqual([]);
  });

  it.runIf(EXHAUSTIVE)('is built by several processes at once', async () => {
    const cwd = project({ 'main.mjs': `import * as G from 'granum';\n${SUM}` });
    const env = { ...process.env, ...NATIVE, GRANUM_CACHE_DIR: scratchFolder() };
    const children = range(4, () => spawn(process.execPath, ['main.mjs'], { cwd, env }));
    const outputs = await Promise.all(
      children.map(async (child) =>
        (await Promise.all([child.stdout.toArray(), once(child, 'exit')]))[0].join(''),
      ),
    );
    expect(outputs).toEqual(range(4, () => '4950\n'));
    expect(libraries(env.GRANUM_CACHE_DIR).every((path) => path.endsWith('.so'))).toBe(true);
  });

  it("holds none of the user's text", () => {
    const { stdout } = runScript(
      `const args = { 'secret*/"': G.View.zeros([9], { label: 'secret$(x)' }), secretMode: 'secret;' };
       const secret = (i, a) => { const secretValue = a.secretMode === 'secret;' ? 1 : 2; a['secret*/"'][i * i] = secretValue; };
       console.log(G.explain(9, secret, args).code);`,
      NATIVE,
    );
    expect(stdout).toContain('int granum_run(');
    expect(stdout).not.toContain('secret');
  });

  it.runIf(EXHAUSTIVE)(
    'fuses a multiply and an add only under fastMath, and keeps the math library close',
    () => {
      const { stdout } = runScript(
        `const x = G.View.from(Array.from({ length: 4001 }, (_, i) => 1 + 2 ** -30 + i / 200));
       const y = G.View.zeros([4001]);
       const run = (f, fastMath) => (G.parallelFor(new G.RangePolicy(0, 4001, { fastMath }), (i, { x, y, f }) => { y[i] = f(x[i]); }, { x, y, f }), y.data);
       const residue = (v) => v * v - (1 + 2 ** -29);
       const policy = new G.RangePolicy(0, 1, { fastMath: true });
       const hasFma = G.explain(policy, (i, { x }) => { x[i] = x[i] * x[i] + 1; }, { x }).code.includes('fma');
       console.log(run(residue, false)[0], run(residue, true)[0] === (hasFma ? 2 ** -60 : 0));
       for (const f of [Math.sin, Math.tan, Math.log, Math.exp, Math.atan, Math.sinh, Math.log1p, (v) => v ** 7.5, (v) => v % 0.3])
         if (run(f, true).some((value, i) => !(Math.abs(value - f(x.data[i])) <= 5 * 2 ** -52 * Math.abs(value)))) console.log(String(f));`,
        NATIVE,
      );
      expect(stdout).toBe('0 true\n');
    },
  );

  it('writes every element of data that is larger than the cache, aligned or not', () => {
    const { stdout } = runScript(
      `const all = G.View.zeros([7e6]);
       for (const y of [all, all.subview([3, 7e6])]) {
         G.parallelFor(y.size, (i, { y }) => { y[i] = i; }, { y });
         console.log(y.data.every((value, i) => value === i));
       }`,
      NATIVE,
    );
    expect(stdout).toBe('true\ntrue\n');
  });

  it.skipIf(!EXHAUSTIVE || freemem() < 9 * 2 ** 30)('runs on a View of 6 GiB', () => {
    const { stdout, stderr } = runScript(
      `const n = 6 * 2 ** 27, x = G.View.zeros([n]);
       G.parallelFor(n, (i, { x }) => { x[i] = i & 1023; }, { x });
       console.log(await G.parallelReduce(n, (i, sum, { x }) => sum + x[i], { x }) === 511.5 * n, x.get(n - 1));`,
      NATIVE,
    );
    expect(stdout + stderr).toBe('true 1023\n');
  });

  const others = [
    ...(available('clang', isInstalled('clang')) ? ['clang'] : []),
    ...(process.arch === 'x64' && EXHAUSTIVE ? ['cc -mno-avx512f', 'cc -mno-avx'] : []),
  ];
  it.each(others)('gives the bits of Wasm when built with %s', (CC) => {
    const script = `
      const x = G.View.from(Array.from({ length: 67 }, (_, i) => (i - 30) ** 3 / 7));
      const [y, w, f] = ['float64', 'int16', 'float32'].map((dtype) => G.View.zeros([67], { dtype }));
      G.parallelFor(67, (i, { x, y, w }) => {
        let v = i ? x[i - 1] : NaN;
        while (Math.abs(v) > 9) v /= 3;
        if (i % 3) y[i] = Math.max(Math.sin(v), Math.log(x[i])) + (x[i] * 1e7 >>> 3);
        w[i] = Math.round(x[(i * 5) % 67]);
      }, { x, y, w });
      G.parallelFor(67, (i, { f }) => { if (i & 1) f[i] = Math.min(Math.sqrt(f[i] + 2), f[i] + 3); }, { f });
      console.log(String([y.data, w.data, f.data]));`;
    const expected = runScript(script, { GRANUM_CODEGEN: 'wasm' }).stdout;
    expect(expected.split(',')).toHaveLength(201);
    const { stdout, stderr } = runScript(script, { ...NATIVE, CC });
    expect(stdout + stderr).toBe(expected);
  });
});

it('keeps the cache within 64 MiB, by removing what was used longest ago', () => {
  const folder = scratchFolder();
  const old = range(5, (k) => `${String(k).repeat(32)}.${'0'.repeat(32)}.so`);
  old.forEach((name, k) => {
    fs.writeFileSync(join(folder, name), '');
    fs.truncateSync(join(folder, name), 20 << 20);
    fs.utimesSync(join(folder, name), 1000 + k, 1000 + k);
  });
  for (const name of ['notes.txt', 'new']) fs.writeFileSync(join(folder, name), name);
  const path = publish(folder, 'f'.repeat(32), join(folder, 'new'));
  expect(fs.readdirSync(folder).sort()).toEqual([
    ...old.slice(2),
    path.slice(folder.length + 1),
    'notes.txt',
  ]);
});
