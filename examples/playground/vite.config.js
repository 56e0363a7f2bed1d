import { defineConfig } from 'vite';

export default defineConfig({
  server: {
    host: '127.0.0.1',
    // Threads need shared memory, which only an isolated page has.
    headers: {
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    },
  },
  optimizeDeps: { include: ['acorn', 'topojson-client'] },
});
