// Lowering for a GPU. It is apart from `lower.ts`, so that a page loads it only with that space.

import type { Translation } from './frontend/translate.js';
import { Assumptions, type Fact } from './ir/assumptions.js';
import { mapKernel, proceduresOf, type Kernel } from './ir/kernel.js';
import type { Overlap, Procedure } from './ir/nodes.js';
import { requireValid } from './ir/verify.js';
import { countChecks, runPasses, tidy, type PassRequest } from './lower.js';
import { lowerAddressesSharing } from './passes/lower-addresses.js';
import { removeDeadCode } from './passes/remove-dead-code.js';
import { guardBarriers } from './passes/teams/on-device.js';
import { findVectorLoops, vectorLoopsIn } from './passes/teams/vector-loops.js';

/** What a device's workgroups have room for. */
export interface Workgroups {
  readonly maxTeamSize: number;
  hasMemoryFor(body: Procedure): boolean;
}

/** A kernel for a device. Its `teamSize` counts the invocations of a team. */
export interface DeviceLowering {
  readonly kernel: Kernel;
  readonly facts: readonly Fact[];
  readonly checks: number;
  /** How the iterations are laid out, in words. */
  readonly schedule: string;
}

/** Lowers a translation for a device, which lays out the iterations itself. */
export function lowerForDevice(
  translation: Translation,
  request: PassRequest,
  workgroups: Workgroups,
): DeviceLowering {
  const input = { ...request, onDevice: true, assumptions: new Assumptions(request.sample) };
  const shared = runPasses(translation, input);
  let kernel = mapKernel(shared, (procedure) => tidy(lowerAddressesSharing(procedure), input));
  const checks = countChecks(kernel);
  let schedule = 'an invocation for each iteration';
  if (kernel.teamSize) {
    // Last, because `tidy` does not keep its blocks and branches. It also refuses a stray barrier.
    const inOrder = guardBarriers(kernel.body);
    const { vectorLength = 1 } = translation;
    const { body, lanes, account } = spread(shared, vectorLength, request.overlap, workgroups);
    kernel = { ...kernel, body: body ?? inOrder, teamSize: kernel.teamSize * lanes };
    const each = lanes > 1 ? `${lanes} invocations` : 'an invocation';
    schedule = [`a workgroup for each team, and ${each} for each member`, ...account].join('; ');
  }
  for (const procedure of proceduresOf(kernel)) requireValid('guard-barriers', 'body', procedure);
  return { kernel, facts: input.assumptions.facts, checks, schedule };
}

/** Gives each member as many lanes as it asks for and a workgroup holds, if a loop can use them. */
function spread(
  { body: given, teamSize: size = 1 }: Kernel,
  vectorLength: number,
  overlap: Overlap,
  { maxTeamSize, hasMemoryFor }: Workgroups,
): { body?: Procedure; lanes: number; account: string[] } {
  if (!vectorLoopsIn(given.body).length) return { lanes: 1, account: [] };
  const inOrder = (why: string): string[] => [`vector loops run in order, because ${why}`];
  if (vectorLength === 1) return { lanes: 1, account: inOrder('the vector length is 1') };
  const loops = findVectorLoops(given, overlap);
  const { count, reasons } = loops;
  const others = [...new Set(reasons)].map((why) => `a vector loop runs in order, because ${why}`);
  if (!count && !others.length) others.push('no vector loop is left, because they only count');
  if (!count) return { lanes: 1, account: others };
  let limit = `a workgroup has at most ${maxTeamSize} invocations`;
  for (let lanes = Math.min(vectorLength, Math.floor(maxTeamSize / size)); lanes > 1; lanes >>= 1) {
    const body = removeDeadCode(lowerAddressesSharing(loops.spread(size, lanes)));
    if (hasMemoryFor(body)) {
      const account = [`vector loops spread: ${count} of ${count + reasons.length}`, ...others];
      if (lanes < vectorLength) account.push(`the vector length is cut, because ${limit}`);
      return { body, lanes, account };
    }
    limit = "a workgroup's memory has no room for more lanes";
  }
  return { lanes: 1, account: inOrder(limit) };
}
