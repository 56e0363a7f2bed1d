// Where the built-in tools put what they find. The entry point wires in the platform's way.

/** The version of each file's format. */
export const FORMAT = 1;

/** The fields of Kokkos Tools' JSON that name a process. */
export type Job = Record<'job-name' | 'job-tag' | 'hostname', string> &
  Record<'job-id' | 'app-id' | 'mpi-rank' | 'component-id' | 'user-id', number>;

/** The console and the files of a platform. */
export interface ToolOutput {
  tell(text: string): void;
  /** Refuses a bad folder now, so that a run does not learn of it at its end. Returns what writes the tool's file. */
  outputFor(tool: string, folder?: string): (text: string) => void;
  /** What appends to a file, if the platform has files. */
  appenderTo?(name: string, folder?: string): (text: string) => void;
  describeJob(): Job;
}

/** That of this platform. */
export let platform: ToolOutput;

/** Wires it in. */
export function setToolOutput(output: ToolOutput): void {
  platform = output;
}
