/** Bundles the source: as modules for the library, and as scripts with bytecode for the command line and the workers. */

import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { type BuildOptions, build } from 'esbuild';

/** By the name of their loader. */
const scripts = { natrix: 'src/cli/main.ts', worker: 'src/engine/worker.ts' };

/** Runs the example once, and keeps the bytecode of the functions that it needed. */
function keepBytecode(): void {
  const folder = mkdtempSync(join(tmpdir(), 'natrix-build-'));
  const words = ['run', '--no-cache', '--data', join(folder, 'store.db'), 'examples/staff/STAFF.NSP'];
  try {
    execFileSync(process.execPath, ['--require', resolve('scripts/keep-bytecode.cjs'), 'dist/natrix.cjs', ...words], {
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function bundle(buildId: string): Promise<void> {
  // All files lie side by side, so that every module finds the kernel and the addon by the same relative URL.
  const shared: BuildOptions = {
    bundle: true,
    platform: 'node',
    target: 'node20',
    packages: 'external',
    // Otherwise such a literal becomes a call that compiles it each time.
    supported: { 'regexp-unicode-property-escapes': true },
    logLevel: 'error',
  };
  const define = { BUILD_ID: JSON.stringify(buildId) };
  for (const name of readdirSync('dist')) if (/\.(c?js|bytecode)$/.test(name)) rmSync(join('dist', name));
  // `host` is for tests and benchmarks. The package does not export it.
  const entryPoints = { index: 'src/index.ts', host: 'src/jobs/host.ts' };
  await build({
    ...shared,
    entryPoints,
    outdir: 'dist',
    format: 'esm',
    splitting: true,
    chunkNames: 'chunk-[hash]',
    define,
  });
  for (const [name, entry] of Object.entries(scripts)) {
    const script = `${name}-script.js`;
    await build({
      ...shared,
      entryPoints: ['src/loader.ts'],
      outfile: `dist/${name}.cjs`,
      define: { SCRIPT: JSON.stringify(script) },
    });
    await build({
      ...shared,
      entryPoints: [entry],
      outfile: join('dist', script),
      minifyWhitespace: true,
      lineLimit: 200,
      supported: { ...shared.supported, 'dynamic-import': false },
      define: { ...define, 'import.meta.url': 'scriptUrl' },
      banner: { js: "(function (require, module, scriptUrl, importByLoader) { 'use strict';" },
      footer: { js: '})' },
    });
  }
  chmodSync('dist/natrix.cjs', 0o755);
  keepBytecode();
}
