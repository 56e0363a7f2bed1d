import { describe, expect, it } from 'vitest';
import { ROOT, node, runScript } from '../support/programs.js';
import { EXHAUSTIVE, HAS_GPU } from '../support/system.js';

const ENV = { GRANUM_SPACE: 'webgpu', GRANUM_ADAPTER: process.env.GRANUM_ADAPTER };
const doctor = (args, env = ENV) =>
  node(['dist/tools/granum/main.js', 'doctor', ...args], ROOT, env);

describe.skipIf(!HAS_GPU)('a process on the GPU', () => {
  it('exits by itself, with its own code, and its profile has the times on the device', () => {
    const { status, stdout, stderr } = runScript(
      `const x = G.View.zeros([9]);
      G.parallelFor('count', 9, (i, { x }) => { x[i] = i; }, { x });
      console.log((await x.toArray())[8]);
      G.parallelFor('count', 9, (i, { x }) => { x[i] = i; }, { x });
      process.exitCode = 3;`,
      { ...ENV, GRANUM_TOOLS: 'timer' },
    );
    expect([status, stdout]).toEqual([3, '8\n']);
    expect(stderr).toMatch(/^count +for +wgsl +2 +\d/m);
  });

  it.each([
    ['the data of a View', '[x, w] = [G.View.zeros([1]), G.View.zeros([1])], d = w.data'],
    ['part of a buffer', 'b = new Float64Array(2), x = b.subarray(0, 1), w = b.subarray(1), d = w'],
  ])('gives a launch that waits for the device %s as it was', (_, operands) => {
    const { stdout } = runScript(
      `const ${operands};
      for (d[0] = 1; d[0] < 4; d[0]++) G.parallelFor(1, (i, { x, w }) => { x[i] += w[0]; }, { x, w });
      console.log(await G.parallelReduce(1, (i, sum, { x }) => sum + x[i], { x }));`,
      ENV,
    );
    expect(stdout).toBe('6\n');
  });

  it('fails with the error of a launch that nothing awaited', () => {
    const { status, stderr } = runScript(
      `G.parallelFor('late', 3, (i, { x }) => { x[i] = 1; }, { x: G.View.zeros([2]) });`,
      ENV,
    );
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining('"late" indexes `x` out of range'),
    ]);
  });

  it.runIf(EXHAUSTIVE)(
    'keeps its memory flat over thousands of readbacks and short-lived Views',
    () => {
      const { stdout, stderr } = runScript(
        `const sizes = [];
      for (let k = 1; k <= 3000; k++) {
        const x = G.View.zeros([8192], { dtype: 'int32' });
        G.parallelFor(4, (i, { x, k }) => { x[i] = k; }, { x, k });
        if ((await x.toTypedArray())[3] !== k) throw new Error('wrong');
        if (k % 2) x.dispose();
        if (k % 200 === 0) gc();
        if (k % 1000 === 0) sizes.push(process.memoryUsage.rss());
      }
      console.log((sizes[2] - sizes[0]) / 2 ** 20);`,
        ENV,
        ['--expose-gc'],
      );
      // Those 2,000 Views have 62 MiB on each side, and as much is read back.
      expect(parseFloat(stdout), stderr).toBeLessThan(25);
    },
  );

  it('lists the adapters when the one that it names is missing', () => {
    const { stderr } = runScript('await G.initialize();', { ...ENV, GRANUM_ADAPTER: 'Voodoo' });
    expect(stderr).toMatch(
      /webgpu is not available: GRANUM_ADAPTER is "Voodoo".*Valid values: high-performance, low-power, part of "/,
    );
  });

  it('takes navigator.gpu where that exists, and says when it has no adapter', () => {
    const { stdout, stderr } = runScript(
      `const gpu = { requestAdapter: async (options) => (console.log(JSON.stringify(options)), null) };
      Object.defineProperty(globalThis, 'navigator', { value: { gpu } });
      await G.initialize();`,
      { GRANUM_SPACE: 'webgpu' },
    );
    expect(stdout).toMatch(/^{"powerPreference":"high-performance"}/);
    expect(stderr).toContain('The space webgpu is not available: there is no GPU');
  });
});

describe.skipIf(!HAS_GPU)('granum doctor', () => {
  it('lists the cores, the generators and the adapters, and says why there is no compiler', () => {
    const report = JSON.parse(doctor(['--json'], { ...ENV, CC: 'no-such-compiler' }).stdout);
    expect(report).toMatchObject({
      cores: expect.any(Number),
      generators: {
        js: { available: true },
        wasm: { available: true },
        native: { available: false },
        wgsl: { available: true },
      },
      compiler: { available: false, reason: expect.stringContaining('no-such-compiler') },
    });
    const adapter = report.adapters.find(({ selected }) => selected);
    expect(adapter.limits.maxBufferSize).toBeGreaterThanOrEqual(2 ** 28);
    expect(adapter.software).toBe(/swiftshader|llvmpipe/i.test(adapter.name));
    expect(doctor([]).stdout).toMatch(
      /cores +\d[^]*wasm +yes[^]*Adapter .*selected[^]*self-test +passed/,
    );
  });

  it('refuses an unknown option', () => {
    expect(doctor(['--jsno'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--jsno'),
    });
  });
});
