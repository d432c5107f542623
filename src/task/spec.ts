/** A task as the user wrote it, in a mission file or on the task topic. */
export interface TaskSpec {
  readonly formula?: string;
  /** The paper's pi: a label, a Boolean formula or a round. */
  readonly optimize?: string;
  readonly syntax?: string;
  /** The text of a HOA or ltl2dstar automaton, instead of a formula. */
  readonly automaton?: string;
  /** What the cost is averaged over instead of cycles: `time`, or a reward structure that gives the durations. */
  readonly per?: string;
  /** Whether a site of a round that cannot be reached is left out. */
  readonly skipUnreachable?: boolean;
  readonly tolerance: number;
  /** 0 means no cap. */
  readonly serviceEvery: number;
  readonly minProbability: number;
  /** Where each text stands, for error messages: `mission.yaml:3`, or the automaton's file name. */
  readonly places?: Partial<Record<'formula' | 'optimize' | 'syntax' | 'automaton' | 'per', string>>;
}

export const TASK_DEFAULTS = { tolerance: 0.01, serviceEvery: 0, minProbability: 1 } as const;

/** The texts that say what a task is, without the numbers that say how to serve it. */
export type TaskTexts = Pick<TaskSpec, 'formula' | 'optimize' | 'syntax' | 'automaton' | 'per' | 'skipUnreachable'>;

export function taskTexts({ formula, optimize, syntax, automaton, per, skipUnreachable }: TaskTexts): TaskTexts {
  const given = Object.entries({ formula, optimize, syntax, automaton, per, skipUnreachable }).filter(([, set]) => set);
  return Object.fromEntries(given);
}
