// Work that runs programs is written once, as steps, for a caller that waits and one that does not.
// A command is a list of words and never meets a shell.

import { execFile, execFileSync } from 'node:child_process';

/** A program with its arguments, and its standard input. */
export interface Command {
  readonly words: readonly string[];
  readonly input: string;
}

/** Yields commands and gets their output. One that fails is thrown into it. */
export type Steps<T> = Generator<Command, T, string>;

const OPTIONS = {
  encoding: 'utf8',
  timeout: 120_000,
  killSignal: 'SIGKILL',
  maxBuffer: 16 << 20,
} as const;

/** Why a command failed, on one line. */
function failureOf({ words: [program] }: Command, error: unknown, stderr = ''): Error {
  const { code, signal } = error as { code?: unknown; signal?: string };
  if (code === 'ENOENT') {
    return new Error(
      `there is no C compiler called \`${program}\`; install gcc or clang, or set CC`,
    );
  }
  const lines = stderr.split('\n').filter((line) => line.trim());
  const reason = lines.find((line) => /error/i.test(line)) ?? lines[0] ?? signal ?? code;
  return new Error(
    `the C compiler \`${program}\` failed: ${String(reason ?? 'no message').slice(0, 300)}`,
  );
}

/** Runs the steps, and blocks meanwhile. */
export function runBlocking<T>(steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) {
    const command = step.value;
    const [program, ...args] = command.words;
    let output: string;
    try {
      output = execFileSync(program, args, { ...OPTIONS, input: command.input, stdio: 'pipe' });
    } catch (error) {
      step = steps.throw(failureOf(command, error, (error as { stderr?: string }).stderr ?? ''));
      continue;
    }
    step = steps.next(output);
  }
  return step.value;
}

/** Runs the steps in the event loop. */
export async function runAsync<T>(steps: Steps<T>): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    const command = step.value;
    const [program, ...args] = command.words;
    step = await new Promise<string>((resolve, reject) => {
      const { stdin } = execFile(program, args, OPTIONS, (error, stdout, stderr) =>
        error ? reject(failureOf(command, error, stderr)) : resolve(stdout),
      );
      // A program that does not read its input fails by its exit code.
      stdin?.on('error', () => undefined).end(command.input);
    }).then(
      (output) => steps.next(output),
      (error: unknown) => steps.throw(error),
    );
  }
  return step.value;
}
