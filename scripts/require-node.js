// Ends the process if this Node.js is too old. Node.js 12 must be able to read this file and those that import it.
// The built command makes the same check by itself, in src/cli/main.ts.
import { readFileSync } from 'node:fs';

const { engines } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const oldest = engines.node.replace('>=', '');

if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
  console.error(
    `Rondo needs Node.js ${oldest} or later, and ${process.execPath} is ${process.versions.node}.\n` +
      "Ubuntu's own package is too old. Get a newer one from https://nodejs.org/en/download, with nvm or as a tarball.",
  );
  process.exit(2);
}
