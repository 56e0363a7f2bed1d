/** From a start up to an end. */
export type Span = readonly [start: number, end: number];

/** With more, the spans are replaced by one that covers them all. */
const MAX_SPANS = 16;

/** These sorted spans, none of which touch, and one more. */
export function withSpan(spans: readonly Span[], start: number, end: number): readonly Span[] {
  if (start >= end || spans.some((span) => span[0] <= start && end <= span[1])) return spans;
  const [before, after] = [spans.filter((s) => s[1] < start), spans.filter((s) => s[0] > end)];
  const met = spans.slice(before.length, spans.length - after.length);
  const joined: Span = [
    Math.min(start, met[0]?.[0] ?? start),
    Math.max(end, met.at(-1)?.[1] ?? end),
  ];
  return [...before, joined, ...after];
}

/** The same spans, or one that covers them if they are many. */
export function coarsened(spans: readonly Span[]): readonly Span[] {
  return spans.length > MAX_SPANS ? [[spans[0][0], spans[spans.length - 1][1]]] : spans;
}

/** The parts of a span between the ends of these sorted ones. */
export function cutAt([start, end]: Span, spans: readonly Span[]): Span[] {
  const ends = [...spans.flat().filter((at) => start < at && at < end), end];
  return ends.map((at, k) => [k ? ends[k - 1] : start, at]);
}

/** The span from the first to the last byte that differs between `start` and `end`. No `b` is zeros. */
export function differing(a: Uint8Array, b: Uint8Array | undefined, [start, end]: Span): Span {
  const words = (bytes: Uint8Array): Int32Array =>
    new Int32Array(bytes.buffer, bytes.byteOffset, Math.floor(bytes.length / 4));
  const [x, y] = [words(a), b && words(b)];
  const byteIsSame = (at: number): boolean => a[at] === (b ? b[at] : 0);
  while (start < end && start % 4 && byteIsSame(start)) start++;
  if (start % 4 === 0) {
    let word = start / 4;
    const last = Math.floor(end / 4);
    if (y) while (word < last && x[word] === y[word]) word++;
    else while (word < last && x[word] === 0) word++;
    start = 4 * word;
  }
  while (start < end && byteIsSame(start)) start++;
  while (start < end && byteIsSame(end - 1)) end--;
  return [start, end];
}
