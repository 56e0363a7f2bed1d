/** Runs a function's body, in which the keys of `scope` are variables. */
export function evaluate<T>(body: string, scope: Readonly<Record<string, unknown>>): T {
  let make;
  try {
    make = new Function(...Object.keys(scope), body);
  } catch (cause) {
    if (!(cause instanceof EvalError)) throw cause;
    throw new Error(
      'Granum compiles kernels at run time, and code generation is forbidden here. In a page, add ' +
        "'unsafe-eval' to the script-src of its content security policy; 'wasm-unsafe-eval' is not enough.",
      { cause },
    );
  }
  return make(...Object.values(scope)) as T;
}
