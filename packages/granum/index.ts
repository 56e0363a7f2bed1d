// The entry point `granum` in Node. It wires the built-in spaces and tools into the core.

import { findAround, watchAround } from '../compiler/frontend/around.js';
import { around } from '../compiler/frontend/scope.js';
import { requireValid } from '../compiler/ir/verify.js';
import { verifier } from '../compiler/lower.js';
import { surroundings } from '../compiler/surroundings.js';
import { debugMode } from '../core/debug-loader.js';
import { runInDebugMode } from '../core/debug/debug-mode.js';
import { setToolchain } from '../core/native.js';
import { setToolLoader } from '../core/runtime.js';
import * as search from '../core/tuning/search.js';
import { searching } from '../core/tuning/tuner.js';
import { systemToolchain } from '../native/toolchain.js';
import { toolLoader } from '../profiling/loader.js';
import { processOutput } from '../profiling/process-output.js';
import { setToolOutput } from '../profiling/tools/output.js';
import { readerFor } from '../scopes/reader.js';
import { nodePlatform } from '../threads/node/crew.js';
import { ThreadsSpace } from '../threads/threads-space.js';
import { setSystemProvider } from '../webgpu/adapter.js';
import * as engine from '../webgpu/engine.js';
import { setEngine } from '../webgpu/gpu-device.js';
import { registerSpaces } from './built-in.js';

registerSpaces(({ threads }) => new ThreadsSpace(nodePlatform, threads));
setSystemProvider(async () => (await import('../webgpu/dawn.js')).dawnProvider());
setEngine(engine);
debugMode.run = runInDebugMode;
setToolLoader(toolLoader);
setToolOutput(processOutput);
setToolchain(systemToolchain);
verifier.current = requireValid;
searching.module = search;
surroundings.readerFor = readerFor;
around.find = findAround;
around.watch = watchAround;

export * from './api.js';
