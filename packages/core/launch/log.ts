// The lines of a launch's `printf`s, which appear when it is done, in the order of its iterations.

import { format } from '../../compiler/format.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import { print } from '../printf.js';
import { View } from '../view/view.js';

const ENTRIES = 1 << 19;

/** Room for one launch. */
export function newLog(): object {
  const label = 'printf';
  return {
    count: View.zeros([1], { dtype: 'int32', label }),
    entries: View.zeros([ENTRIES], { label }),
  };
}

function textOf({ log, kernel }: Translation, count: number, entries: Float64Array): string {
  const lines: { place: number[]; text: string }[] = [];
  for (let at = 0; entries[at];) {
    const { text, args } = log!.formats[entries[at++] - 1];
    const place = [...kernel.axes, kernel.axes.length].map((axis) => entries[at + axis]);
    at += place.length;
    lines.push({
      place,
      text: format(
        text,
        args.map((arg) => arg ?? entries[at++]),
      ),
    });
  }
  lines.sort((a, b) => a.place.reduce((order, index, k) => order || index - b.place[k], 0));
  if (count > ENTRIES)
    console.warn(`Granum: a launch's printf kept ${lines.length} lines, and had no room for more.`);
  return lines.map(({ text }) => text).join('');
}

/** Prints and frees the log of a launch that has run, or that a device has in its queue. */
export function printLog(translation: Translation, operands: readonly object[]): void {
  const { log, signature } = translation;
  const [count, entries] = [log!.count, log!.entries].map(
    (buffer) => (operands[signature.buffers.indexOf(buffer)] as View).allocation,
  );
  const finish = (): void => {
    print(textOf(translation, count.elements[0] as number, entries.elements as Float64Array));
    count.free();
    entries.free();
  };
  if (!entries.mirror) return finish();
  // If the device fails, the launch says so.
  void Promise.allSettled([
    count.mirror!.download(() => undefined),
    entries.mirror.download(finish),
  ]);
}
