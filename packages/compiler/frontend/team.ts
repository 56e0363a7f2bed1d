// The `team` that a workunit gets from a TeamPolicy. The IR is that of one member, for any size.

import { isBig } from '../dtype.js';
import { SLOT } from '../ir/kernel.js';
import { FALSE, TRUE, f64, flatBuffer, zero, type Notes, type Value } from '../ir/nodes.js';
import type { Scratch, TeamShape } from '../signature.js';
import { leavesOf, shapeOf } from './accumulator.js';
import { makeAggregate } from './aggregates.js';
import { toNumber } from './coerce.js';
import {
  Cells,
  assemble,
  foldOver,
  joinTeam,
  monoidOf,
  onMember,
  teamRank,
  type Leaves,
  type Stretch,
} from './collectives.js';
import type { Context } from './context.js';
import { UNDEFINED, describe, number, optionsOf, scalar, type Item, type Memory } from './items.js';
import { elementsOf } from './members.js';
import { toElement } from './memory.js';
import type { notePart as NotePart } from './note-part.js';

/** Debug mode wires in what it needs to know of a team's calls. */
export const teamNotes: { part?: typeof NotePart } = {};

const notePart: typeof NotePart = (cx, ...call) => {
  if (cx.isDebug) teamNotes.part?.(cx, ...call);
};

const METHODS =
  'parallelFor parallelReduce parallelScan vectorFor vectorReduce vectorScan single threadSingle barrier broadcast';

/** Starts a team's work, and returns the team. */
export function openTeam(
  cx: Context,
  leagueRank: Value,
  { size, vectorLength, scratch }: TeamShape,
): Item {
  cx.team = { size, isInLoop: false };
  const views = Object.entries(scratch).map(
    ([name, spec]) => [name, scratchView(cx, name, spec)] as const,
  );
  if (views.some(([, { buffer }]) => buffer.space === 'team')) cx.b.barrier(cx.location);
  return makeAggregate(cx, false, [
    ['leagueRank', scalar(leagueRank)],
    ['leagueSize', scalar(cx.b.parameter(SLOT.end(0)))],
    ['teamRank', scalar(teamRank(cx))],
    ['teamSize', number(size)],
    ['vectorLength', number(vectorLength)],
    ['scratch', makeAggregate(cx, false, views)],
    ...METHODS.split(' ').map((name) => [name, { kind: 'builtin', name: `team.${name}` }] as const),
  ]);
}

/** A zeroed View in row-major order. */
function scratchView(cx: Context, name: string, { shape, dtype, perThread }: Scratch): Memory {
  const { b } = cx;
  const sizeOf = (extents: readonly number[]): number => extents.reduce((x, y) => x * y, 1);
  const buffer = flatBuffer(perThread ? 'private' : 'team', dtype, { length: sizeOf(shape) });
  const axes = shape.map((extent, axis) => ({
    along: 0,
    step: f64(sizeOf(shape.slice(axis + 1))),
    extent: f64(extent),
  }));
  const memory: Memory = {
    kind: 'memory',
    buffer,
    indices: [f64(0)],
    axes,
    name: `scratch.${name}`,
  };
  const all = { begin: f64(0), end: f64(buffer.length), step: f64(1) };
  const nothing = toElement(cx, memory, scalar(zero(isBig(dtype) ? 'i64' : 'f64')));
  foldOver(cx, perThread ? all : shareOf(cx, all, TRUE), [], (index) => {
    b.store(buffer, [nothing, b.convert('i32', index)]);
    return [];
  });
  return memory;
}

/** This member's part of a range: every so many indices if they `interleave`, or else one run. */
function shareOf(cx: Context, range: Stretch, interleave: Value): Stretch {
  const { b } = cx;
  const { begin, end } = range;
  const [rank, size] = [teamRank(cx), f64(cx.team!.size)];
  if (cx.team!.size === 1) return { ...range, begin: b.op('add', begin, rank) };
  const length = b.op('ceil', b.op('div', b.op('max', b.op('sub', end, begin), f64(0)), size));
  const first = b.op('add', begin, b.op('mul', rank, b.op('select', interleave, f64(1), length)));
  return {
    begin: first,
    end: b.op('select', interleave, end, b.op('min', end, b.op('add', first, length))),
    step: b.op('select', interleave, size, f64(1)),
  };
}

function rangeOf(cx: Context, item: Item): Stretch {
  const bounds = optionsOf(item).some(({ kind }) => kind === 'aggregate' || kind === 'host')
    ? elementsOf(cx, item)
    : [number(0), item];
  if (bounds.length !== 2)
    cx.fail(`has a range of ${bounds.length} numbers`, 'Give a count, or [begin, end].');
  return { begin: toNumber(cx, bounds[0]), end: toNumber(cx, bounds[1]), step: f64(1) };
}

/** A loop, reduction or scan over the team's members, or over one member's lanes. */
function nested(
  cx: Context,
  name: string,
  [given = UNDEFINED, body = UNDEFINED, reducer]: readonly Item[],
): Item {
  const team = cx.team!;
  const isShared = name.startsWith('parallel');
  if (isShared && team.isInLoop) {
    cx.fail(
      `calls team.${name} inside \`single\` or another of the team's loops`,
      `Use team.${name.replace('parallel', 'vector')} or a plain loop.`,
    );
  }
  const range = rangeOf(cx, given);
  const vector = name.slice('vector'.length).toLowerCase() as Notes['vector'];
  const part = (interleave: Value): Stretch =>
    isShared ? shareOf(cx, range, interleave) : { ...range, notes: { vector } };
  const call = (index: Value, ...carried: Item[]): Item =>
    inLoop(cx, () => cx.call(body, UNDEFINED, [scalar(index), ...carried], name));
  if (name.endsWith('For')) {
    foldOver(cx, part(TRUE), [], (index) => (notePart(cx, name), call(index), []));
    return UNDEFINED;
  }
  const monoid = monoidOf(cx, reducer);
  const { shape, identity } = monoid;
  const fold = (stretch: Stretch, from: Leaves, ...final: Value[]): Leaves =>
    foldOver(cx, stretch, from, (index, running) => {
      notePart(cx, name, running, monoid);
      return leavesOf(cx, call(index, assemble(cx, shape, running), ...final.map(scalar)), shape);
    });
  const isScan = name.endsWith('Scan');
  if (!isScan || !isShared || team.size === 1) {
    const own = isScan
      ? fold(part(FALSE), identity, TRUE)
      : fold(part(monoid.isCommutative), identity);
    return assemble(cx, shape, isShared ? joinTeam(cx, monoid, own).total : own);
  }
  const { total, before } = joinTeam(cx, monoid, fold(part(FALSE), identity, FALSE), true);
  fold(part(FALSE), before(), TRUE);
  return assemble(cx, shape, total);
}

function inLoop<T>(cx: Context, action: () => T): T {
  const team = cx.team!;
  const { isInLoop } = team;
  team.isInLoop = true;
  const result = action();
  team.isInLoop = isInLoop;
  return result;
}

function broadcast(cx: Context, [value = UNDEFINED, from = number(0)]: readonly Item[]): Item {
  const { b, location } = cx;
  if (value.kind !== 'scalar' && value.kind !== 'aggregate')
    cx.fail(
      `broadcasts ${describe(value)}`,
      'Give every member a number, or an array or record of numbers, of one shape.',
    );
  const source = toNumber(cx, from);
  const message = [
    'broadcasts from a rank that its team does not have',
    'Use one below teamSize.',
  ] as const;
  cx.check(b.op('inRange', source, f64(cx.team!.size)), source, { message });
  const shape = shapeOf(cx, value);
  const cells = new Cells(cx, shape, 1);
  const leaves = leavesOf(cx, value, shape);
  onMember(cx, source, () => cells.write(f64(0), leaves));
  b.barrier(location);
  const received = cells.read(f64(0));
  b.barrier(location);
  return assemble(cx, shape, received);
}

/** The result of `team[name](...args)`. */
export function teamMethod(cx: Context, name: string, args: readonly Item[]): Item {
  const run = (): Item => cx.call(args[0] ?? UNDEFINED, UNDEFINED, [], name);
  if (name === 'broadcast') return broadcast(cx, args);
  if (name === 'barrier') cx.b.barrier(cx.location);
  else if (name === 'threadSingle') run();
  else if (name !== 'single') return nested(cx, name, args);
  else if (cx.team!.isInLoop)
    cx.fail("calls team.single inside one of the team's loops", 'Use team.threadSingle.');
  else onMember(cx, f64(0), () => (notePart(cx, name), void inLoop(cx, run)));
  return UNDEFINED;
}
