/** Probabilities below 1 are computed, by the planner and the verifier alike, to about this relative error. */
const ROUNDING = 1e-9;

/**
 * Whether a probability of success meets a required one, such as `min_probability`. The graph alone decides whether it
 * is 0 or 1, so certainty is never granted for rounding, and no chance at all is never enough.
 */
export function isLikelyEnough(probability: number, required: number): boolean {
  return required === 1 ? probability === 1 : probability > 0 && probability >= required * (1 - ROUNDING);
}
