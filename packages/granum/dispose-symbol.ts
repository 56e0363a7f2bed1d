// Some browsers lack the symbol that `using` calls. esbuild's and Babel's output fall back on this one.

(Symbol as { dispose: symbol }).dispose ??= Symbol.for('Symbol.dispose');
