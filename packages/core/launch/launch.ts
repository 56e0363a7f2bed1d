import { Diagnostic } from '../../compiler/source.js';
import { debugMode } from '../debug-loader.js';
import { backlog, reportFailure, settle } from '../device/backlog.js';
import type { Device } from '../device/device.js';
import { compileSeconds, emit, nextEventId, tools, type OpenEvent } from '../hooks.js';
import { settings, spaceNamed } from '../runtime.js';
import type { ExecutionSpace } from '../space.js';
import { execute } from './execute.js';
import { printLog } from './log.js';
import type { Offloaded } from './offload.js';
import { offloader } from './offloader.js';
import { noteHostWrites, postpone } from './postpone.js';
import { prepare } from './prepare.js';
import type { Request } from './request.js';
import { checkResult, deliverCells, deliverValue } from './result-view.js';
import { workspace } from './workspace.js';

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
  extra?: A,
): T {
  if (busy) {
    throw new Error(
      'A launch cannot start inside another, in a workunit, a getter or a capture list. Use a loop.',
    );
  }
  busy = true;
  try {
    return action(request, extra as A);
  } catch (error) {
    throw error instanceof Diagnostic ? request.explained(error) : error;
  } finally {
    busy = false;
  }
}

/** The device that runs the launches of a space, if any does. */
export function deviceOf(space: ExecutionSpace): Device | undefined {
  return settings().debug ? undefined : space.device;
}

/** Runs a launch in its turn. Returns the value of a reduction or scan, or its promise. */
export function launch(request: Request): unknown {
  settings();
  const space = spaceNamed(request.spaceName);
  if (request.result)
    exclusively(request, ({ result, identity }) => checkResult(result!, identity));
  if (!backlog.device || settings().debug) return launchNow(request, space);
  const later = exclusively(request, () =>
    postpone(request, space.device, (turn) => launchNow(turn, space)),
  );
  if (request.pattern !== 'for') return settle(later ?? launchNow(request, space));
  return later ? void later.catch(reportFailure) : launchNow(request, space);
}

/** Runs a launch, between the tools' events. */
function launchNow(request: Request, space: ExecutionSpace): unknown {
  if (!tools.length && !space.device && !request.result) return exclusively(request, onHost, space);
  const [begin, end] = EVENTS[request.pattern];
  const event: OpenEvent = {
    id: nextEventId(),
    label: request.label,
    space: request.spaceName,
    iterations: request.domain.iterations,
    generator: undefined,
    fallback: undefined,
    schedule: undefined,
    lookUp: undefined,
    compileSeconds: 0,
    bytes: 0,
  };
  const compiledBefore = compileSeconds;
  const device = deviceOf(space);
  let value: unknown;
  let cells: Offloaded['cells'] = [];
  emit(begin, event);
  try {
    if (!device) value = exclusively(request, () => onHost(request, space, event));
    else {
      ({ value, cells } = exclusively(request, () => offloader().offload(request, device, event)));
      event.generator = device.generator;
      event.fallback = device.fallback;
    }
  } finally {
    event.compileSeconds = compileSeconds - compiledBefore;
    emit(end, event);
  }
  const { result, identity } = request;
  if (result && cells.length) deliverCells(result, identity, cells);
  else if (result) deliverValue(result, device ? identity : value);
  return value;
}

function onHost(request: Request, space: ExecutionSpace, event?: OpenEvent): unknown {
  // The function itself would not see the values that a graph keeps for it.
  if (settings().debug && !request.intercept) {
    if (event) event.generator = 'debug';
    if (debugMode.run) return debugMode.run(request);
    throw new Error(
      'Debug mode is not loaded yet. Call `await initialize({ debug: true })` first.',
    );
  }
  const prepared = prepare(request);
  if (backlog.device) noteHostWrites(prepared.specialization, prepared.operands);
  if (event) {
    const { variant, tuner } = prepared;
    const { generator } = variant.code;
    const { schedule, obstacle } = variant.accountFor(workspace().slots);
    event.generator = generator;
    event.schedule = schedule;
    event.lookUp = prepared.specialization.lookUp;
    event.bytes = prepared.specialization.bytesOf(prepared.places, event.iterations);
    event.fallback =
      prepared.fallback ?? tuner.failure ?? (generator === 'js' ? undefined : obstacle);
  }
  try {
    return execute(request, prepared, space, event);
  } finally {
    prepared.staging?.release();
    const { translation } = prepared.specialization;
    if (translation.log) printLog(translation, prepared.operands);
  }
}
