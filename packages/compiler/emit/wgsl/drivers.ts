// The entry point of each pattern. It calls `body` with an offset from the begin of each axis.
//
// A reduction or scan runs in phases, which share one pipeline. In the first, each invocation folds
// some iterations and each workgroup joins its invocations' values. In the second, one workgroup
// joins those of all groups. A scan then runs its iterations again, each from its true start.

import { SLOT, type Kernel } from '../../ir/kernel.js';
import { header, headerInPlace, type Parameters } from './parameters.js';
import { BARRIER } from './teams.js';

/** The phases of a reduction or scan. */
export const PHASE = { fold: 0, combine: 1, final: 2 } as const;

/** A failure is a flag, a site and a double. The result of the launch follows it. */
export const STATUS_WORDS = 4;

/** The site of a number that no pair can hold. */
export const BEYOND_SITE = 2 ** 31;

/** The words of the work buffer that hold statuses and results. Partial results follow. */
export const REPORT_WORDS = 1 << 16;

/** The most workgroups of a reduction, for each invocation of one. */
export const ROWS_PER_INVOCATION = 4;

/** The most workgroups of a reduction over teams. */
export const MAX_TEAM_GROUPS = 1024;

/** The forms in which a failed check can leave its value. */
export const FAILURE_FORMS = ['i32', 'Pair', 'Double'] as const;

/**
 * A check only notes its site, and its value's form and words,
 * and the entry point converts and reports them: doing that at each check is slow to compile.
 */
export const REPORT_FAILURE = `var<private> failure: vec4u;
fn report_failure() {
  if (failure.x == 0) { return; }
  let pair = select(failure.zw, pair_of_i32(i32(failure.z)), failure.y == ${FAILURE_FORMS.indexOf('i32')});
  fail(failure.x - 1, select(double_of_pair(pair), failure.zw, failure.y == ${FAILURE_FORMS.indexOf('Double')}));
}`;

/** Reports the first failure of a launch. */
export const FAIL = `fn fail(site: u32, value: Double) {
  let at = ${headerInPlace('status')};
  if (atomicExchange(&work[at], 1) == 0) {
    atomicStore(&work[at + 1], site); atomicStore(&work[at + 2], value.x); atomicStore(&work[at + 3], value.y);
  }
}`;

/** What an entry point depends on. */
export interface Grid {
  readonly kernel: Kernel;
  readonly parameters: Parameters;
  /** The invocations of a workgroup: a power of two. */
  readonly size: number;
  /** How many of them a loop has along the fastest axis. */
  readonly width: number;
  /** The statement that ends the entry point. */
  readonly last: string;
}

const extentOf = ({ parameters }: Grid, axis: number): string =>
  `u32(${parameters.use(SLOT.tileSize(axis), 'i32')})`;

/** Declares the offsets along these axes of the iteration at a position. */
function unravel(grid: Grid, axes: readonly number[], position: string): string {
  let rest = position;
  return axes
    .toReversed()
    .map((axis) => {
      if (axis === axes[0]) return `let at${axis} = ${rest};`;
      const extent = extentOf(grid, axis);
      const text = `let above${axis} = ${rest} / ${extent}; let at${axis} = ${rest} - above${axis} * ${extent};`;
      rest = `above${axis}`;
      return text;
    })
    .join(' ');
}

const offsets = ({ kernel }: Grid): string => kernel.axes.map((_, axis) => `at${axis}`).join(', ');

function loop(grid: Grid): string {
  const { axes } = grid.kernel;
  const spread = axes.slice(-2).toReversed();
  const inside = spread.map((axis) => `(at${axis} < ${extentOf(grid, axis)})`);
  return `${spread.map((axis, k) => `let at${axis} = id.${'xy'[k]};`).join(' ')} ${unravel(grid, axes.slice(0, -2), 'id.z')}
  if (${inside.join(' & ')}) { body(${offsets(grid)}); }`;
}

/** Folds this invocation's iterations into `value`. */
function fold(grid: Grid, interleaved: boolean, more = ''): string {
  const [iterations, chunk] = [header('iterations'), header('chunk')];
  const head = interleaved
    ? `var k = invocation; k < ${iterations}; k += ${header('groups')} * ${grid.size}`
    : `var k = invocation * ${chunk}; k < min((invocation + 1) * ${chunk}, ${iterations}); k++`;
  return `for (${head}) {
      ${unravel(grid, grid.kernel.axes, 'k')}
      value = body(${offsets(grid)}, value${more});
    }`;
}

const START = (size: number): string => `let invocation = group.x * ${size} + lane;
  let combines = ${header('phase')} == ${PHASE.combine};
  var value = identity();`;

// Row 0 has the result of the earlier dispatches, and row g + 1 that of group g.
const HAS_ROW = `(row <= ${header('groups')}) & (row + ${header('continues')} > 0)`;

function reduction(grid: Grid): string {
  const { size, kernel } = grid;
  return `${START(size)}
  if (combines) {
    for (var row = lane * ${ROWS_PER_INVOCATION}; row < (lane + 1) * ${ROWS_PER_INVOCATION}; row++) {
      if (${HAS_ROW}) { value = join(value, load_row(row)); }
    }
  } else {
    ${fold(grid, kernel.accumulator!.commutative)}
  }
  values[lane] = value;
  for (var gap = 1u; gap < ${size}; gap *= 2) {
    workgroupBarrier();
    let left = 2 * gap * lane;
    if (left < ${size}) { values[left] = join(values[left], values[left + gap]); }
  }
  if (lane == 0) {
    store_row(select(group.x + 1, 0, combines), values[0]);
    if (combines) { report(values[0]); }
  }`;
}

/** After the groups' rows come their offsets, and then each invocation's offset in its group. */
function scan(grid: Grid): string {
  const { size } = grid;
  return `${START(size)}
  let is_final = ${headerInPlace('phase')} == ${PHASE.final};
  if (combines) {
    let row = lane;
    if (${HAS_ROW}) { value = load_row(row); }
  } else {
    if (is_final) { value = load_row(${size} + group.x); }
    if (is_final & (lane > 0)) { value = join(value, load_row(${2 * size} + invocation - 1)); }
    ${fold(grid, false, ', is_final')}
  }
  if (!is_final) {
    for (var gap = 1u; gap < ${size}; gap *= 2) {
      values[lane] = value;
      workgroupBarrier();
      if (lane >= gap) { value = join(values[lane - gap], value); }
      workgroupBarrier();
    }
    store_row(select(${2 * size} + invocation, ${size} + lane, combines), value);
    if (lane == ${size - 1}) {
      store_row(select(group.x + 1, 0, combines), value);
      if (combines) { report(value); }
    }
  }`;
}

/** A workgroup runs one team of a loop, or several of a reduction one after another. */
function league({ kernel }: Grid): string {
  if (!kernel.accumulator) return 'team_rank = i32(lane);\n  body(group.x);';
  const [phase, chunk, iterations] = (['phase', 'chunk', 'iterations'] as const).map(headerInPlace);
  return `team_rank = i32(lane);
  var value = identity();
  if (${phase} == ${PHASE.fold}) {
    for (var k = group.x * ${chunk}; k < min((group.x + 1) * ${chunk}, ${iterations}); k++) {
      value = body(k, value);
      ${BARRIER}
    }
    if (lane == 0) { store_row(group.x + 1, value); }
  } else if (lane == 0) {
    for (var row = 1 - ${header('continues')}; row <= ${header('groups')}; row++) { value = join(value, load_row(row)); }
    store_row(0, value);
    report(value);
  }`;
}

/** How many rows of partial results a kernel's dispatches use. */
export function partialRows({ pattern, teamSize }: Kernel, size: number): number {
  if (teamSize) return MAX_TEAM_GROUPS + 1;
  return pattern === 'scan' ? size * (size + 1) : size * ROWS_PER_INVOCATION;
}

/** The entry point, `main`. */
export function entryPoint(grid: Grid): string {
  const { kernel, size, width } = grid;
  const body = (kernel.teamSize ? league : { for: loop, reduce: reduction, scan }[kernel.pattern])(
    grid,
  );
  const [shape, inputs] =
    kernel.accumulator || kernel.teamSize
      ? [size, '@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32']
      : [`${width}, ${size / width}`, '@builtin(global_invocation_id) id: vec3u'];
  return `@compute @workgroup_size(${shape})
fn main(${inputs}) {
  read_words();
  ${body}
  ${grid.last}
}`;
}
