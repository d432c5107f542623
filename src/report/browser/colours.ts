import type { Stretch } from '../page/data.js';

export const INK = '#1c2733';
export const FAINT = '#c3cad3';
export const POLICY = '#566577';
export const ROBOT = '#ee7733';
export const LOST = '#f6c9c4';
export const UNREACHED = '#eceff2';
export const FLOOR = '#ffffff';
export const MARGIN = '#cfd5dc';
export const UNEXPLORED = '#e9e2d0';
export const ZONE = '#d9a441';
export const WALL = '#5d6875';

/** In the order of painting. */
export const ROUTE: Record<Stretch['role'], string> = {
  approach: '#8b98a9',
  detour: '#b4690e',
  cycle: '#1f62d0',
  failure: '#cc3311',
};

/** The red, green and blue of a colour `#rrggbb`, as it looks on white at the given opacity. */
export function onWhite(colour: string, opacity: number): number[] {
  return [1, 3, 5].map((at) => Math.round(255 - opacity * (255 - parseInt(colour.slice(at, at + 2), 16))));
}

export const HEAT = ['#fde8b5', '#fdc46b', '#f7923f', '#e2562f', '#b7243a', '#70104a'];

/** The colour of a share of the largest value. The square root keeps small shares apart. */
export function heatColour(share: number): string {
  return HEAT[Math.min(HEAT.length - 1, Math.floor(Math.sqrt(share) * HEAT.length))];
}
