import assert from 'node:assert/strict';
import fc from 'fast-check';
import { intendedState } from '../../dist/model/model.js';
import { LimitError } from '../../dist/util/errors.js';
import { bmp, drawn, mapYaml, pgm, png } from '../support/images.js';
import { actionsOf, labelled, load, missionText, namesOf, poseOf, refusal } from '../support/mission-files.js';

function filesOf(image, lines = [], overrides = {}) {
  const initial = lines.some((line) => line.startsWith('initial')) ? [] : ['initial: "0,0"'];
  return {
    'mission.yaml': missionText('file: map.yaml', ...lines, ...initial),
    'map.yaml': mapYaml('image', overrides),
    image,
  };
}
const modelOf = (...parts) => load(filesOf(...parts)).model;
const open = (width, height) => pgm(drawn(...Array(height).fill('.'.repeat(width))));

describe('a map image', () => {
  // Each image is this picture, in which only the bottom row's outer pixels and the top row's last are free.
  const rows = (wall, free, unknown = wall) => [
    [wall, unknown, free],
    [free, wall, free],
  ];
  const greys = rows(0, 254, 205);
  const text = (pixels) => pixels.flat(2).join(' ');
  const images = {
    'a binary PGM': pgm(greys),
    'a binary PGM with a Windows header': Buffer.from([...Buffer.from('P5\r\n3 2\r\n255\r\n'), ...greys.flat()]),
    'a binary PGM whose first pixels look like blanks': Buffer.from([
      ...Buffer.from('P5 3 2 255\r'),
      ...rows(10, 254, 32).flat(),
    ]),
    'a 16-bit PGM': Buffer.from([...Buffer.from('P5 3 2 65535\n'), ...rows([0, 255], [254, 0], [205, 205]).flat(2)]),
    'a plain PGM with comments and its own white': `P2 # grey\n3 2\n# white:\n15\n${text(rows(0, 15, 8))}`,
    'a PPM': `P3 3 2 255 ${text(rows([255, 0, 0], [255, 255, 0], [0, 255, 0]))}`,
    'a binary PBM': Buffer.from([...Buffer.from('P4 3 2\n'), 0b11000000, 0b01000000]),
    'a grey PNG': png(greys, { type: 0 }),
    'an interlaced PNG': png(greys, { type: 0, interlaced: true }),
    'a 1-bit PNG': png(rows(0, 1), { type: 0, depth: 1 }),
    'a 16-bit PNG': png(rows(255, 65278, 52685), { type: 0, depth: 16 }),
    'a PNG with one transparent grey': png(rows(0, 254, 255), { type: 0, chunks: { tRNS: [0, 255] } }),
    'a colour PNG, by its luma': png(rows([255, 0, 255], [255, 255, 0]), { type: 2 }),
    'a palette PNG with transparency': png(rows(1, 2, 0), {
      type: 3,
      depth: 2,
      chunks: { PLTE: [255, 255, 255, 0, 0, 0, 254, 254, 254], tRNS: [254] },
    }),
    'a grey PNG with alpha': png(rows([0, 255], [254, 255], [255, 254]), { type: 4 }),
    'a colour PNG with alpha': png(rows([0, 0, 0, 255], [254, 254, 254, 255], [255, 255, 255, 0]), { type: 6 }),
    'a PNG with bytes after its end': Buffer.concat([png(greys, { type: 0 }), Buffer.from('\n')]),
    'a 1-bit BMP': bmp(rows(1, 0), { depth: 1, palette: [255, 0] }),
    'an 8-bit BMP from the top down': bmp(rows(0, 1, 2), { depth: 8, palette: [0, 254, 205], topDown: true }),
    'a run-length BMP': bmp(greys, { depth: 8, palette: [0, 254], runs: [1, 1, 1, 0, 1, 1, 0, 0, 2, 0, 1, 1, 0, 1] }),
    'a 24-bit BMP': bmp(rows([255, 255, 0], [0, 255, 255]), { depth: 24 }),
    'a 32-bit BMP with a long header and no masks': bmp(rows([0, 0, 0, 0], [254, 254, 254, 0]), {
      depth: 32,
      headerSize: 124,
    }),
    'a BMP with alpha': bmp(rows([0, 0, 0, 255], [254, 254, 254, 255], [255, 255, 255, 9]), {
      depth: 32,
      headerSize: 108,
      masks: [0xff0000, 0xff00, 0xff, 0xff000000],
    }),
  };
  for (const [kind, image] of Object.entries(images)) {
    it(`is read from ${kind}`, () => assert.deepEqual(namesOf(modelOf(image)), ['0,0', '2,0', '2,1']));
  }

  it('is refused when it is cut short', () => {
    for (const kind of ['a binary PGM', 'a grey PNG', 'a 24-bit BMP', 'a run-length BMP', 'a PPM']) {
      assert.match(refusal(filesOf(images[kind].slice(0, -6))), /^image(:1)?: the image is damaged or cut short/, kind);
    }
    assert.match(refusal(filesOf(png(greys, { type: 0, size: [3, 3] }))), /some pixels are missing/);
  });

  it('is refused by its header when it is too large', () => {
    for (const image of ['P5 50000 50000 255\n', png(greys, { type: 0, size: [50000, 50000] })]) {
      assert.match(refusal(filesOf(image), LimitError), /50000 by 50000 pixels are more than the limit/);
    }
  });

  it('is found beside the YAML when its absolute path is from another machine', () => {
    for (const path of ['/home/nobody/maps/image', 'C:\\maps\\image']) {
      const { model, warnings } = load(filesOf(pgm(greys), [], { image: path }));
      assert.equal(model.mdp.stateCount, 3);
      assert.match(warnings[0], /^map\.yaml:1: image: there is no .* beside this one/);
    }
  });
});

describe("a map's YAML", () => {
  const freeColumns = (greys, overrides) => namesOf(modelOf(pgm([greys]), [], overrides)).map((name) => parseInt(name));

  it('frees pixels at or below free_thresh', () => {
    assert.deepEqual(freeColumns([255, 205, 204, 203], { free_thresh: 0.2 }), [0, 1, 2]);
    assert.deepEqual(freeColumns([255, 205, 204, 203], { mode: 'Scale' }), [0]);
  });

  it('negates by a number or a word', () => {
    for (const negate of [1, 'true', 'Yes']) assert.deepEqual(freeColumns([0, 255, 49, 50], { negate }), [0, 2]);
  });

  it('takes the grey for the occupancy in raw mode', () => {
    assert.deepEqual(freeColumns([0, 100, 50, 101, 255, 0], { mode: 'RAW', negate: 1 }), [0, 5]);
  });

  it('turns the cells by the yaw of its origin', () => {
    const model = modelOf(open(3, 2), ['initial: [9.6, 22.4]'], { origin: `[10, 20, ${Math.PI / 2}]` });
    assert.deepEqual([namesOf(model, [model.initial]), poseOf(model, '2,1')], [['2,0'], [8.5, 22.5, NaN]]);
  });

  it("may have other tools' keys, but not misspelt ones", () => {
    assert.equal(modelOf(open(2, 2), [], { saved_by: 'me' }).mdp.stateCount, 4);
    assert.match(
      refusal(filesOf(open(2, 2), [], { mdoe: 'raw' })),
      /^map\.yaml:7: unknown key "mdoe"\. Did you mean "mode"/,
    );
  });
});

describe("a map's cells", () => {
  it('have four moves, which slip to the sides and stay put where blocked', () => {
    const model = modelOf(pgm(drawn('.#', '..')), ['slip: 0.2'], { resolution: 0.5 });
    assert.deepEqual(actionsOf(model, '0,0'), {
      north: [0.5, { '0,1': 0.8, '1,0': 0.1, '0,0': 0.1 }],
      east: [0.5, { '1,0': 0.8, '0,1': 0.1, '0,0': 0.1 }],
      south: [0.5, { '0,0': 0.9, '1,0': 0.1 }],
      west: [0.5, { '0,0': 0.9, '0,1': 0.1 }],
    });
    assert.deepEqual(actionsOf(model, '1,0').east, [0.5, { '1,0': 1 }]);
    assert.equal(model.mdp.outcomeState.length, model.mdp.outcomeStart.at(-1));
  });

  it('aim straight ahead however heavy the slip, and nowhere when blocked', () => {
    const model = modelOf(open(2, 2), ['slip: 0.9', 'labels: { a: "1,1" }', 'jobs: { j: { at: a, cost: 1 } }']);
    assert.deepEqual(
      namesOf(
        model,
        [0, 1, 2, 3].map((choice) => intendedState(model, 0, choice)),
      ),
      ['0,1', '1,0', '0,0', '0,0'],
    );
  });

  it('are free exactly as defined, for any cell size and radius', () => {
    const picture = fc.array(fc.array(fc.noBias(fc.nat(24)), { minLength: 13, maxLength: 13 }), {
      minLength: 6,
      maxLength: 12,
    });
    let compared = 0;
    // Lengths are whole numbers of 5 mm here, so that the definition can be checked without rounding.
    const property = fc.property(
      picture,
      fc.constantFrom(4, 10, 14, 20, 25, 30),
      fc.constantFrom(0, 5, 10, 15, 20, 24, 50),
      (dice, side, radius) => {
        const walls = dice.flatMap((row, y) => row.flatMap((die, x) => (die === 0 ? [[10 * x, 10 * y]] : [])));
        const free = [];
        for (let row = 0; (row + 1) * side <= 10 * dice.length; row++) {
          for (let column = 0; (column + 1) * side <= 130; column++) {
            const offsets = walls.map(([x, y]) => [
              Math.abs(x + 5 - (column + 0.5) * side),
              Math.abs(y + 5 - (row + 0.5) * side),
            ]);
            const closed = offsets.some(
              ([dx, dy]) => Math.max(dx, dy) < 5 + side / 2 || dx * dx + dy * dy <= radius * radius,
            );
            if (!closed) free.push(`${column},${row}`);
          }
        }
        const image = pgm(dice.map((row) => row.map((die) => (die === 0 ? 0 : 254))).reverse());
        const files = filesOf(
          image,
          [`cell_size: ${side / 200}`, `robot_radius: ${radius / 200}`, `initial: "${free[0]}"`],
          { resolution: 0.05 },
        );
        if (free.length === 0) return assert.match(refusal(files), /no cell of map\.yaml is free/);
        compared++;
        return assert.deepEqual(namesOf(load(files).model), free);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 300 });
    assert.ok(compared > 200);
  });

  it('tell the report where the obstacles are, before the radius widens them', () => {
    const { grid, mdp } = modelOf(pgm(drawn('...#')), ['robot_radius: 1']);
    assert.deepEqual([[...grid.blocked], mdp.stateCount], [[0, 0, 0, 1], 2]);
  });

  it('refuse a start in a wall, too near one, or off the map, and name the nearest free cell', () => {
    const start = (point) => refusal(filesOf(pgm(drawn('...#')), [`initial: ${point}`, 'robot_radius: 1']));
    assert.match(
      start('[3.5, 0.5]'),
      /^mission\.yaml:4: .*in a cell with a wall.*nearest free cell is at \[1\.5, 0\.5\]/,
    );
    assert.match(start('[2.5, 0.5]'), /within robot_radius/);
    assert.match(start('[-1, 0.5]'), /outside the map/);
  });

  it('are refused before they are made if there are too many', () => {
    assert.match(refusal(filesOf(open(9, 9), ['cell_size: 1e-6']), LimitError), /:4: .*cells are more than the limit/);
    assert.match(
      refusal(filesOf(open(9, 9), ['cell_size: 0.0025']), LimitError),
      /12,960,000 states are more than the limit/,
    );
  });
});

describe('a label on a map', () => {
  const cellsOf = (region, size = 4) => labelled(modelOf(open(size, size), [`labels: { a: ${region} }`]), 'a');

  for (const size of [4, 40]) {
    it(`covers the cells whose centre is in or on its shapes, among ${size * size} cells`, () => {
      assert.deepEqual(cellsOf('{ circle: [1.5, 1.5, 1] }', size), ['1,0', '0,1', '1,1', '2,1', '1,2']);
      assert.deepEqual(cellsOf('{ box: [2.5, 1, 1, -5] }', size), ['1,0', '2,0']);
      assert.deepEqual(cellsOf('{ polygon: [[0.5, 0.5], [2.5, 0.5], [0.5, 2.5]] }', size), [
        '0,0',
        '1,0',
        '2,0',
        '0,1',
        '1,1',
        '0,2',
      ]);
      assert.deepEqual(cellsOf('[{ point: [3.1, 3.9] }, "0,0", { circle: [0.5, 0.5, 0] }]', size), ['0,0', '3,3']);
    });
  }

  it('covers the cells that overlap a keep-out mask, which has its own scale and origin', () => {
    const mask = {
      'mask.yaml': mapYaml('mask.pgm', { resolution: 0.25, origin: '[1.75, 1, 0]' }),
      'mask.pgm': pgm(drawn('.#...?')),
    };
    const { model } = load({ ...filesOf(open(4, 4), ['labels: { a: { mask: mask.yaml } }']), ...mask });
    assert.deepEqual(labelled(model, 'a'), ['2,1']);
  });

  it('brings a warning if it covers only cells that are walled off', () => {
    const { warnings } = load(filesOf(pgm(drawn('.#.')), ['labels: { a: { box: [1, 0, 3, 1] } }']));
    assert.match(warnings[0], /^mission\.yaml:4: label "a": it covers no reachable state/);
  });

  it('is refused with advice if it is a bare position or a faulty shape', () => {
    const refused = (region) => refusal(filesOf(open(2, 2), [`labels: { a: ${region} }`]));
    assert.match(refused('[1, 1]'), /\{ point: \[x, y\] \}/);
    assert.match(refused('{ circle: [1, 1] }'), /expected \[x, y, radius\]/);
    assert.match(refused('{ circle: [1, 1, -1] }'), /at least 0/);
    assert.match(refused('{ cirlce: [1, 1, 1] }'), /Did you mean "circle"/);
  });
});
