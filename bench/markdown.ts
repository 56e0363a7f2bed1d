import { readFileSync, renameSync, writeFileSync } from 'node:fs';

/** A Markdown table. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

/** A number with about three digits. */
export const figure = (value: number): string =>
  value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0);

/** Replaces what stands between `<!-- name -->` and `<!-- end -->` in a page. */
export function replaceSection(path: string, name: string, text: string): void {
  const page = readFileSync(path, 'utf8');
  const start = page.indexOf(`<!-- ${name} -->`);
  const end = page.indexOf('<!-- end -->', start);
  if (start < 0 || end < 0) throw new Error(`${path} has no section called ${name}.`);
  writeFileSync(
    `${path}.part`,
    `${page.slice(0, start)}<!-- ${name} -->\n\n${text}\n\n${page.slice(end)}`,
  );
  renameSync(`${path}.part`, path);
}
