import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { InputError, isOutOfMemory } from '../util/errors.js';
import { EXIT_BAD_INPUT } from './exit.js';
import { failureTexts, outOfMemoryText } from './failure.js';

/** Each file in commands/ is one command, and exports `define`. Only the one that was asked for is loaded. */
async function defineCommands(program: Command, asked: string | undefined): Promise<void> {
  const folder = new URL('commands/', import.meta.url);
  const files = readdirSync(folder).filter((file) => file.endsWith('.js'));
  for (const file of files.includes(`${asked}.js`) ? [`${asked}.js`] : files) {
    // scripts/bundle.js has joined the modules of some commands, so that they start sooner.
    const bundle = new URL(`../bundled/${file.replace(/js$/, 'bundle.js')}`, folder);
    const url = existsSync(bundle) ? bundle : new URL(file, folder);
    const { define } = (await import(url.href)) as { define: (program: Command) => void };
    define(program);
  }
}

function failAsJson(message: string): void {
  process.stdout.write(failureTexts(message).stdout);
  process.exitCode = EXIT_BAD_INPUT;
}

function fail(message: string): void {
  process.stderr.write(failureTexts(message).stderr);
  failAsJson(message);
}

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
const { version } = JSON.parse(manifest) as { version: string };
const program = new Command('rondo')
  .description('Plans never-ending robot missions at the least average cost per cycle.')
  .version(version)
  .enablePositionalOptions()
  .exitOverride();

try {
  await defineCommands(program, process.argv[2]);
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has printed its complaint, the help or the version.
    if (error.exitCode !== 0) failAsJson(error.message.replace(/^error: /, ''));
  } else if (error instanceof InputError) fail(error.message);
  else if (isOutOfMemory(error)) fail(outOfMemoryText(`it could get no more (${(error as Error).message})`));
  else fail(`This is a fault in Rondo, not in your input. Please report it:\n${inspect(error)}`);
}
