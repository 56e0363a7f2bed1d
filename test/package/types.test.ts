import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT, node } from '../support/programs.js';

it('infers the types inside workunits, and refuses wrong ranks and missing arguments', () => {
  const { stdout, status } = node(['node_modules/typescript/bin/tsc', '-p', 'test/package'], ROOT);
  expect([stdout, status]).toEqual(['', 0]);
});

it('words the error of a forgotten return, and of nothing else', () => {
  const file = join(ROOT, 'test/package/forgetful.ts');
  const text = `import { Max, capture, parallelReduce, parallelScan } from 'granum';
    parallelReduce(4, (i, sum) => { sum += i; });
    parallelReduce('top', 4, (i, top, { a }) => { if (i) return Math.max(top, a); }, { a: 1 }, Max);
    parallelScan(4, capture(() => [], (i, sum) => { sum += i; }));
    parallelReduce(4, (i, sum) => String(sum + i));`;
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2022.d.ts'] };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (name === file ? text : ts.sys.readFile(name));
  const program = ts.createProgram([file], options, host);
  const reminds = program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))
    .map((message) => message.includes('Is a `return` missing?'));
  expect(reminds).toEqual([true, true, true, false]);
});
