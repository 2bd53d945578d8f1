import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

export default defineConfig({
  // Relative links, so that the site works from any folder of any host.
  base: './',
  resolve: { alias: { roadspan: fileURLToPath(new URL('../src/index.ts', import.meta.url)) } },
  worker: { format: 'es' },
  // The page and its worker each hold every planner.
  build: { target: 'es2023', chunkSizeWarningLimit: 1000 },
});
