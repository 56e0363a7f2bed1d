// Coarse jobs for the workers: ordinary functions, which need not be in the kernel language.

import { emit, tools } from './hooks.js';
import { importTask } from './import-task.js';
import { hostDefault } from './space.js';
import { settings, spaceNamed } from './runtime.js';
import { checkOptionNames, invalid } from './validation.js';

/** Options of {@link parallelTasks}. */
export interface TaskOptions<Input, Output> {
  /** The execution space, in place of the default one. A GPU leaves the tasks to the host's. */
  readonly space?: string;
  /** The export itself, which spares the caller the import. A bundle has no module to import. */
  readonly local?: (input: Input) => Output | Promise<Output>;
}

/**
 * Calls a module's export once for each input, on the workers and the caller, and resolves to the
 * outputs in order. Of several errors, that of the first input is thrown.
 */
export async function parallelTasks<Input, Output = unknown>(
  label: string,
  module: string | URL,
  name: string,
  inputs: readonly Input[],
  options: TaskOptions<Input, Output> = {},
): Promise<Output[]> {
  checkOptionNames('parallelTasks', options, ['space', 'local']);
  const url = String(module);
  if (!URL.canParse(url))
    throw invalid(
      "A task's module",
      module,
      "a URL, such as new URL('./task.js', import.meta.url)",
    );
  if (!Array.isArray(inputs)) throw invalid('The inputs of parallelTasks', inputs, 'an array');
  const wanted = spaceNamed(options.space?.toLowerCase() ?? settings().space);
  const space = wanted.device ? spaceNamed(hostDefault.space) : wanted;
  const task = options.local ?? (await importTask(url, name));
  // The caller clones as the workers do, so that no result depends on who ran the task.
  const own = async (input: unknown): Promise<unknown> =>
    structuredClone(await task(structuredClone(input) as Input));
  const outputs = new Array<Output>(inputs.length);
  let next = 0;
  let failure: { index: number; error: unknown } | undefined;
  const drain = async (run: (input: unknown) => unknown): Promise<void> => {
    while (next < inputs.length && !failure) {
      const index = next++;
      try {
        outputs[index] = (await run(inputs[index])) as Output;
      } catch (error) {
        if (index < ((failure as { index: number } | undefined)?.index ?? Infinity))
          failure = { index, error };
      }
    }
  };
  if (tools.length) emit('markEvent', `${label}: ${inputs.length} tasks`);
  if (space.shareTasks && inputs.length > 1 && !settings().debug)
    await space.shareTasks({ url, name, count: inputs.length, own, drain });
  else await drain(own);
  if (failure) throw failure.error;
  return outputs;
}
