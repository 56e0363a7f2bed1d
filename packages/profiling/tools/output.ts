// Where the built-in tools put what they find.

import { accessSync, constants, mkdirSync, writeSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { uniqueSuffix, writeWhole } from '../files.js';
import { describeJob } from './job.js';

/** The version of each file's format. */
export const FORMAT = 1;

/** Writes to standard error at once: at exit, a stream would drop what a pipe has no room for. */
export function tell(text: string): void {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(2, bytes, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
    }
  }
}

/** Makes the folder now, so that a run does not learn of a bad one at its end. Returns what writes the tool's file. */
export function outputFor(tool: string, output = '.'): (text: string) => void {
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
