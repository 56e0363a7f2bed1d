// Where the built-in tools put what they find.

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

/** That of this platform. Unless Node wires in its own, it is a page's, where a tool's file becomes a link in the console. */
export let platform: ToolOutput = {
  tell: (text) => console.log(text.trimEnd()),
  outputFor: (tool) => (text) => {
    const url = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
    console.log(`Granum ${tool}: wrote ${url}`);
  },
  describeJob: () => ({
    'job-id': 1,
    'job-name': globalThis.location?.pathname ?? '',
    'job-tag': '',
    'app-id': 0,
    'mpi-rank': 0,
    'component-id': 0,
    hostname: globalThis.location?.hostname ?? '',
    'user-id': 0,
  }),
};

/** Wires it in. */
export function setToolOutput(output: ToolOutput): void {
  platform = output;
}
