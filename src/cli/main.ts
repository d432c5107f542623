#!/usr/bin/env node
// Node.js 12 must be able to read this file, so the program is loaded only after the check.
import { readFileSync } from 'node:fs';

const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
const oldest = (JSON.parse(manifest) as { engines: { node: string } }).engines.node.replace('>=', '');
const needed = oldest.split('.').map(Number);
const gaps = process.versions.node.split('.').map((part, index) => parseInt(part) - needed[index]);

if ((gaps[0] || gaps[1] || gaps[2]) < 0) {
  console.error(
    `Rondo needs Node.js ${oldest} or later, and ${process.execPath} is ${process.versions.node}.\n` +
      "Ubuntu's own package is too old. Get a newer one from https://nodejs.org/en/download, with nvm or as a tarball.",
  );
  process.exitCode = 2;
} else void import('./program.js');
