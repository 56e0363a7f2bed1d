import { addressOf, koffi } from './load.js';

const PAGE = 2 << 20;
const MADV_HUGEPAGE = 14;

let advise: ((address: number, bytes: number, advice: number) => unknown) | undefined;

/** Asks Linux for transparent huge pages. It is only advice, so without koffi nothing happens. */
export function preferLargePages({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
  if (process.platform !== 'linux') return;
  try {
    advise ??= koffi().load(null).func('madvise', 'int', ['uintptr_t', 'size_t', 'int']);
    const start = addressOf(buffer) + byteOffset;
    const first = Math.ceil(start / PAGE) * PAGE;
    advise(first, Math.floor((start + byteLength) / PAGE) * PAGE - first, MADV_HUGEPAGE);
  } catch {
    return;
  }
}
