// Bundles what the compiler's output alone would serve badly. Each bundle has ".bundle." in its name.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const common = { absWorkingDir: process.cwd(), bundle: true, format: 'esm', target: 'es2023', logLevel: 'warning' };

// The HTML report's script and style, which src/report/page/page.ts writes into every page.
await build({
  ...common,
  entryPoints: ['src/report/browser/main.ts', 'src/report/browser/style.css'],
  entryNames: 'browser.bundle',
  outdir: 'dist/report',
});

// The page of `rondo ui`, which src/ui/server/server.ts serves.
await build({
  ...common,
  entryPoints: ['src/ui/browser/main.tsx', 'src/ui/browser/style.css'],
  entryNames: 'page.bundle',
  outdir: 'dist/ui',
  minify: true,
});

// Node takes longer to load a command's modules one by one than to plan most missions.
// The error classes stay outside, since src/cli/program.ts must know them.
const sharedErrors = {
  name: 'shared errors',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/errors\.js$/ }, () => ({ path: '../../util/errors.js', external: true })),
};
// Little of this library is used, and that little loads sooner inside the bundle.
const schemas = {
  name: 'schemas',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^valibot$/ }, () => ({
      path: fileURLToPath(import.meta.resolve('valibot')),
      sideEffects: false,
    })),
};
rmSync('dist/cli/bundled', { recursive: true, force: true });
const commands = ['plan', 'simulate', 'node', 'drive', 'nav2'].map((name) => `src/cli/commands/${name}.ts`);
for (const entry of [...commands, 'src/ros/nodes/planner/worker/worker.ts']) {
  await build({
    ...common,
    entryPoints: [entry],
    entryNames: '[name].bundle',
    chunkNames: '[name]-[hash].bundle',
    outdir: 'dist/cli/bundled',
    platform: 'node',
    packages: 'external',
    splitting: true,
    sourcemap: true,
    sourcesContent: false,
    plugins: [sharedErrors, schemas],
  });
}
