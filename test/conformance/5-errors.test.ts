import { KernelError, MDRangePolicy, View, fence, parallelFor, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { fromText, range } from '../support/oracle.js';

async function failureOf(...launch) {
  try {
    parallelFor(...launch);
    await fence();
  } catch (error) {
    expect(error).toBeInstanceOf(KernelError);
    return error.message;
  }
  return 'no error';
}

onEveryBackend('a kernel that goes wrong', () => {
  it.each([
    ['x[i + 1]', 40],
    ['x[i - 1]', -1],
    ['x[to[i]]', 77],
    ['x[i === 21 ? 0.5 : i]', 0.5],
    ['x[i === 3 ? NaN : i]', NaN],
    ['x[i === 9 ? i * 2 ** 32 : i]', 9 * 2 ** 32],
    ['x[40]', 40],
  ])('names the kernel, the View, the index and the extent for %s', async (element, index) => {
    const args = {
      x: View.zeros([40], { label: 'heat' }),
      y: View.zeros([40]),
      to: View.from(range(40).with(18, 77), { dtype: 'int32' }),
    };
    for (const body of [`y[i] = ${element}`, `${element} = 1`]) {
      const message = await failureOf(
        'smooth',
        40,
        fromText(`(i, { x, y, to }) => { ${body}; }`),
        args,
      );
      expect(message).toContain(
        `"smooth" indexes \`x\` (the View "heat") out of range: the index is ${index}, and the extent is 40.`,
      );
    }
  });

  it('checks each axis, and never writes beside a subview', async () => {
    const A = View.zeros([4, 30]);
    const message = await failureOf(
      new MDRangePolicy([0, 0], [4, 21]),
      (i, j, { part }) => {
        part[i][j] = 1;
      },
      { part: A.subview([0, 4], [0, 20]) },
    );
    expect(message).toContain('the index is 20, and the extent of axis 1 is 20');
    expect((await A.subview([0, 4], [20, 30]).toTypedArray()).some(Boolean)).toBe(false);
  });

  it('checks a launch that is longer than an earlier one that was proved', async () => {
    const workunit = (i, { x, stride }) => {
      x[i * stride] = 1;
    };
    const x = View.zeros([100]);
    expect(await failureOf(50, workunit, { x, stride: 2 })).toBe('no error');
    expect(await failureOf(51, workunit, { x, stride: 2 })).toContain('the index is 100');
    expect(await failureOf(2, workunit, { x, stride: 1.5 })).toContain('the index is 1.5');
  });

  it('does not report an index that a branch avoids', async () => {
    const [x, to] = [
      View.from(range(40)),
      View.from(
        range(40, (i) => (i % 2 ? -1e9 : i)),
        { dtype: 'int32' },
      ),
    ];
    expect(
      await parallelReduce(40, (i, sum, { x, to }) => (to[i] >= 0 ? sum + x[to[i]] : sum), {
        x,
        to,
      }),
    ).toBe(380);
  });

  it.each([
    ['y[i] = [1, 2, 3][i]', 'a local array out of range: the index is 3, and the extent is 3'],
    [
      'y[i] = new Float64Array(3)[i]',
      'a local array out of range: the index is 3, and the extent is 3',
    ],
    ['y[i] = (i < 2 ? { v: 1 } : null).v', 'uses null or undefined as an object'],
    ['y[i] = Number(8n / BigInt(i))', 'divides a BigInt by zero'],
    ['y[i] = Number(BigInt(i / 2))', 'makes a BigInt of a fraction'],
  ])('reports `%s`', async (body, expected) => {
    expect(
      await failureOf(4, fromText(`(i, { y }) => { ${body}; }`), { y: View.zeros([4]) }),
    ).toContain(expected);
  });

  it('reports an error from any part of a long launch, and the next launch works', async () => {
    const n = 400_000;
    const x = View.zeros([n]).fill(1);
    const workunit = (i, sum, { x, bad }) => sum + x[i === bad ? -5 : i];
    for (const bad of [0, n / 2, n - 1])
      await expect(parallelReduce(n, workunit, { x, bad })).rejects.toThrow('the index is -5');
    expect(await parallelReduce(n, workunit, { x, bad: -1 })).toBe(n);
  });

  it('refuses a disposed View', async () => {
    const x = View.zeros([4], { label: 'old' });
    const part = x.subview([0, 2]);
    x.dispose();
    expect(
      await failureOf(
        'k',
        2,
        (i, { part }) => {
          part[i] = 1;
        },
        { part },
      ),
    ).toContain('"k" uses the View "old", which was disposed of');
  });
});
