// The entry point `granum` outside Node. It imports none of Node's modules.

import './dispose-symbol.js';
import { setToolLoader } from '../core/runtime.js';
import { hostDefault } from '../core/space.js';
import { pageLoader } from '../profiling/page.js';
import { WebThreadsSpace } from '../threads/web/web-space.js';
import { registerSpaces } from './built-in.js';

const isIsolated = globalThis.crossOriginIsolated === true;

registerSpaces(({ threads }) => {
  if (isIsolated) return new WebThreadsSpace(threads);
  throw new Error(
    'The space threads needs a page that is cross-origin isolated. Serve it on HTTPS or localhost with the headers ' +
      '`Cross-Origin-Opener-Policy: same-origin` and `Cross-Origin-Embedder-Policy: require-corp`, or use the space serial.',
  );
});
if (!isIsolated) hostDefault.space = 'serial';
setToolLoader(pageLoader);

export * from './api.js';
