// Random programs that are right by construction, and that use every part of the language which Storm reads too.
import { seededRandom } from '../../../dist/util/random.js';

const ACTIONS = ['a', 'b', 'c'];

class ProgramWriter {
  ints = ['N', 'M'];
  bools = ['FLAG'];

  constructor(seed) {
    this.random = seededRandom(seed);
  }

  below = (count) => Math.floor(this.random() * count);
  pick = (items) => items[this.below(items.length)];
  some = (least, most, make) => Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));

  int(depth = 2) {
    if (depth === 0) return this.below(4) ? this.pick(this.ints) : String(this.below(4));
    const [a, b, c] = [0, 1, 2].map(() => this.int(this.below(depth)));
    return this.pick([
      `(${a} + ${b} * ${c})`,
      `(${a} - ${b} - ${c})`,
      `(-${a} + ${b})`,
      `min(${a}, ${b}, ${c})`,
      `max(${a}, ${b})`,
      `floor(${a} / 2)`,
      `ceil(${a} * 0.75)`,
      `round(${a} / 3)`,
      `pow(${a}, 2)`,
      // Storm cannot take the logarithm of a constant.
      /^[gv]\d*$/.test(a) ? `floor(log(${a} + 2.5, 2))` : a,
      `(${this.bool(depth - 1)} ? ${a} : ${b})`,
    ]);
  }

  bool(depth = 2) {
    if (depth === 0) {
      const relation = this.pick(['=', '=', '!=', '<', '<=', '>', '>=']);
      return this.below(4) ? `(${this.int(this.below(2))} ${relation} ${this.int(0)})` : this.pick(this.bools);
    }
    const [a, b, c] = [0, 1, 2].map(() => this.bool(this.below(depth)));
    return this.pick([
      `(${a} | ${b} & ${c})`,
      `(!${a} | ${b})`,
      `(${a} => ${b})`,
      `(${a} <=> ${b})`,
      `(${a} = ${b})`,
      a,
    ]);
  }

  variable(name, hasStart) {
    const low = this.below(3) - 1;
    const isBool = this.below(4) === 0;
    (isBool ? this.bools : this.ints).push(name);
    const start = hasStart && this.below(2) ? ` init ${isBool ? 'true' : low + 1}` : '';
    return { name, isBool, low, text: `${name} : ${isBool ? 'bool' : `[${low}..N + ${low}]`}${start};` };
  }

  update(variables) {
    const assignments = variables
      .filter(() => this.below(3))
      .map(({ name, isBool, low }) => {
        const value = isBool
          ? this.bool(1)
          : this.pick([`max(${low}, min(N + ${low}, ${this.int()}))`, `mod(${name} + 2, N + 1) + ${low}`]);
        return `(${name}'=${value})`;
      });
    return assignments.join(' & ') || 'true';
  }

  command(own, globals) {
    const action = this.pick(['', '', ...ACTIONS]);
    const share = `(${this.bool(0)} ? 0 : P)`;
    const chances = this.pick([
      [''],
      ['P : ', '1 - P : '],
      ['1/3 : ', '1/6 : ', '0.5 : '],
      [`${share} : `, `1 - ${share} : `],
    ]);
    const updates = chances.map((chance) => chance + this.update(action ? own : [...own, ...globals]));
    const { name, isBool, low } = own[0];
    const guard = !isBool && this.below(3) === 0 ? `${name} = ${low + this.below(2)} & ${this.bool(0)}` : this.bool();
    return { action, text: `  [${action}] ${guard} -> ${updates.join(' + ')};` };
  }

  program() {
    const hasStarts = this.below(5) > 0;
    const globals = this.some(0, 1, () => this.variable('g', hasStarts));
    const owned = this.some(1, 3, (module) =>
      this.some(1, 2, (index) => this.variable(`v${module}${index}`, hasStarts)),
    );
    const formulas = [`formula f = ${this.int()};`, `formula h = ${this.bool()};`];
    this.ints.push('f');
    this.bools.push('h');
    const commands = owned.map((own) => this.some(2, 5, () => this.command(own, globals)));
    const modules = owned.map((own, index) =>
      [`module m${index}`, ...[...own, ...commands[index]].map(({ text }) => text), 'endmodule'].join('\n'),
    );
    if (owned.length < 3 && this.below(2)) {
      const renamed = [...owned[0].map(({ name }) => `${name}=w${name}`), this.pick(['a=b', 'a=d', 'M=N', 'a=c, c=a'])];
      modules.push(`module copy = m0 [${renamed.join(', ')}] endmodule`);
    }
    const start = ([{ name, isBool }]) => (isBool ? name : `${name} ${this.pick(['=', '<=', '!='])} 1`);
    const value = () => this.pick(['1', '2.5', `max(0, ${this.int(1)}) / 4`]);
    const rewards = [
      ...this.some(1, 2, () => `${this.bool(1)} : ${value()};`),
      ...this.some(0, 3, () => `[${this.pick(commands.flat()).action}] ${this.bool(1)} : ${value()};`),
    ];
    return [
      this.below(4) ? 'mdp' : 'dtmc',
      `const int N; const M = N - 1;`,
      `const double P = ${this.pick(['0.25', '1 / N', '1e-3'])}; const bool FLAG = N > 2;`,
      ...globals.map(({ text }) => `global ${text}`),
      ...formulas,
      ...modules,
      // Storm finds the starts with an SMT solver, which can take hours over products of variables.
      hasStarts ? '' : `init ${owned.map(start).join(' & ')} endinit`,
      `label "goal" = ${this.bool()};`,
      `rewards "price"\n${rewards.join('\n')}\nendrewards\n`,
    ].join('\n');
  }
}

/** A program, and the value of its open constant `N`. */
export function randomProgram(seed) {
  return { text: new ProgramWriter(seed).program(), N: 2 + (seed % 2) };
}
