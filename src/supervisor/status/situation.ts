/** As `Status.phase` has them. */
export type Phase =
  'waiting' | 'planning' | 'ready' | 'executing' | 'paused' | 'infeasible' | 'lost' | 'violated' | 'rejected';

/** Why the robot is moving or not. Each is a phase or a special case of one, and may need someone to act. */
export const SITUATIONS = {
  checkpoint_in_the_way: { phase: 'rejected', needsHelp: true },
  rival_planner: { phase: 'paused', needsHelp: true },
  job_in_doubt: { phase: 'paused', needsHelp: true },
  cancelled: { phase: 'waiting', needsHelp: false },
  refused: { phase: 'rejected', needsHelp: true },
  waiting: { phase: 'waiting', needsHelp: false },
  planning: { phase: 'planning', needsHelp: false },
  violated: { phase: 'violated', needsHelp: true },
  lost: { phase: 'lost', needsHelp: true },
  planning_failed: { phase: 'rejected', needsHelp: true },
  infeasible: { phase: 'infeasible', needsHelp: true },
  blocked: { phase: 'infeasible', needsHelp: true },
  waiting_at_goal: { phase: 'paused', needsHelp: false },
  paused: { phase: 'paused', needsHelp: false },
  ready: { phase: 'ready', needsHelp: false },
  listening: { phase: 'ready', needsHelp: false },
  checking_model: { phase: 'planning', needsHelp: false },
  action_forbidden: { phase: 'rejected', needsHelp: true },
  checkpoint_unwritten: { phase: 'paused', needsHelp: true },
  executing: { phase: 'executing', needsHelp: false },
} as const satisfies Record<string, { phase: Phase; needsHelp: boolean }>;

export type Situation = keyof typeof SITUATIONS;
