// The error codes of Nav2 1.3's actions. On Humble a result is empty.

export interface Nav2Result {
  readonly error_code?: number;
  readonly error_msg?: string;
}

const PLANNING = [
  'UNKNOWN',
  'INVALID_PLANNER',
  'TF_ERROR',
  'START_OUTSIDE_MAP',
  'GOAL_OUTSIDE_MAP',
  'START_OCCUPIED',
  'GOAL_OCCUPIED',
  'TIMEOUT',
  'NO_VALID_PATH',
];

/** By the first code of each action: the names from that code on. */
const NAMES: Readonly<Record<number, readonly string[]>> = {
  100: [
    'UNKNOWN',
    'INVALID_CONTROLLER',
    'TF_ERROR',
    'INVALID_PATH',
    'PATIENCE_EXCEEDED',
    'FAILED_TO_MAKE_PROGRESS',
    'NO_VALID_CONTROL',
    'CONTROLLER_TIMED_OUT',
  ],
  200: PLANNING,
  300: [...PLANNING, 'NO_VIAPOINTS_GIVEN'],
  700: ['UNKNOWN', 'TIMEOUT', 'TF_ERROR', 'COLLISION_AHEAD'],
  710: ['UNKNOWN', 'TIMEOUT', 'TF_ERROR', 'INVALID_INPUT', 'COLLISION_AHEAD'],
  901: [
    'DOCK_NOT_IN_DB',
    'DOCK_NOT_VALID',
    'FAILED_TO_STAGE',
    'FAILED_TO_DETECT_DOCK',
    'FAILED_TO_CONTROL',
    'FAILED_TO_CHARGE',
  ],
  999: ['UNKNOWN'],
};

export function explainNav2({ error_code: code, error_msg: message }: Nav2Result): string {
  const [name] = Object.entries(NAMES).flatMap(([first, names]) => names[(code ?? 0) - Number(first)] ?? []);
  return [message, code && `(${name ? `${name}, ` : ''}code ${code})`].filter(Boolean).join(' ');
}
