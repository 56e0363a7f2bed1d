// Checks of what callers pass.

/** A value as an error shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (value instanceof Promise) return 'a Promise, which lacks an await';
  const name = value.constructor?.name ?? 'Object';
  return name === 'Object' ? 'an object' : `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}`;
}

/** Refuses options that are no object, or have a name that is not listed. */
export function checkOptions(method: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(
      `${method} takes its options as an object, { ${names.join(', ')} }, not ${show(options)}.`,
    );
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`${method} has no option "${unknown}". It has ${names.join(', ')}.`);
}

/** The index of a value among the choices. */
export function choiceOf(name: string, value: unknown, choices: readonly unknown[]): number {
  const index = choices.indexOf(value);
  if (index >= 0) return index;
  throw new RangeError(
    `\`${name}\` is ${show(value)}, but must be one of ${choices.map(show).join(', ')}.`,
  );
}

/** An option that is true or false. */
export function flagOf(name: string, value: unknown, byDefault = false): boolean {
  return choiceOf(name, value ?? byDefault, [false, true]) === 1;
}
