// Compiles src/kernels/loops a second time, with AssemblyScript, into WebAssembly. There a typed array is only an
// address.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { main } from 'assemblyscript/asc';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Per kind of array: its element in memory, its element in a variable, and the logarithm of its size. */
const ARRAYS = {
  Uint8Array: ['u8', 'i32', 0],
  Int32Array: ['i32', 'i32', 2],
  Uint32Array: ['i32', 'i32', 2],
  Float32Array: ['f32', 'f64', 2],
  Float64Array: ['f64', 'f64', 3],
};

function arrayClass([name, [stored, held, shift]]) {
  const address = `changetype<usize>(this) + (<usize>i << ${shift})`;
  return `@unmanaged export class ${name} {
    @inline @operator("[]") read(i: i32): ${held} { return <${held}>load<${stored}>(${address}); }
    @inline @operator("[]=") write(i: i32, item: ${held}): void { store<${stored}>(${address}, <${stored}>item); }
  }`;
}

/** The import of `int` also brings the arrays, which hide AssemblyScript's own. */
function readFile(path) {
  if (!path.endsWith('.ts')) return null;
  if (basename(path) === 'int.ts')
    return ['export type int = i32;', ...Object.entries(ARRAYS).map(arrayClass)].join('\n');
  return readFileSync(path, 'utf8')
    .replace('import type { int }', `import { int, ${Object.keys(ARRAYS).join(', ')} }`)
    .replaceAll(".js';", "';");
}

const flags = ['-O3', '--runtime', 'stub', '--importMemory', '--noExportMemory', '--noAssert', '--debug'];
const { error } = await main(['src/kernels/loops/index.ts', '--outFile', 'dist/kernels.wasm', ...flags], {
  readFile,
  writeFile: (path, bytes) => writeFileSync(path, bytes),
  stderr: process.stderr,
});
if (error) process.exit(1);
