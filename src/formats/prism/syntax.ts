// A program in PRISM's language, as it was written.
import type { NameTerm, Excerpt, Term, ValueType } from '../../expression/term.js';

export interface ConstantSyntax {
  readonly name: NameTerm;
  readonly type: ValueType;
  /** Absent if the mission must give it. */
  readonly value?: Term;
}

/** A formula, a label, or one `(x'=value)` of an update. */
export interface Equation {
  readonly name: NameTerm;
  readonly value: Term;
}

export interface VariableSyntax {
  readonly name: NameTerm;
  readonly type: 'bool' | 'int';
  /** Absent for `bool`, and for `int`, which has no bounds. */
  readonly range?: readonly [Term, Term];
  readonly initial?: Term;
}

export interface UpdateSyntax {
  readonly probability?: Term;
  readonly assignments: readonly Equation[];
}

export interface CommandSyntax {
  /** Empty for `[]`. */
  readonly action: string;
  readonly guard: Term;
  readonly updates: readonly UpdateSyntax[];
  /** All that follows the arrow. */
  readonly effect: Excerpt;
}

export interface ModuleBody {
  readonly variables: readonly VariableSyntax[];
  readonly commands: readonly CommandSyntax[];
  readonly length: number;
}

/** `old=new` in a module's renaming, or `old<-new` in a system's. */
export type RenamedPair = readonly [from: NameTerm, to: NameTerm];

export type ModuleSyntax = { readonly name: NameTerm } & (
  { readonly body: ModuleBody } | { readonly base: NameTerm; readonly renamed: readonly RenamedPair[] }
);

export interface RewardItemSyntax {
  /** Absent for a state reward. Its name is empty for `[]`. */
  readonly action?: NameTerm;
  readonly guard: Term;
  readonly value: Term;
}

export interface RewardsSyntax {
  /** A structure without a name goes by its position, counted from 1 as in PRISM's `R{1}`. */
  readonly name: NameTerm;
  readonly items: readonly RewardItemSyntax[];
}

/** The contents of `system ... endsystem`. */
export type SystemSyntax =
  | { readonly kind: 'module'; readonly name: NameTerm }
  /** Without `actions`, the parts synchronise on all that they share. */
  | { readonly kind: 'parallel'; readonly parts: readonly SystemSyntax[]; readonly actions?: readonly NameTerm[] }
  /** Hiding renames to the empty name. */
  | { readonly kind: 'renaming'; readonly part: SystemSyntax; readonly renamed: readonly RenamedPair[] };

export interface ProgramSyntax {
  isChain: boolean;
  readonly constants: ConstantSyntax[];
  readonly formulas: Equation[];
  readonly labels: Equation[];
  readonly globals: VariableSyntax[];
  readonly modules: ModuleSyntax[];
  readonly rewards: RewardsSyntax[];
  initial?: Term;
  system?: { readonly root: SystemSyntax; readonly keyword: Excerpt };
}
