import { run } from './program.js';

// An await at the top level would deadlock with a lazy chunk that imports this one.
const options = JSON.parse(decodeURIComponent(globalThis.location.hash.slice(1)));
globalThis.outcome = await run(options).catch((error) => ({ error: String(error) }));
