// One module's way through the plugin, whatever the bundler.

import remapping from '@jridgewell/remapping';
import { Parser, type Program } from 'acorn';
import jsx from 'acorn-jsx';
import MagicString from 'magic-string';
import { writeNotes } from './notes.js';

/** A module with its notes. */
export interface Transformed {
  readonly code: string;
  /** Makes the source map, as JSON. It leads through `earlier`, the map of a step before this. */
  map(earlier?: string): string;
}

const JsxParser = Parser.extend(jsx());

function parse(code: string): Program {
  const options = { ecmaVersion: 'latest', allowReturnOutsideFunction: true } as const;
  try {
    return JsxParser.parse(code, { ...options, sourceType: 'module' });
  } catch (error) {
    try {
      return JsxParser.parse(code, { ...options, sourceType: 'script' });
    } catch {
      throw error;
    }
  }
}

/** Adds notes to JavaScript, which may have JSX. Returns nothing if the module stays as it is. */
export function transform(
  code: string,
  file: string,
  warn: (message: string) => void,
): Transformed | undefined {
  const text = new MagicString(code);
  try {
    writeNotes(parse(code), text);
  } catch (error) {
    // A RangeError is a tree too deep for the stack.
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    warn(
      `Granum cannot read ${file} as JavaScript (${error.message}), so its functions need capture ` +
        "lists. Compile it to JavaScript in an earlier step, or name it in the plugin's `exclude`.",
    );
    return undefined;
  }
  if (!text.hasChanged()) return undefined;
  return {
    code: text.toString(),
    map(earlier) {
      const own = text.generateMap({ source: file, hires: 'boundary', includeContent: true });
      return (earlier ? remapping([own.toString(), earlier], () => null) : own).toString();
    },
  };
}
