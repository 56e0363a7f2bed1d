// Pages that need nothing but themselves.

import { shortNumber } from '../text.js';
import { kernelStats } from './analyses.js';
import type { Profiles } from './read.js';
import type { Cell, Table } from './table.js';

const MAX_BARS = 15;
const MAX_JOBS = 12;

const escape = (cell: Cell): string =>
  String(cell ?? '').replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

function duration(seconds: number): string {
  const [scale, unit] =
    seconds >= 1 || !seconds ? [1, 's'] : seconds >= 1e-3 ? [1e3, 'ms'] : [1e6, 'µs'];
  return `${Number((seconds * scale).toPrecision(3))} ${unit}`;
}

interface Bar {
  readonly name: Cell;
  /** Seconds in the main colour, and seconds in the other after them. */
  readonly parts: readonly [number, number?];
  readonly range?: readonly [number, number];
  readonly note: string;
}

function chart(title: string, legend: string, all: readonly Bar[]): string {
  const bars = all.slice(0, MAX_BARS);
  const longest =
    Math.max(
      ...bars.map(({ parts: [main, other = 0], range }) => Math.max(main + other, range?.[1] ?? 0)),
    ) || 1;
  const share = (seconds: number): string => `${((100 * seconds) / longest).toFixed(2)}%`;
  const rows = bars.map(({ name, parts: [main, other], range, note }) => {
    const shapes = [
      `<rect class="main" width="${share(main)}" y="2" height="14"/>`,
      other
        ? `<rect class="other" x="${share(main)}" width="${share(other)}" y="2" height="14"/>`
        : '',
      range && range[0] < range[1]
        ? `<line x1="${share(range[0])}" x2="${share(range[1])}" y1="9" y2="9"/>`
        : '',
    ];
    return `<span title="${escape(name)}">${escape(name)}</span><svg height="18" role="img" aria-label="${escape(note)}">${shapes.join('')}</svg><span>${escape(note)}</span>`;
  });
  const more =
    all.length > bars.length ? ` The first ${bars.length} of ${all.length} are drawn.` : '';
  return `<h2>${escape(title)}</h2><p>${legend}${more}</p><div class="chart">${rows.join('\n')}</div>`;
}

function tableOf(title: string, { columns, rows }: Table): string {
  const cell = (value: Cell): string =>
    typeof value === 'number'
      ? `<td class="number" data-value="${value}">${shortNumber(value)}</td>`
      : `<td>${escape(value)}</td>`;
  const head = columns.map(
    (name) =>
      `<th${rows.some((row) => typeof row[name] === 'number') ? ' class="number"' : ''}><button>${escape(name)}</button></th>`,
  );
  const body = rows.map((row) => `<tr>${columns.map((name) => cell(row[name])).join('')}</tr>`);
  return `<h2>${escape(title)}</h2><div class="scroll"><table><thead><tr>${head.join('')}</tr></thead><tbody>${body.join('\n')}</tbody></table></div>`;
}

const STYLE = `
:root { color-scheme: light dark; font: 14px/1.4 system-ui, sans-serif; }
body { max-width: 76rem; margin: 1.5rem auto; padding: 0 1rem; }
h2 { margin: 1.6rem 0 0.2rem; font-size: 1.1rem; }
p { margin: 0 0 0.6rem; opacity: 0.75; }
.chart { display: grid; grid-template-columns: 15rem 1fr 21rem; gap: 2px 0.8rem; align-items: center; }
.chart span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
svg { width: 100%; } .main { fill: #4c8fd0; } .other { fill: #e0913c; }
line { stroke: currentColor; stroke-width: 2; }
input { margin-top: 1.6rem; font: inherit; }
.scroll { overflow-x: auto; } table { border-collapse: collapse; }
td, th { padding: 2px 8px; text-align: left; border-bottom: 1px solid #8884; max-width: 28rem; overflow-wrap: break-word; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
button { all: unset; cursor: pointer; }`;

// The address after # is the filter, so that a link can carry it.
const SCRIPT = `
const filter = document.querySelector('input');
filter.value = decodeURIComponent(location.hash.slice(1));
(filter.oninput = () => {
  for (const row of document.querySelectorAll('tbody tr')) row.hidden = !row.textContent.includes(filter.value);
})();
for (const head of document.querySelectorAll('th')) head.onclick = () => {
  const body = head.closest('table').tBodies[0];
  const sign = head.ariaSort === 'descending' ? 1 : -1;
  for (const other of head.parentNode.children) other.ariaSort = null;
  head.ariaSort = sign > 0 ? 'ascending' : 'descending';
  const key = (row) => { const cell = row.cells[head.cellIndex]; return cell.dataset.value ? Number(cell.dataset.value) : cell.textContent; };
  for (const row of [...body.rows].sort((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b))))) body.append(row);
};`;

function page(title: string, charts: readonly string[], tables: readonly string[]): string {
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${charts.join('\n')}
<input type="search" placeholder="Filter the tables" aria-label="Filter the tables">
${tables.join('\n')}
<script>${SCRIPT}</script>
</html>
`;
}

/** A page with charts of where the time went. A `query`'s result comes first among its tables. */
export function htmlReport({ app, kernel }: Profiles, query?: Table): string {
  const stats = kernelStats(kernel);
  const processes = app.orderBy('job_id', 'mpi_rank').rows.map((row): Bar => {
    const [inside, outside] = [
      Number(row.total_kernel_times),
      Math.max(0, Number(row.total_non_kernel_times)),
    ];
    return {
      name: `job ${row.job_id}, rank ${row.mpi_rank}`,
      parts: [inside, outside],
      note: `${duration(inside)} of ${duration(inside + outside)}`,
    };
  });
  const jobs = stats
    .groups('job_id')
    .slice(-MAX_JOBS)
    .map(({ rows }) =>
      chart(
        `Kernels of job ${rows[0].job_id}`,
        'A bar is the mean over the ranks, and a line goes from the fastest to the slowest.',
        rows.map(
          ({
            kernel_name: name,
            ranks,
            mean_time: mean,
            min_time: min,
            max_time: max,
            max_rank: slowest,
          }) => ({
            name,
            parts: [Number(mean)],
            range: [Number(min), Number(max)],
            note:
              duration(Number(mean)) +
              (Number(ranks) > 1 ? `; slowest: rank ${slowest}, ${duration(Number(max))}` : ''),
          }),
        ),
      ),
    );
  const launches = kernel.select(
    'job_id',
    'mpi_rank',
    ...kernel.columns.slice(kernel.columns.indexOf('kernel_name'), -1),
  );
  return page(
    'Granum profile',
    [chart('Processes', 'Blue is time in kernels, and orange all other time.', processes), ...jobs],
    [
      query ? tableOf('Query', query) : '',
      tableOf('Kernels over the ranks', stats),
      tableOf('kokkos_kernel', launches),
      tableOf('kokkos_app', app),
    ],
  );
}

/** A page for the result of `diffProfiles`. */
export function htmlDiff(diff: Table): string {
  const bars = diff.rows.slice(0, -1).map(({ kernel_name: name, before, after, verdict }): Bar => {
    const [was, is] = [Number(before), Number(after)];
    return {
      name,
      parts: [Math.min(was, is), Math.max(0, is - was)],
      range: [Math.min(was, is), was],
      note: `${duration(was)} → ${duration(is)}, ${verdict}`,
    };
  });
  return page(
    'Granum profile diff',
    [chart('Kernels', 'Orange is time that was added, and a line time that was saved.', bars)],
    [tableOf('Changes', diff)],
  );
}
