// Rules of docs/internals/architecture.md that span files, which the linter sees one at a time.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './support/cli.js';

const SOURCES = readdirSync(join(ROOT, 'src'), { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => ts.createSourceFile(file, readFileSync(join(ROOT, 'src', file), 'utf8'), ts.ScriptTarget.Latest));

describe('the source', () => {
  it('declares each type name once', () => {
    const isType = (node) =>
      ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node);
    const names = SOURCES.flatMap(({ statements }) => statements.filter(isType).map(({ name }) => name.text));
    assert.deepEqual(
      names.filter((name, index) => names.indexOf(name) !== index),
      [],
    );
  });

  it('has no cycle of imports, not even of types alone', () => {
    const importsOf = ({ fileName, text }) =>
      ts
        .preProcessFile(text)
        .importedFiles.map(({ fileName: specifier }) => join(dirname(fileName), specifier.replace(/\.js$/, '.ts')));
    const left = new Map(SOURCES.map((source) => [source.fileName, importsOf(source)]));
    for (let before = 0; left.size !== before;) {
      before = left.size;
      for (const [file, imports] of left) if (!imports.some((other) => left.has(other))) left.delete(file);
    }
    assert.deepEqual([...left.keys()], []);
  });
});
