// Names that are defined in terms of one another, in any order, as a program's constants and formulas are.
import { quote } from '../util/text.js';
import type { Evaluator } from './evaluator.js';
import { faultIn, namesIn, type Term } from './term.js';

/** Compiles each definition once, when it is first asked for, and after those that it uses. */
export class Definitions {
  private readonly compiled = new Map<string, Evaluator>();

  constructor(
    private readonly termOf: (name: string) => Term | undefined,
    private readonly compile: (term: Term, name: string) => Evaluator,
  ) {}

  /** Undefined if the name has no definition. A chain of thousands needs no deep stack. */
  get(name: string): Evaluator | undefined {
    const { compiled } = this;
    if (compiled.has(name) || !this.termOf(name)) return compiled.get(name);
    const open = new Set([name]);
    const path = [{ name, uses: namesIn(this.termOf(name)!) }];
    while (path.length > 0) {
      const top = path.at(-1)!;
      const use = top.uses.pop();
      if (!use) {
        compiled.set(top.name, this.compile(this.termOf(top.name)!, top.name));
        path.pop();
      } else if (!use.quoted && !compiled.has(use.name) && this.termOf(use.name)) {
        if (open.has(use.name))
          throw faultIn(use, `${quote(use.name)} is defined in terms of itself. Break the circle.`);
        open.add(use.name);
        path.push({ name: use.name, uses: namesIn(this.termOf(use.name)!) });
      }
    }
    return compiled.get(name);
  }
}
