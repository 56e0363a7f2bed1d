import {
  ALL,
  MDRangePolicy,
  Random,
  RangePolicy,
  TeamPolicy,
  View,
  abort,
  capture,
  fence,
  parallelFor,
  parallelReduce,
  printf,
} from 'granum';
import { expect, it, vi } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { expectNumbers, fromText, range } from '../support/oracle.js';

async function printedBy(action) {
  let text = '';
  // A page has no standard output, and its console does not tell where a text ends.
  if (!globalThis.process?.stdout) vi.stubGlobal('process', { stdout: { write() {} } });
  const write = vi.spyOn(process.stdout, 'write').mockImplementation((chunk) => !!(text += chunk));
  try {
    action();
    await fence();
  } catch (error) {
    text += error.message.split('\n')[0];
  }
  write.mockRestore();
  vi.unstubAllGlobals();
  return text;
}

onEveryBackend('a subview in a kernel', () => {
  const A = () => View.from(range(4 * 9 * 5), { shape: [4, 9, 5], layout: 'left', label: 'A' });

  it('has the elements and the geometry that it has on the host', async () => {
    const sum = (v) => {
      let total = 1000 * v.strides[0];
      for (let k = 0; k < v.length; k++) total += (k + 1) * v[k];
      return total;
    };
    const f = capture(
      () => [ALL, sum],
      (i, A) => {
        const plane = A.subview(ALL, [i, 9, 2]);
        return (
          sum(A.subview(i & 3, ALL, 2)) +
          sum(A[1].subview([1, i + 1], 4)) +
          sum(plane.subview(3, ALL, 1)) +
          plane.size +
          plane[2].subview(0).get(4)
        );
      },
    );
    const args = { A: A(), y: View.zeros([9]), f };
    parallelFor(9, (i, { A, y, f }) => void (y[i] = f(i, A)), args);
    // The host gives an axis of one element the stride of its parent.
    expect((await args.y.toArray()).slice(0, 7)).toEqual(range(7, (i) => f(i, args.A)));
  });

  it.each([
    ['A.subview(0, [2, 4], 0)[i]', 'indexes `A` out of range: the index is 2, and the extent is 2'],
    ['A.subview(0, [0, n], 0)[i]', 'indexes a subview of `A` out of range: the index is 2.'],
    ['A.subview(0, [0, 8 + i]).size', 'takes a slice of `A` that is out of range'],
  ])('is checked in %s', async (text, message) => {
    await expect(
      parallelReduce(3, fromText(`(i, sum, { A, n }) => sum + ${text}`), { A: A(), n: 2 }),
    ).rejects.toThrow(message);
  });
});

onEveryBackend('printf and abort', () => {
  it('print in the order of the iterations', async () => {
    const line = capture(
      () => [printf],
      (i, j, { x, name }) => {
        if (j < 2) printf('%s[%d][%d] = %5.2f%%\n', name, i, j, x[i] + j / 4);
      },
    );
    const policy = new MDRangePolicy([0, 0], [40, 3], { tile: [3, 1] });
    expect(
      await printedBy(() => parallelFor(policy, line, { x: View.from(range(40)), name: '%d */' })),
    ).toBe(
      range(
        80,
        (k) => `%d */[${k >> 1}][${k & 1}] = ${((k >> 1) + (k & 1) / 4).toFixed(2).padStart(5)}%\n`,
      ).join(''),
    );
  });

  it('print for each member of a team, and before an abort', async () => {
    const hello = (team, { printf, abort, last }) => {
      printf('%d.%d ', team.leagueRank, team.teamRank);
      team.barrier();
      if (team.teamRank === last) abort('the last member gives up');
      team.barrier();
    };
    const run = (league, last) =>
      printedBy(() => parallelFor('k', new TeamPolicy(league, 3), hello, { printf, abort, last }));
    expect(await run(2, -1)).toBe('0.0 0.1 0.2 1.0 1.1 1.2 ');
    expect(await run(1, 2)).toBe('0.0 0.1 0.2 "k" aborts: the last member gives up.');
  });

  it('end a launch from a helper that need not return', async () => {
    const root = capture(
      () => [abort],
      (value) => {
        if (value >= 0) return { of: Math.sqrt(value) };
        abort('a negative area');
      },
    );
    const run = (begin) =>
      parallelReduce(
        'k',
        new RangePolicy(begin, begin + 40),
        (i, sum, { root }) => sum + root(i * Math.abs(i)).of,
        { root },
      );
    expect(await run(0)).toBe(780);
    await expect(run(-1)).rejects.toThrow('"k", in root, aborts: a negative area.');
  });

  it('check the format when the kernel is compiled', () => {
    expect(() => parallelFor(1, (i, { printf }) => printf('%d %d', i), { printf })).toThrow(
      'a format that takes 2 values, and gets 1',
    );
  });
});

onEveryBackend('random numbers', () => {
  // Random123's kat_vectors for philox4x32 with 10 rounds: counter, key, output.
  it.each([
    '00000000 00000000 00000000 00000000 00000000 00000000 6627e8d5 e169c58d bc57ac4c 9b00dbd8',
    'ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff 408f276d 41c83b0e a20bc7c6 6d5451fd',
    '243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0 d16cfe09 94fdcceb 5001e420 24126ea1',
  ])('are the published ones for %s', async (text) => {
    const words = text.split(' ').map((word) => parseInt(word, 16));
    const random = new Random((BigInt(words[5]) << 32n) + BigInt(words[4]));
    const out = View.from(
      range(20, () => words.slice(0, 4)),
      { dtype: 'uint32' },
    );
    parallelFor(
      20,
      (i, { random, out }) =>
        random
          .words([out[i][0], out[i][1], out[i][2], out[i][3]])
          .forEach((word, k) => (out[i][k] = word)),
      { random, out },
    );
    expect(await out.toArray()).toEqual(range(20, () => words.slice(6)));
    expect(random.words(words.slice(0, 4))).toEqual(words.slice(6));
  });

  it('are those of plain JavaScript', async () => {
    const draw = (i, { random, out }) => {
      const stream = random.stream(i * 2 ** 30 + 1, 7);
      out[i][0] = stream.uniform();
      for (let k = 0; k <= i % 3; k++) out[i][1] = stream.integer(-5, 1000);
      out[i][2] = stream.integer();
      out[i][3] = Math.round(stream.normal(3, 2) * 1e6);
    };
    const [random, out, expected] = [new Random(42), View.zeros([300, 4]), range(300, () => [])];
    parallelFor(new RangePolicy(0, 300, { chunkSize: 32 }), draw, { random, out });
    for (let i = 0; i < 300; i++) draw(i, { random, out: expected });
    expect((await out.toArray()).map(([uniform]) => uniform)).toEqual(
      expected.map(([uniform]) => uniform),
    );
    expectNumbers([...(await out.toTypedArray())], expected.flat());
  });
});
