// Shortest paths and clearances on a map's own pixels, by brute force and with none of the roadmap's code.
import FlatQueue from 'flatqueue';

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));
const OFFSETS = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
/** 48 directions, which overstate a length by at most 0.8%. Each has the pixels that it passes over. */
const STEPS = OFFSETS.flatMap((dx) => OFFSETS.map((dy) => [dx, dy]))
  .filter(([dx, dy]) => gcd(Math.abs(dx), Math.abs(dy)) === 1)
  .map(([dx, dy]) => {
    const over = Array.from({ length: 16 }, (_, at) => [dx, dy].map((d) => Math.round((d * (at + 1)) / 16.01)));
    return { dx, dy, length: Math.hypot(dx, dy), over: [...new Map(over.map((at) => [String(at), at])).values()] };
  });

/** How far a point is from a `{ box }` or a `{ circle }`. It is negative inside. */
export function distanceToShape({ box, circle }, x, y) {
  if (circle) return Math.hypot(x - circle[0], y - circle[1]) - circle[2];
  const [across, up] = [Math.max(box[0] - x, x - box[2]), Math.max(box[1] - y, y - box[3])];
  return across > 0 && up > 0 ? Math.hypot(across, up) : Math.max(across, up);
}

/** Whether a point is at least `radius` from every pixel that is not free. The map must not be turned. */
export function isClear({ width, height, resolution, origin, pixels }, x, y, radius) {
  const [u, v, r] = [(x - origin[0]) / resolution, (y - origin[1]) / resolution, radius / resolution - 1e-4];
  for (let row = Math.max(0, Math.floor(v - r - 1)); row < height && row <= v + r + 1; row++) {
    for (let column = Math.max(0, Math.floor(u - r - 1)); column < width && column <= u + r + 1; column++) {
      if (pixels[row * width + column] === 0) continue;
      if (distanceToShape({ box: [column, row, column + 1, row + 1] }, u, v) < r) return false;
    }
  }
  return true;
}

export function pixelCentre({ width, resolution, origin }, pixel) {
  return [origin[0] + ((pixel % width) + 0.5) * resolution, origin[1] + (Math.floor(pixel / width) + 0.5) * resolution];
}

/** The length of the shortest path between two pixels, in metres, over those whose centre `isOpen`. */
export function shortestPath(map, isOpen, from, to) {
  const { width, height } = map;
  const known = new Int8Array(width * height);
  const open = (x, y) => {
    if (x < 0 || y < 0 || x >= width || y >= height) return false;
    return (known[y * width + x] ||= isOpen(...pixelCentre(map, y * width + x)) ? 1 : -1) > 0;
  };
  const cost = new Float64Array(width * height).fill(Infinity);
  const done = new Uint8Array(width * height);
  const queue = new FlatQueue();
  cost[from] = 0;
  queue.push(from, 0);
  while (queue.length > 0 && !done[to]) {
    const pixel = queue.pop();
    if (done[pixel]) continue;
    done[pixel] = 1;
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    for (const { dx, dy, length, over } of STEPS) {
      const next = pixel + dy * width + dx;
      if (!(cost[pixel] + length < cost[next]) || !over.every((at) => open(x + at[0], y + at[1]))) continue;
      cost[next] = cost[pixel] + length;
      queue.push(next, cost[next] + Math.hypot(x + dx - (to % width), y + dy - Math.floor(to / width)));
    }
  }
  return cost[to] * map.resolution;
}

/** Points along a polyline, at most `spacing` apart, with its corners. */
export function samplesOf(polyline, spacing) {
  return polyline.flatMap((to, corner) => {
    const from = polyline[corner - 1] ?? to;
    const count = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / spacing) || 1;
    return Array.from({ length: count }, (_, at) =>
      ['x', 'y'].map((axis) => from[axis] + ((to[axis] - from[axis]) * (at + 1)) / count),
    );
  });
}
