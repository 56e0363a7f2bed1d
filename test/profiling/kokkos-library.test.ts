import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, runScript, scratchFolder } from '../support/programs.js';
import { EXHAUSTIVE, available, isInstalled } from '../support/system.js';

const SOURCES = join(ROOT, 'test/profiling/kokkos');
const HAS_KOKKOS = available(
  'g++ and libtrilinos-kokkos-dev',
  isInstalled('g++') && existsSync('/usr/include/trilinos/Kokkos_Core.hpp'),
);

const PROGRAM = `G.pushRegion('stép');
const [x, y] = ['x', 'y'].map((label) => G.View.zeros([100], { label }));
G.parallelFor('fill', 100, (i, { x }) => { x[i] = i; }, { x });
await G.parallelReduce('total', 100, (i, s, { x }) => s + x[i], { x });
await G.parallelScan('prefix', 100, (i, s, _, { x }) => s + x[i], { x });
G.deepCopy(y, x);
G.markEvent('copied');
y.dispose();
x.dispose();
G.popRegion();`;

describe('a native Kokkos tool', () => {
  it.skipIf(!HAS_KOKKOS || !EXHAUSTIVE)(
    "sees the same events from Debian's Kokkos and from Granum",
    () => {
      const [tool, program] = ['tool.so', 'program'].map((name) => join(scratchFolder(), name));
      execFileSync('gcc', ['-shared', '-fPIC', join(SOURCES, 'tool.c'), '-o', tool]);
      execFileSync('g++', [
        '-std=c++17',
        '-w',
        join(SOURCES, 'program.cpp'),
        '-I/usr/include/trilinos',
        '-ltrilinos_kokkoscore',
        '-ldl',
        '-o',
        program,
      ]);
      const expected = execFileSync(program, {
        env: { KOKKOS_PROFILE_LIBRARY: tool },
        encoding: 'utf8',
      }).replace(/^KokkosP: .*\n/gm, '');
      expect(expected.split('\n').length).toBeGreaterThan(16);
      for (const env of [
        { KOKKOS_TOOLS_LIBS: `${tool};another.so` },
        { KOKKOS_PROFILE_LIBRARY: tool },
      ]) {
        const { stdout, stderr } = runScript(PROGRAM, { GRANUM_SPACE: 'serial', ...env });
        expect(stdout + stderr).toBe(expected);
      }
    },
  );

  it('that cannot be loaded is an error that names it', () => {
    expect(runScript(PROGRAM, { KOKKOS_TOOLS_LIBS: '/no/tool.so' }).stderr).toContain(
      'Cannot load the Kokkos tool "/no/tool.so"',
    );
  });
});
