import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { ROOT } from './support/programs.js';

/** What each package may import, beside itself. */
const BELOW = {
  compiler: ['acorn'],
  core: ['compiler'],
  algorithms: ['core', 'compiler'],
  serial: ['core'],
  scopes: ['core', 'compiler', 'acorn', 'node'],
  native: ['core', 'compiler', 'node'],
  threads: ['core', 'compiler', 'native', 'piscina', 'node'],
  profiling: ['core', 'native', 'node'],
  webgpu: ['core', 'compiler', 'native', 'node'],
  mpi: ['core', 'compiler', 'native', 'node'],
  plugin: [
    'compiler',
    'node',
    'acorn',
    'acorn-jsx',
    'magic-string',
    '@jridgewell',
    'picomatch',
    'unplugin',
    'esbuild',
    'vite',
    'webpack',
  ],
  granum: [
    'plugin',
    'granum',
    'mpi',
    'compiler',
    'core',
    'algorithms',
    'native',
    'scopes',
    'serial',
    'threads',
    'webgpu',
    'profiling',
  ],
};

const files = ['packages', 'kernels', 'examples'].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name)),
);

const imports = new Map(
  files.map((file) => [
    file,
    ts
      .preProcessFile(readFileSync(join(ROOT, file), 'utf8'))
      .importedFiles.map(({ fileName }) =>
        fileName.startsWith('.')
          ? relative(ROOT, join(ROOT, dirname(file), fileName)).replace(/\.js$/, '.ts')
          : fileName,
      ),
  ]),
);

describe('imports', () => {
  it('point downward, and kernel libraries and examples use the public API alone', () => {
    const upward = [...imports].flatMap(([file, targets]) => {
      const [top, own] = file.split(sep);
      const isAllowed = (target) => {
        const [first, second] = target.split(/[\\/:]/);
        if (first === top && second === own) return true;
        if (top !== 'packages') return !['packages', 'kernels'].includes(first);
        return BELOW[own].includes(first === 'packages' ? second : first);
      };
      return targets.filter((target) => !isAllowed(target)).map((target) => `${file} → ${target}`);
    });
    expect(files.length).toBeGreaterThan(50);
    expect(upward).toEqual([]);
  });

  it('have no cycles', () => {
    const done = new Set();
    const visit = (file, path) => {
      expect(path).not.toContain(file);
      if (!done.has(file))
        for (const target of imports.get(file) ?? []) visit(target, [...path, file]);
      done.add(file);
    };
    for (const file of files) visit(file, []);
  });
});
