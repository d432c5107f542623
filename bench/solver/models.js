// Seeded generators. Each writes a file as a user would have it, and returns the `model` section that names it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../../dist/util/random.js';

const RESOLUTION = 0.05;

/** A square occupancy map in which the cell at column 2, row 2 is free. */
function writeMap(folder, side, isFree, resolution = RESOLUTION) {
  const pixels = Buffer.alloc(side * side);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++)
      pixels[(side - 1 - row) * side + column] = isFree(column, row) ? 254 : 0;
  }
  writeFileSync(join(folder, 'map.pgm'), Buffer.concat([Buffer.from(`P5\n${side} ${side}\n255\n`), pixels]));
  const settings = 'origin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n';
  writeFileSync(join(folder, 'map.yaml'), `image: map.pgm\nresolution: ${resolution}\n${settings}`);
  return { file: 'map.yaml', initial: [2.5 * resolution, 2.5 * resolution] };
}

/** An empty hall, in cells of a metre. */
export function writeFloor(folder, side) {
  return writeMap(folder, side, () => true, 1);
}

/** A hall with rows of shelves, cut by cross aisles. */
export function writeShelves(folder, side) {
  const nearWall = (position) => position < 8 || position >= side - 8;
  return writeMap(folder, side, (column, row) => nearWall(column) || nearWall(row) || column % 12 < 9 || row % 40 < 8);
}

/** A depth-first maze of corridors 4 cells wide, in which one inner wall in twenty is knocked out to give it loops. */
export function writeMaze(folder, side) {
  const pitch = 5;
  const rooms = Math.floor(side / pitch);
  const random = seededRandom(side);
  const doors = new Set();
  const door = (one, other) => `${Math.min(one, other)}-${Math.max(one, other)}`;
  const visited = new Set([0]);
  for (const trail = [0]; trail.length > 0;) {
    const room = trail.at(-1);
    const beside = [
      room % rooms > 0 ? room - 1 : -1,
      room % rooms < rooms - 1 ? room + 1 : -1,
      room - rooms,
      room + rooms,
    ];
    const fresh = beside.filter((other) => other >= 0 && other < rooms * rooms && !visited.has(other));
    if (fresh.length === 0) trail.pop();
    else {
      const next = fresh[Math.floor(random() * fresh.length)];
      doors.add(door(room, next));
      visited.add(next);
      trail.push(next);
    }
  }
  for (let room = 0; room < rooms * (rooms - 1); room++) if (random() < 0.05) doors.add(door(room, room + rooms));
  return writeMap(folder, rooms * pitch, (column, row) => {
    const room = Math.floor(row / pitch) * rooms + Math.floor(column / pitch);
    const [eastWall, northWall] = [column % pitch === pitch - 1, row % pitch === pitch - 1];
    if (eastWall === northWall) return !eastWall;
    return doors.has(door(room, eastWall ? room + 1 : room + rooms));
  });
}

/**
 * Three actions a state, each with a random cost and three random outcomes at most `reach` states away on a ring.
 * The first action may lead to the next state, which keeps the model connected.
 */
export function writeRandomMdp(folder, states, reach) {
  const random = seededRandom(states);
  const span = Math.min(reach, states / 2 - 1);
  const labels = { 0: ' init pickup', [states / 2]: ' dropoff' };
  const lines = [];
  for (let state = 0; state < states; state++) {
    lines.push(`state ${state} [0]${labels[state] ?? ''}`);
    for (let action = 0; action < 3; action++) {
      lines.push(`\taction ${action} [${(1 + 9 * random()).toFixed(2)}]`);
      const targets = new Set(action === 0 ? [(state + 1) % states] : []);
      while (targets.size < 3) {
        const step = (1 + Math.floor(random() * span)) * (random() < 0.5 ? 1 : -1);
        targets.add((state + states + step) % states);
      }
      const likeliest = 40 + Math.floor(50 * random());
      const second = 1 + Math.floor((99 - likeliest) * random());
      const percent = [likeliest, second, 100 - likeliest - second];
      [...targets].forEach((target, index) => lines.push(`\t\t${target} : ${percent[index] / 100}`));
    }
  }
  return writeDrn(folder, states, 3 * states, lines);
}

/**
 * Rooms of two states along a passage, on which the robot may slip back, and at the first room out of it for good. So
 * each room is an end component of its own, which shows only once the room before it has been split off.
 */
export function writePassage(folder, rooms) {
  const action = (name, cost, ...outcomes) => [`\taction ${name} [${cost}]`, ...outcomes.map((text) => `\t\t${text}`)];
  const lines = Array.from({ length: rooms }, (_, room) => [
    `state ${2 * room} [0]${room === 0 ? ' init' : ''} dropoff`,
    ...action('enter', 1, `${2 * room + 1} : 1`),
    ...action(
      'on',
      1,
      `${room > 0 ? 2 * room - 2 : 2 * rooms} : 0.1`,
      `${Math.min(2 * room + 2, 2 * rooms - 1)} : 0.9`,
    ),
    `state ${2 * room + 1} [0] pickup`,
    ...action('leave', 2, `${2 * room} : 1`),
  ]).flat();
  lines.push(`state ${2 * rooms} [0]`, ...action('stay', 1, `${2 * rooms} : 1`));
  return writeDrn(folder, 2 * rooms + 1, 3 * rooms + 1, lines);
}

function writeDrn(folder, states, choices, lines) {
  const head = [
    '@type: MDP',
    '@parameters',
    '',
    '@reward_models',
    'cost',
    '@nr_states',
    states,
    '@nr_choices',
    choices,
  ];
  writeFileSync(join(folder, 'model.drn'), `${[...head, '@model', ...lines].join('\n')}\n`);
  return { file: 'model.drn' };
}
