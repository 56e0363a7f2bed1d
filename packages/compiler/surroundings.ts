// What the compiler needs from an engine that can look into a function's scope. The entry point
// wires one in, so that the compiler itself imports nothing from Node.

/** Reads the variables around the functions that have one text. */
export interface ScopeReader {
  /** The variables that the function names, as they are now. Built-in globals are not among them. */
  read(body: object): Readonly<Record<string, unknown>>;
  /** Says that a kernel uses a variable, so that `read` must keep it current. */
  use(name: string): void;
  /** The built-in globals that the function names and its scope declares anew, with spaces between them. */
  shadows(body: object): string;
  /** Why each launch of the latest function that was read needs a look-up, and how to avoid it. */
  advice(): string | undefined;
}

/** `launches` counts the launches, within each of which no variable changes. */
export const surroundings: {
  readerFor?: (text: string) => ScopeReader | undefined;
  launches: number;
} = {
  launches: 0,
};
