import * as G from 'granum';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { node, project } from '../support/programs.js';

afterEach(G.finalize);

describe('a tool', () => {
  it('hears of kernels, fences, copies, allocations and regions, in order', async () => {
    await G.initialize({ space: 'serial', codegen: 'wasm' });
    const events = [];
    const remove = G.registerTool(
      new Proxy({}, { get: (_, name) => (event) => events.push([name, structuredClone(event)]) }),
    );
    G.pushRegion('step');
    const x = G.View.zeros([4], { label: 'x' });
    G.parallelFor(
      'fill',
      4,
      (i, { x }) => {
        x[i] = i;
      },
      { x },
    );
    await G.parallelReduce(4, function total(i, sum) {
      return sum + i;
    });
    await expect(
      G.parallelScan('bad', 9, (i, sum, _, { x }) => sum + x[i], { x }),
    ).rejects.toThrow();
    G.deepCopy(x, 1);
    await G.fence();
    G.markEvent('now');
    x.dispose();
    G.popRegion();
    remove();
    G.markEvent('unheard');
    expect(events).toMatchObject([
      ['initialize', {}],
      ['pushRegion', 'step'],
      ['allocateData', { label: 'x', bytes: 32, space: 'host' }],
      ['beginParallelFor', { label: 'fill', space: 'serial' }],
      ['threadTime', { label: 'fill' }],
      ['endParallelFor', { bytes: 32, iterations: 4, id: events[3][1].id, generator: 'wasm' }],
      ['beginParallelReduce', { label: 'total' }],
      ['threadTime', {}],
      ['endParallelReduce', {}],
      ['beginParallelScan', { label: 'bad' }],
      ['endParallelScan', { schedule: expect.stringMatching(/scalar code|lanes/) }],
      ['beginDeepCopy', { destination: 'x', bytes: 32 }],
      ['endDeepCopy', {}],
      ['beginFence', {}],
      ['endFence', {}],
      ['markEvent', 'now'],
      ['deallocateData', { id: events[2][1].id }],
      ['popRegion', 'step'],
      ['finalize', undefined],
    ]);
    expect(G.popRegion).toThrow('no open region');
  });

  it('that throws is reported once, and the run goes on', async () => {
    const report = vi.spyOn(console, 'error').mockImplementation(() => {});
    G.registerTool({
      beginParallelReduce() {
        throw new Error('broken');
      },
    });
    expect([
      await G.parallelReduce(3, (i, s) => s + i),
      await G.parallelReduce(4, (i, s) => s + i),
    ]).toEqual([3, 6]);
    expect(report).toHaveBeenCalledOnce();
    report.mockRestore();
  });

  it('is loaded from the module that GRANUM_TOOLS names', () => {
    const folder = project({
      'Tool.mjs':
        'export default { beginParallelFor: ({ label }) => console.log(label), finalize: () => console.log("end") };',
      'main.mjs':
        "import * as G from 'granum'; await G.initialize(); G.parallelFor('seen', 1, () => {});",
    });
    expect(node(['main.mjs'], folder, { GRANUM_TOOLS: './Tool.mjs' }).stdout).toBe('seen\nend\n');
    expect(node(['main.mjs'], folder, { GRANUM_TOOLS: './absent.mjs' }).stderr).toContain(
      'Cannot load the tool "./absent.mjs"',
    );
  });
});
