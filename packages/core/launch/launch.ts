import { Diagnostic } from '../../compiler/source.js';
import { emit, nextEventId, tools, type KernelEvent } from '../hooks.js';
import { settings, spaceNamed } from '../runtime.js';
import { show } from '../validation.js';
import { copyElements, readData } from '../view/elements.js';
import { stridesFor } from '../view/geometry.js';
import type { View } from '../view/view.js';
import { executeDirectly } from './debug.js';
import { execute } from './execute.js';
import { prepare } from './prepare.js';
import type { Request } from './request.js';

type OpenEvent = { -readonly [K in keyof KernelEvent]: KernelEvent[K] };

const EVENTS = {
  for: ['beginParallelFor', 'endParallelFor'],
  reduce: ['beginParallelReduce', 'endParallelReduce'],
  scan: ['beginParallelScan', 'endParallelScan'],
} as const;

let busy = false;

/** Runs `action` as the one user of the workspace, and gives its errors the launch's label. */
export function exclusively<A, T>(
  request: Request,
  action: (request: Request, extra: A) => T,
  extra: A,
): T {
  if (busy) {
    throw new Error(
      'A launch cannot start inside another, in a workunit, a getter or a capture list. Use a loop.',
    );
  }
  busy = true;
  try {
    return action(request, extra);
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    const { stage } = error;
    throw error.inKernel(
      stage === undefined ? request.label : (request.earlier[stage] ?? request).ownLabel,
    );
  } finally {
    busy = false;
  }
}

/** The name of the space that a launch runs on. */
export function spaceNameOf({ domain }: Request): string {
  return domain.space ?? settings().space;
}

/** Runs a launch, between the tools' events. Returns the value of a reduction or scan. */
export function launch(request: Request): unknown {
  settings();
  if (!tools.length) return exclusively(request, run, undefined);
  const [begin, end] = EVENTS[request.pattern];
  const event: OpenEvent = { id: nextEventId(), label: request.label, space: spaceNameOf(request) };
  emit(begin, event);
  try {
    return exclusively(request, run, event);
  } finally {
    emit(end, event);
  }
}

function run(request: Request, event?: OpenEvent): unknown {
  const space = spaceNamed(spaceNameOf(request));
  if (request.result) checkResult(request.result, leavesOf(request.identity).length);
  let value: unknown;
  if (settings().debug) {
    if (event) event.generator = 'debug';
    value = executeDirectly(request);
  } else {
    const prepared = prepare(request);
    if (event) {
      const { code, lowering } = prepared.variant;
      event.generator = code.generator;
      event.fallback =
        prepared.fallback ??
        prepared.promotion?.failure ??
        (code.generator === 'js' ? undefined : lowering.obstacle);
    }
    try {
      value = execute(request, prepared, space);
    } finally {
      prepared.staging?.release();
    }
  }
  if (request.result) {
    const { dtype, shape, elements } = request.result;
    copyElements(elements, {
      ...readData(leavesOf(value), dtype),
      shape,
      strides: stridesFor(shape, 'right'),
    });
  }
  return value;
}

function leavesOf(value: unknown): unknown[] {
  return typeof value === 'object' && value ? Object.values(value).flatMap(leavesOf) : [value];
}

function checkResult(result: View, leaves: number): void {
  if (result.disposed)
    throw new Diagnostic(
      `has its result in ${result.name}, which was disposed of`,
      'Dispose of it after its last use.',
    );
  if (result.size === leaves) return;
  throw new Diagnostic(
    `has a result of ${leaves} value${leaves === 1 ? '' : 's'}, but a View of shape ${show(result.shape)} for it`,
    'Give the View one element for each value.',
  );
}
