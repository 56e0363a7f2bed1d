// What a library may ask about the spaces.

import { emit, tools } from '../core/hooks.js';
import { settings, spaceNamed } from '../core/runtime.js';
import { hostDefault, spaceFactories } from '../core/space.js';
import { checkOptionNames, invalid, oneOf } from '../core/validation.js';

/** An execution space. */
export interface SpaceDescription {
  readonly name: string;
  /** The threads of a host space; 1 for a device. */
  readonly concurrency: number;
  /** Whether its launches run on a GPU, which those of the debug mode never do. */
  readonly isDevice: boolean;
}

/** The space of this name, or the default one. */
export function describeSpace(name: string = settings().space): SpaceDescription {
  const known = oneOf('The space', name, [...spaceFactories.keys()]);
  const { concurrency, device } = spaceNamed(known);
  return { name: known, concurrency, isDevice: !!device && !settings().debug };
}

/** What {@link chooseSpace} weighs. */
export interface SpaceChoice {
  /** The amount of work, in any unit. */
  readonly size: number;
  /** The amount from which a GPU pays for the moves to it. */
  readonly crossover: number;
  /** The space that the library's caller named, if any. */
  readonly space?: string;
}

async function decide({ size, crossover, space }: SpaceChoice): Promise<[string, string]> {
  const { isSpaceNamed, adapter } = settings();
  if (space !== undefined || isSpaceNamed) return [describeSpace(space).name, 'it was named'];
  if (size < crossover) return [hostDefault.space, `it is below the crossover of ${crossover}`];
  const { hasHardware } = await import('../webgpu/adapter.js');
  if (!(await hasHardware(adapter))) return [hostDefault.space, 'there is no hardware GPU'];
  return ['webgpu', `it reaches the crossover of ${crossover}`];
}

/**
 * The space for some work: the one that was named, or else a GPU if the work is large and the
 * adapter is no software one, or else the host. Tools get the choice and its reason as a mark.
 */
export async function chooseSpace(label: string, choice: SpaceChoice): Promise<string> {
  checkOptionNames('chooseSpace', choice, ['size', 'crossover', 'space']);
  for (const key of ['size', 'crossover'] as const)
    if (!(choice[key] >= 0)) throw invalid(`chooseSpace's ${key}`, choice[key], 'a number from 0');
  const [space, reason] = await decide(choice);
  if (tools.length)
    emit('markEvent', `${label} of size ${choice.size} runs on ${space}: ${reason}`);
  return space;
}
