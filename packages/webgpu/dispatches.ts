// Cuts a domain into boxes that one dispatch can cover.

import { MAX_TEAM_GROUPS, PHASE, ROWS_PER_INVOCATION } from '../compiler/emit/wgsl/drivers.js';
import type { Header } from '../compiler/emit/wgsl/parameters.js';
import type { Kernel } from '../compiler/ir/kernel.js';
import { Diagnostic } from '../compiler/source.js';
import type { Domain } from '../core/policy.js';

/** A part of a domain, by axis. */
export interface Box {
  readonly begin: readonly number[];
  readonly extent: readonly number[];
}

/** One dispatch. */
export interface Dispatch {
  readonly box: Box;
  readonly header: Header;
  readonly groups: readonly [number, number, number];
}

/** A shader counts the iterations of a reduction in 32 bits. */
const MAX_FOLDED = 2 ** 30;
/** An invocation folds at least this many iterations, which makes up for the barriers after them. */
const MIN_CHUNK = 32;
/** With several axes, a workgroup covers a patch, whose rows share what they read. Few widths make few shaders. */
const PATCH_WIDTHS = [1, 8, 64];
/** What every device has: workgroups along an axis, and invocations in one. */
const [MIN_GROUPS, MIN_INVOCATIONS] = [65_535, 128];
/** No device would get through more. */
const MAX_BOXES = 1 << 16;

const product = (values: readonly number[]): number => values.reduce((a, b) => a * b, 1);

/** How many of a loop's `size` invocations in a workgroup lie along the fastest axis. */
export function widthFor({ begin, end, axes }: Domain, size: number): number {
  const [columns, rows] = axes.toReversed().map((axis) => end[axis] - begin[axis]);
  if (axes.length === 1 || (rows === 1 && columns > 64)) return size;
  return Math.min(size, PATCH_WIDTHS.findLast((width) => width <= 4 * columns) ?? 1);
}

/** Whether every device covers a domain with one box, so that each dispatch has the domain's bounds. */
export function fitsOneBox(
  { begin, end, axes, iterations }: Domain,
  { teamSize }: Kernel,
): boolean {
  const extents = axes.map((axis) => end[axis] - begin[axis]);
  if (axes.length === 1) return iterations <= MIN_GROUPS * (teamSize ? 1 : MIN_INVOCATIONS);
  const counts = [...extents.slice(-2), product(extents.slice(0, -2))];
  return iterations <= MAX_FOLDED && counts.every((count) => count <= MIN_GROUPS);
}

/** The boxes, in the order of the iterations, with at most `sizes[axis]` on each axis. */
function boxesOf({ begin, end, axes, iterations }: Domain, sizes: readonly number[]): Box[] {
  if (product(axes.map((axis) => Math.ceil((end[axis] - begin[axis]) / sizes[axis]))) > MAX_BOXES)
    throw new Diagnostic(
      `has ${iterations} iterations, too many for one launch`,
      'Split its range.',
    );
  let boxes: Box[] = [{ begin, extent: sizes }];
  for (const axis of axes) {
    const parts: Box[] = [];
    for (const box of boxes) {
      for (let at = begin[axis]; at < end[axis]; at += sizes[axis]) {
        const extent = box.extent.with(axis, Math.min(sizes[axis], end[axis] - at));
        parts.push({ begin: box.begin.with(axis, at), extent });
      }
    }
    boxes = parts;
  }
  return boxes;
}

/** Sets the sizes of these axes, so that their product is at most `room` and a box has whole rows. */
function fill(
  sizes: number[],
  extents: readonly number[],
  axes: readonly number[],
  room: number,
): void {
  for (const axis of axes.toReversed()) {
    sizes[axis] = Math.min(extents[axis], room);
    room = Math.floor(room / sizes[axis]);
  }
}

function ofLoop(
  domain: Domain,
  extents: readonly number[],
  size: number,
  maxGroups: number,
): Dispatch[] {
  const [fast, slow] = domain.axes.toReversed();
  const others = domain.axes.slice(0, -2);
  const rows = slow === undefined ? 1 : extents[slow];
  const width = widthFor(domain, size);
  const height = size / width;
  const sizes: number[] = [];
  sizes[fast] = Math.min(extents[fast], maxGroups * width, MAX_FOLDED);
  if (slow !== undefined) sizes[slow] = Math.min(rows, maxGroups * height, MAX_FOLDED);
  fill(sizes, extents, others, maxGroups);
  return boxesOf(domain, sizes).map((box) => {
    const { extent } = box;
    const down = slow === undefined ? 1 : Math.ceil(extent[slow] / height);
    const deep = product(others.map((axis) => extent[axis]));
    return { box, header: {}, groups: [Math.ceil(extent[fast] / width), down, deep] };
  });
}

function ofFold(
  domain: Domain,
  extents: readonly number[],
  size: number,
  { pattern, teamSize }: Kernel,
): Dispatch[] {
  const isScan = pattern === 'scan';
  const sizes: number[] = [];
  fill(sizes, extents, domain.axes, MAX_FOLDED);
  // One workgroup joins the groups' results, and that of the earlier boxes.
  const maxGroups = teamSize ? MAX_TEAM_GROUPS : (isScan ? size : size * ROWS_PER_INVOCATION) - 1;
  return boxesOf(domain, sizes).flatMap((box, k) => {
    const iterations = product(box.extent);
    const groups = Math.min(
      maxGroups,
      teamSize ? iterations : Math.ceil(iterations / (size * MIN_CHUNK)),
    );
    const shared = {
      iterations,
      groups,
      chunk: Math.ceil(iterations / (groups * size)),
      continues: k && 1,
    };
    return [PHASE.fold, PHASE.combine, ...(isScan ? [PHASE.final] : [])].map((phase): Dispatch => ({
      box,
      header: { ...shared, phase },
      groups: [phase === PHASE.combine ? 1 : groups, 1, 1],
    }));
  });
}

/** The dispatches of a domain that is not empty, for workgroups of so many invocations. */
export function planDispatches(
  domain: Domain,
  kernel: Kernel,
  invocations: number,
  maxGroups: number,
): Dispatch[] {
  const extents = domain.end.map((end, axis) => end - domain.begin[axis]);
  // A team's workgroup runs one iteration at a time.
  const size = kernel.teamSize ? 1 : invocations;
  return kernel.pattern === 'for'
    ? ofLoop(domain, extents, size, maxGroups)
    : ofFold(domain, extents, size, kernel);
}
