export const EXIT_INFEASIBLE = 1;
export const EXIT_BAD_INPUT = 2;
export const EXIT_REFUSED = 1;
