// Debug mode. It calls the function itself, and then rehearses its translation for what a call
// cannot show. A page loads this folder only when it asks for the mode.

import { CheckFailure } from '../../compiler/executable.js';
import { notePart } from '../../compiler/frontend/note-part.js';
import { teamNotes } from '../../compiler/frontend/team.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import { hasBarrier } from '../../compiler/ir/walk.js';
import { diagnose } from '../launch/outcome.js';
import type { Request } from '../launch/request.js';
import { spaceNamed } from '../runtime.js';
import { View } from '../view/view.js';
import { CapturedArrays, exposedOperands } from './captured-arrays.js';
import { executeDirectly } from './direct.js';
import { precisionCheck } from './precision.js';
import { ReducerLaw, roundingNodes } from './reducer-law.js';
import { Rehearsal, scriptOf, type Script } from './rehearsal.js';
import { capturedArrays, freeLog, subjectOf, type Subject } from './subject.js';
import type { UnseenWrites } from './team.js';
import { checkTeamVariables } from './team-variables.js';

teamNotes.part = notePart;

const scripts = new WeakMap<Translation, Script>();

/** Runs a launch in debug mode. Returns the value of a reduction or scan. */
export function runInDebugMode(request: Request): unknown {
  const subject = subjectOf(request);
  if (!subject) return executeDirectly(request);
  const { checks, unseen } = prepareChecks(subject);
  // First, so that breakpoints and output come before an error, or a loop that never ends.
  const value = executeDirectly(request, unseen);
  for (const check of checks) perform(subject, check);
  return value;
}

interface Checks {
  readonly checks: readonly (() => void)[];
  readonly unseen?: UnseenWrites;
}

function prepareChecks(subject: Subject): Checks {
  const { request, translation, operands, float32 } = subject;
  try {
    // The function itself says what to do about a View whose elements are on a GPU.
    if (operands.some((operand) => operand instanceof View && operand.isBehind))
      return { checks: [] };
    const { check, arrays } = orderCheck(subject);
    const isReplayed =
      (request.team?.size ?? 1) > 1 && translation.kernel.body.body.some(hasBarrier);
    // Then the call itself must know which elements each team writes.
    const comesFirst = arrays && isReplayed;
    if (comesFirst) perform(subject, check!);
    const checks = [
      () => checkTeamVariables(subject),
      !comesFirst && check,
      float32 && precisionCheck(subject, 'float32'),
      spaceNamed(request.spaceName).device && precisionCheck(subject, 'pairs'),
    ].filter((next) => !!next);
    return { checks, unseen: (team) => (comesFirst ? arrays.changedBy(team) : undefined) };
  } finally {
    freeLog(subject);
  }
}

/** Prepares the check for what depends on the order of the iterations, if anything can. */
function orderCheck(subject: Subject): { check?: () => void; arrays?: CapturedArrays } {
  const { translation } = subject;
  const { kernel, parts } = translation;
  const folds = kernel.accumulator || [...parts.values()].some(({ fold }) => fold);
  if (!folds && !capturedArrays(subject).length) return {};
  const script =
    scripts.get(translation) ??
    scriptOf(kernel, { watched: roundingNodes(translation), parts, isTranslation: true });
  scripts.set(translation, script);
  const rehearsal = new Rehearsal(subject, script);
  const exposed = exposedOperands(subject);
  const arrays = exposed.size ? new CapturedArrays(rehearsal, exposed) : undefined;
  const law = new ReducerLaw(rehearsal);
  const check = (): void => {
    rehearsal.run(arrays ? [arrays, law] : [law]);
    law.conclude();
  };
  return { check, arrays };
}

/** The function itself reads `undefined` beyond a captured array, where compiled code fails. */
function perform({ translation, operands, slots }: Subject, check: () => void): void {
  try {
    check();
  } catch (error) {
    throw error instanceof CheckFailure ? diagnose(error, translation, operands, slots) : error;
  }
}
