// Text for a terminal.

/** A label on one line, with its control characters spelled out. */
export const printable = (label: string): string =>
  /\p{Cc}/u.test(label)
    ? JSON.stringify(label).replace(
        /\p{Cc}/gu,
        (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
      )
    : label;

/** A longer cell, such as a C++ kernel's name, does not widen its column. */
const MAX_WIDTH = 60;

/** Rows in columns. Those that `isText` are aligned to the left. */
export function columns(
  rows: readonly (readonly string[])[],
  isText: (column: number) => boolean,
): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, k) =>
    cells.reduce((most, row) => Math.max(most, Math.min(MAX_WIDTH, row[k].length)), 0),
  );
  const align = (cell: string, k: number): string =>
    isText(k) ? cell.padEnd(widths[k]) : cell.padStart(widths[k]);
  return cells.map((row) => `${row.map(align).join('  ').trimEnd()}\n`).join('');
}

/** A number with at most six digits, or all of its whole part. */
export const shortNumber = (value: number): string =>
  String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(6)));

/** Bytes in the largest unit that fits. */
export function shortBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(bytes || 1) / 10));
  return power ? `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}iB` : `${bytes} B`;
}
