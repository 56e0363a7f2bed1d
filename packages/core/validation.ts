// The wording of errors about bad arguments.

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (Array.isArray(value))
    return `[${value.slice(0, 12).map(show).join(', ')}${value.length > 12 ? ', …' : ''}]`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  return Object(value) === value ? 'an object' : String(value);
}

/** The error for a value that is not what `subject` must be. */
export function invalid(subject: string, value: unknown, wanted: string): Error {
  const Kind = typeof value === 'number' || Array.isArray(value) ? RangeError : TypeError;
  return new Kind(`${subject} must be ${wanted}, but is ${show(value)}.`);
}

/** `value`, in lower case, if it is one of `valid`. */
export function oneOf<T extends string>(subject: string, value: unknown, valid: readonly T[]): T {
  const name = (typeof value === 'string' ? value.trim().toLowerCase() : value) as T;
  if (valid.includes(name)) return name;
  throw new RangeError(
    `${subject} is ${show(value)}, which is unknown. Valid values: ${valid.join(', ')}.`,
  );
}

/** Refuses an option that does not exist, which is usually misspelled. */
export function checkOptionNames(subject: string, options: object, valid: readonly string[]): void {
  if (typeof options !== 'object' || !options || Array.isArray(options)) {
    throw invalid(`${subject} takes its options last. They`, options, 'an object');
  }
  for (const name in options) {
    if (valid.includes(name)) continue;
    throw new TypeError(
      `${subject} has no option ${show(name)}. Valid options: ${valid.join(', ')}.`,
    );
  }
}
