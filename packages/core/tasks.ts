// Coarse jobs for the workers: ordinary functions, which need not be in the kernel language.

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
  // The inputs are taken before the wait, as the caller may change its array.
  const taken = [...(inputs as readonly Input[])];
  const { runTasks } = await import('./run-tasks.js');
  return runTasks(label, { url, name, local: options.local }, taken, space);
}
