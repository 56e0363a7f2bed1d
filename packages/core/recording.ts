// While `graph` records, launches and copies are noted here and do not run.

/** Takes what a graph's function launches. `L` is a launch. */
export interface Recorder<L> {
  /** The promise is that of the launch's value in the first submission. */
  launch(request: L): Promise<unknown> | undefined;
  /** Anything else that must keep its place among the launches. */
  action(run: () => void): void;
}

/** The graph that is being recorded, if any. */
export const recording: { current?: Recorder<object> } = {};
