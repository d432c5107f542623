/**
 * A short order in which to visit stops 0 to count - 1, from a depot and back. The depot is stop `count`, and distances
 * need not be symmetric. Starts from the nearest neighbour, then moves and reverses stretches while that helps.
 */
export function shortTour(count: number, distance: (from: number, to: number) => number): number[] {
  const length = (tour: number[]): number =>
    [...tour, count].reduce((sum, stop, index) => sum + distance(index === 0 ? count : tour[index - 1], stop), 0);
  let best: number[] = [];
  const left = Array.from({ length: count }, (_, stop) => stop);
  while (left.length > 0) {
    const from = best.at(-1) ?? count;
    left.sort((a, b) => distance(from, a) - distance(from, b));
    best.push(left.shift()!);
  }
  for (let shortest = length(best), before = Infinity; shortest < before;) {
    before = shortest;
    for (let first = 0; first < count; first++) {
      for (let last = first + 1; last < count; last++) {
        const stretch = best.slice(first, last + 1);
        const variants = [
          stretch.toReversed(),
          [...stretch.slice(1), stretch[0]],
          [best[last], ...stretch.slice(0, -1)],
        ];
        for (const tour of variants.map((variant) => best.toSpliced(first, variant.length, ...variant))) {
          if (length(tour) < shortest) [best, shortest] = [tour, length(tour)];
        }
      }
    }
  }
  return best;
}
