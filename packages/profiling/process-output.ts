// The tools' output in Node.

import { accessSync, appendFileSync, constants, mkdirSync, writeSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { uniqueSuffix, writeWhole } from './files.js';
import { describeJob } from './job.js';
import type { ToolOutput } from './tools/output.js';

/** Writes to standard error at once: at exit, a stream would drop what a pipe has no room for. */
function tell(text: string): void {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(2, bytes, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
    }
  }
}

function outputFor(tool: string, output = '.'): (text: string) => void {
  const folder = resolve(output);
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (cause) {
    throw new Error(
      `The tool ${tool} cannot write to ${folder}. Set GRANUM_TOOLS_OUTPUT to another folder.`,
      { cause },
    );
  }
  return (text) => {
    const job = describeJob();
    const path = join(
      folder,
      `granum-${tool}-${job.hostname}-${job['job-id']}-${job['mpi-rank']}-${uniqueSuffix()}.json`,
    );
    writeWhole(path, text);
    tell(`Granum ${tool}: wrote ${path}\n`);
  };
}

function appenderTo(name: string, folder = '.'): (text: string) => void {
  const file = resolve(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  appendFileSync(file, '');
  return (text) => appendFileSync(file, text);
}

/** Standard error, and files. */
export const processOutput: ToolOutput = { tell, outputFor, appenderTo, describeJob };
