// The Hanoi Omega-Automata format, version 1: https://adl.github.io/hoaf/
import type { Letters } from '../../automata/alphabet.js';
import type { Automaton } from '../../automata/automaton.js';
import { FALSE, TRUE, type Bdd } from '../../automata/bdd.js';
import type { Translation } from '../../automata/translation/standalone.js';

/** A label with more terms than this is written through aliases, which is never longer than its diagram. */
const MOST_TERMS = 256;

/** Terms such as `0&!2`, and the set of letters that they cover. */
type Cover = readonly [terms: string[], covered: Letters];

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** Writes sets of letters as labels, and collects the aliases that those need. */
class LabelWriter {
  readonly aliases: string[] = [];
  private readonly labels = new Map<Letters, string>();
  private readonly aliasOf = new Map([
    [FALSE, 'f'],
    [TRUE, 't'],
  ]);

  constructor(private readonly bdd: Bdd) {}

  label(letters: Letters): string {
    if (!this.labels.has(letters)) {
      const terms = letters === TRUE ? ['t'] : this.cover(letters, letters)?.[0];
      this.labels.set(letters, terms?.join(' | ') ?? this.alias(letters));
    }
    return this.labels.get(letters)!;
  }

  /** An irredundant sum of products between two sets (Minato and Morreale), unless it has too many terms. */
  private cover(lower: Letters, upper: Letters): Cover | undefined {
    const { bdd } = this;
    if (lower === FALSE) return [[], FALSE];
    if (upper === TRUE) return [[''], TRUE];
    const variable = Math.min(bdd.variableOf(lower), bdd.variableOf(upper));
    const [lower0, lower1] = [bdd.given(lower, variable, 0), bdd.given(lower, variable, 1)];
    const [upper0, upper1] = [bdd.given(upper, variable, 0), bdd.given(upper, variable, 1)];
    const low = this.cover(bdd.without(lower0, upper1), upper0);
    const high = low && this.cover(bdd.without(lower1, upper0), upper1);
    if (!low || !high) return undefined;
    const both = this.cover(bdd.or(bdd.without(lower0, low[1]), bdd.without(lower1, high[1])), bdd.and(upper0, upper1));
    if (!both || low[0].length + high[0].length + both[0].length > MOST_TERMS) return undefined;
    const led = (literal: string, [terms]: Cover): string[] =>
      terms.map((term) => (term ? `${literal}&${term}` : literal));
    const terms = [...led(`!${variable}`, low), ...led(`${variable}`, high), ...both[0]];
    return [terms, bdd.or(bdd.node(variable, low[1], high[1]), both[1])];
  }

  private alias(letters: Letters): string {
    const { bdd, aliasOf } = this;
    if (!aliasOf.has(letters)) {
      const variable = bdd.variableOf(letters);
      const definition = `!${variable}&${this.alias(bdd.low(letters))} | ${variable}&${this.alias(bdd.high(letters))}`;
      bdd.effort.spend(50);
      aliasOf.set(letters, `@n${this.aliases.length}`);
      this.aliases.push(`Alias: ${aliasOf.get(letters)} ${definition}`);
    }
    return aliasOf.get(letters)!;
  }
}

function edgeLines({ bdd, edges, marks }: Automaton, state: number, labels: LabelWriter): string[] {
  return edges[state].flatMap(({ to, letters }) => {
    let pieces = [{ letters, carried: '' }];
    marks.forEach(({ on }, mark) => {
      if (on[state] === FALSE) return;
      const split = [];
      for (const piece of pieces) {
        const inside = bdd.and(piece.letters, on[state]);
        if (inside !== FALSE) split.push({ letters: inside, carried: `${piece.carried} ${mark}` });
        if (inside !== piece.letters) split.push({ ...piece, letters: bdd.without(piece.letters, inside) });
      }
      pieces = split;
    });
    bdd.effort.spend(10 * pieces.length);
    return pieces.map(
      (piece) => `[${labels.label(piece.letters)}] ${to}${piece.carried && ` {${piece.carried.trim()}}`}`,
    );
  });
}

export function hoaText({ automaton, propositions }: Translation, name: string): string {
  const labels = new LabelWriter(automaton.bdd);
  const body = automaton.edges.map((_, state) =>
    [`State: ${state}`, ...edgeLines(automaton, state, labels)].join('\n'),
  );
  // Not every tool reads a Rabin condition without pairs. A pair whose marks are never seen means the same.
  const pairCount = Math.max(1, automaton.marks.length / 2);
  const pairs = Array.from({ length: pairCount }, (_, pair) => `(Fin(${2 * pair})&Inf(${2 * pair + 1}))`);
  return [
    'HOA: v1',
    `name: ${quoted(name)}`,
    'tool: "rondo"',
    `States: ${automaton.edges.length}`,
    `Start: ${automaton.starts[0]}`,
    ['AP:', propositions.length, ...propositions.map(quoted)].join(' '),
    ...labels.aliases,
    `acc-name: Rabin ${pairCount}`,
    `Acceptance: ${2 * pairCount} ${pairs.join('|')}`,
    'properties: trans-labels explicit-labels trans-acc complete deterministic',
    '--BODY--',
    ...body,
    '--END--\n',
  ].join('\n');
}
