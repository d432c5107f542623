import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript';
import tseslint from 'typescript-eslint';

/** Each folder of src/ may import only from those before it. */
const LAYERS = [
  ...['util', 'model', 'expression', 'ltl', 'automata', 'kernels', 'graph', 'task', 'site', 'verify', 'solver'],
  ...['tour', 'planner', 'paper', 'execution', 'supervisor', 'robot', 'report', 'formats', 'ui', 'ros', 'cli'],
];
const CORE = LAYERS.slice(0, LAYERS.indexOf('report')).filter((layer) => layer !== 'kernels');

function layerRules(layer, position) {
  const later = LAYERS.slice(position + 1);
  const patterns = [];
  if (layer !== 'ros') patterns.push({ regex: '^rclnodejs', message: 'Only src/ros may import rclnodejs.' });
  if (CORE.includes(layer)) {
    patterns.push({ regex: '^node:(fs|child_process|net)', message: 'The core is pure: files come in from the edge.' });
  }
  const dynamicImports = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex}/]`,
    message,
  }));
  const message = `src/${layer} may import only from the layers before it.`;
  const zones = later.map((name) => ({ target: `src/${layer}`, from: `src/${name}`, message }));
  return {
    files: [`src/${layer}/**/*.{ts,tsx}`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', ...dynamicImports],
      ...(zones.length > 0 && { 'import-x/no-restricted-paths': ['error', { zones }] }),
    },
  };
}

/** A field that a class declares is assigned only inside that class. A signal exists to be assigned to. */
const ownFields = {
  create(context) {
    const { getSymbolAtLocation, esTreeNodeToTSNodeMap } = context.sourceCode.parserServices;
    function check(target) {
      if (target.type === 'ArrayPattern') target.elements.filter(Boolean).forEach(check);
      if (target.type !== 'MemberExpression' || target.computed) return;
      const owner = ts.findAncestor(getSymbolAtLocation(target.property)?.valueDeclaration, ts.isClassLike);
      if (!owner || owner.getSourceFile().fileName.includes('/@preact/signals-core/')) return;
      if (ts.findAncestor(esTreeNodeToTSNodeMap.get(target), (node) => node === owner)) return;
      context.report({ node: target, message: 'A class changes only its own fields. Give it a method.' });
    }
    return { AssignmentExpression: ({ left }) => check(left), UpdateExpression: ({ argument }) => check(argument) };
  },
};

/** The sources import `./name.js`, which is `./name.ts` until it is compiled. */
const sourceResolver = {
  interfaceVersion: 3,
  name: 'TypeScript sources',
  resolve(specifier, file) {
    const paths = ['.ts', '.tsx'].map((ending) => resolve(dirname(file), specifier.replace(/\.js$/, ending)));
    const path = paths.find(existsSync);
    return specifier.startsWith('.') && path ? { found: true, path } : { found: false };
  },
};

export default [
  { ignores: ['dist/', 'build/', 'install/', 'log/', 'src/ros/messages/generated.ts'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.js', '.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
      'import-x/resolver-next': [createNodeResolver(), sourceResolver],
      'import-x/ignore': ['node_modules'],
    },
    rules: { eqeqeq: 'error', 'prefer-const': 'error', 'max-len': ['error', 120], 'import-x/no-cycle': 'error' },
  },
  // The compiler checks the imports of src/. Everything else imports from dist/.
  { files: ['**/*.js'], rules: { 'import-x/no-unresolved': 'error', 'import-x/named': 'error' } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.mocha } },
  ...tseslint.configs.recommendedTypeChecked.map((config) => ({ ...config, files: ['src/**/*.{ts,tsx}'] })),
  {
    files: ['src/**/*.{ts,tsx}'],
    plugins: { rondo: { rules: { 'own-fields': ownFields } } },
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/method-signature-style': 'error',
      'rondo/own-fields': 'error',
      'max-lines': ['error', 400],
    },
  },
  ...LAYERS.map(layerRules),
  {
    files: ['src/formats/**/*.ts'],
    ignores: ['src/formats/{files,output}.ts', 'src/formats/{stored,starter}/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [{ regex: '^(node:)?fs', message: 'A mission may have come over a topic. Read through files.ts.' }],
        },
      ],
    },
  },
];
