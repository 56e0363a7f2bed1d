import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, node, project } from './support/programs.js';
import { EXHAUSTIVE, HAS_GPU } from './support/system.js';

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const examples = pages
  .filter((page) => page.endsWith('.md'))
  .flatMap((page) =>
    [...readFileSync(join(ROOT, page), 'utf8').matchAll(/```ts\n([^]*?)```/g)].map(
      ([, code], k) => [`${page.replace(/\W/g, '-')}-${k}`, code],
    ),
  );

it("the manual's links lead to files and headings, and the README lists every page", () => {
  const read = (page) => readFileSync(join(ROOT, page), 'utf8').replace(/```[^]*?```/g, '');
  const anchors = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const markdown = pages.filter((page) => page.endsWith('.md'));
  const broken = markdown.flatMap((page) =>
    [
      ...read(page)
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchors(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
  expect(markdown.slice(1).filter((page) => !read('README.md').includes(`(${page}`))).toEqual([]);
});

describe("the manual's examples", () => {
  it('compile against the built package, and print what their comments say', () => {
    const compilerOptions = {
      strict: true,
      target: 'ES2022',
      module: 'NodeNext',
      lib: ['ESNext', 'DOM'],
      types: [],
      skipLibCheck: !EXHAUSTIVE,
    };
    const folder = project({
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      ...Object.fromEntries(examples.map(([name, code]) => [`${name}.ts`, code])),
    });
    expect(examples.length).toBeGreaterThan(5);
    expect(node([join(ROOT, 'node_modules/typescript/bin/tsc')], folder).stdout).toBe('');
    // The short form runs the first pages that a user reads, each in one process.
    const runnable = examples.filter(([name]) =>
      EXHAUSTIVE
        ? HAS_GPU || !name.includes('webgpu')
        : /README|scope|kernel-language|graphs/.test(name),
    );
    const groupOf = ([name]) => (EXHAUSTIVE ? name : name.replace(/-\d+$/, ''));
    for (const group of new Set(runnable.map(groupOf))) {
      const members = runnable.filter((example) => groupOf(example) === group);
      const promised = members.flatMap(([, code]) =>
        [...code.matchAll(/console\.log\(.*\/\/ (.*)/g)].map(([, line]) => `${line}\n`),
      );
      const program = members.map(([name]) => `await import('./${name}.js');`).join('\n');
      writeFileSync(join(folder, 'main.js'), program);
      const { stdout, stderr } = node(['main.js'], folder, {
        GRANUM_ADAPTER: process.env.GRANUM_ADAPTER,
      });
      expect(stdout + stderr, group).toBe(promised.join(''));
    }
  });
});
