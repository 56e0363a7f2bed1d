import { emit, tools } from './hooks.js';
import { importTask } from './import-task.js';
import { settings } from './runtime.js';
import type { ExecutionSpace } from './space.js';

/** Runs the tasks of `parallelTasks`, which has checked its arguments. */
export async function runTasks<Input, Output>(
  label: string,
  {
    url,
    name,
    local,
  }: { url: string; name: string; local?: (input: Input) => Output | Promise<Output> },
  inputs: readonly Input[],
  space: ExecutionSpace,
): Promise<Output[]> {
  const task = local ?? (await importTask(url, name));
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
