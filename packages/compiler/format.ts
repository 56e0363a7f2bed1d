// The formats of `printf`, which are C's.

const DIRECTIVE = /%(?:%|([-+ 0]*)(\d{0,3})(?:\.(\d{0,2}))?(?:hh?|ll?|z)?([diuxXfFeEgGs])|)/g;

/** What is wrong with a format for so many arguments, if anything. */
export function faultIn(text: string, count: number): string | undefined {
  const directives = [...text.matchAll(DIRECTIVE)].filter(([whole]) => whole !== '%%');
  const unknown = directives.find(([whole]) => whole === '%');
  if (unknown)
    return `has no directive ${JSON.stringify(text.slice(unknown.index, unknown.index + 2))}`;
  return directives.length === count
    ? undefined
    : `takes ${directives.length} values, and gets ${count}`;
}

const fixed = (size: number, digits: number): string =>
  size < 1e21 ? size.toFixed(digits) : BigInt(size) + (0).toFixed(digits).slice(1);

const exponential = (size: number, digits: number): string =>
  size.toExponential(digits).replace(/e(.)(\d)$/, 'e$10$2');

function general(size: number, precision: number): string {
  const exponent = Number(exponential(size, precision - 1).split('e')[1]);
  const isFixed = exponent >= -4 && exponent < precision;
  const text = isFixed
    ? fixed(size, Math.min(100, precision - 1 - exponent))
    : exponential(size, precision - 1);
  return text.replace(/(\.\d*?)0*(?=e|$)/, '$1').replace(/\.(?=e|$)/, '');
}

function digitsOf(size: number, kind: string, precision?: number): string {
  if (!Number.isFinite(size)) return size > 0 ? 'inf' : 'nan';
  if (kind === 'f') return fixed(size, precision ?? 6);
  if (kind === 'e') return exponential(size, precision ?? 6);
  if (kind === 'g') return general(size, (precision ?? 6) || 1);
  return BigInt(size)
    .toString(kind === 'x' ? 16 : 10)
    .padStart(precision ?? 0, '0');
}

/** The text for a format that has no fault. A tie is rounded away from zero. */
export function format(text: string, values: readonly unknown[]): string {
  let next = 0;
  return text.replace(
    DIRECTIVE,
    (whole, flags: string, width: string, digits: string | undefined, letter: string) => {
      if (whole === '%%') return '%';
      const value = values[next++];
      const [kind, room] = [letter.toLowerCase(), Number(width)];
      const precision = digits === undefined ? undefined : Number(digits);
      const pad = (body: string): string =>
        flags.includes('-') ? body.padEnd(room) : body.padStart(room);
      if (typeof value === 'string') return pad(value.slice(0, precision));
      if (kind === 's') return pad(String(Number(value)));
      let number = Number(value);
      if ('diux'.includes(kind)) number = Math.trunc(number) + 0;
      if ('ux'.includes(kind) && number < 0) number >>>= 0;
      const sign =
        number < 0 || Object.is(number, -0)
          ? '-'
          : (['+', ' '].find((flag) => flags.includes(flag)) ?? '');
      const body = digitsOf(Math.abs(number), kind, precision);
      const zeros =
        flags.includes('0') && !flags.includes('-') && Number.isFinite(number)
          ? room - sign.length
          : 0;
      return pad(sign + (letter === kind ? body : body.toUpperCase()).padStart(zeros, '0'));
    },
  );
}
