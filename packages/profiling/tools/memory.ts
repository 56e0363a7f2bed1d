import type { MemoryEvent, Tool } from '../../core/hooks.js';
import { columns, shortBytes } from '../text.js';
import { FORMAT, platform } from './output.js';

/** The Views of one label in one memory space. */
interface Account {
  readonly label: string;
  allocations: number;
  live: number;
  bytes: number;
  peak: number;
  /** Its bytes at the space's high-water mark, unless it has not changed since. */
  atMark: number;
  /** Which mark that was. */
  mark: number;
}

class Space {
  readonly accounts = new Map<string, Account>();
  bytes = 0;
  peak = 0;
  private marks = 0;

  change({ label, bytes }: MemoryEvent, sign: 1 | -1): void {
    const account = this.accounts.get(label) ?? {
      label,
      allocations: 0,
      live: 0,
      bytes: 0,
      peak: 0,
      atMark: 0,
      mark: -1,
    };
    this.accounts.set(label, account);
    account.atMark = this.shareOf(account);
    account.mark = this.marks;
    account.live += sign;
    account.bytes += sign * bytes;
    account.peak = Math.max(account.peak, account.bytes);
    if (sign > 0) account.allocations++;
    this.bytes += sign * bytes;
    if (this.bytes <= this.peak) return;
    this.peak = this.bytes;
    this.marks++;
  }

  /** An account's bytes at the high-water mark. */
  shareOf(account: Account): number {
    return account.mark === this.marks ? account.atMark : account.bytes;
  }
}

const SHOWN_LABELS = 20;

/** A tool that finds each memory space's high-water mark, and what was never freed. */
export function createMemoryTool(): Tool {
  const spaces = new Map<string, Space>();
  const seen = new WeakSet<MemoryEvent>();
  let write: (text: string) => void;
  return {
    initialize: ({ output }) => void (write = platform.outputFor('memory', output)),
    allocateData(event) {
      seen.add(event);
      if (!spaces.has(event.space)) spaces.set(event.space, new Space());
      spaces.get(event.space)!.change(event, 1);
    },
    deallocateData(event) {
      if (seen.delete(event)) spaces.get(event.space)!.change(event, -1);
    },
    finalize() {
      const found = [...spaces].map(([name, space]) => ({
        space: name,
        'high-water-bytes': space.peak,
        'unfreed-bytes': space.bytes,
        labels: [...space.accounts.values()]
          .sort((a, b) => b.peak - a.peak)
          .map((account) => ({
            label: account.label,
            allocations: account.allocations,
            'bytes-at-high-water': space.shareOf(account),
            'peak-bytes': account.peak,
            unfreed: account.live,
            'unfreed-bytes': account.bytes,
          })),
      }));
      for (const { space, labels, 'high-water-bytes': peak, 'unfreed-bytes': left } of found) {
        const rows = labels
          .slice(0, SHOWN_LABELS)
          .map((at) => [
            ...[
              at.label || '(no label)',
              String(at.allocations),
              shortBytes(at['bytes-at-high-water']),
            ],
            ...[shortBytes(at['peak-bytes']), String(at.unfreed), shortBytes(at['unfreed-bytes'])],
          ]);
        platform.tell(
          `Granum memory on ${space}: a high-water mark of ${shortBytes(peak)}, and ${shortBytes(left)} never freed\n`,
        );
        platform.tell(
          columns(
            [
              ['label', 'allocations', 'at the mark', 'own peak', 'never freed', 'their size'],
              ...rows,
            ],
            (k) => !k,
          ),
        );
        if (labels.length > SHOWN_LABELS)
          platform.tell(`The file has ${labels.length - SHOWN_LABELS} more labels.\n`);
      }
      write(
        `${JSON.stringify({ granum: { tool: 'memory', format: FORMAT }, spaces: found }, null, 2)}\n`,
      );
    },
  };
}
