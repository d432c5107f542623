import assert from 'node:assert/strict';
import { decode } from 'bmp-ts';
import fc from 'fast-check';
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { decodeBmp } from '../../dist/formats/maps/bmp.js';
import { fromRgba } from '../../dist/formats/maps/image.js';
import { decodePng } from '../../dist/formats/maps/png.js';
import { LimitError } from '../../dist/util/errors.js';
import { bmp, mapYaml, png } from '../support/images.js';
import { missionText, refusal } from '../support/mission-files.js';

const anySize = () => undefined;
const byte = fc.nat(255);
const lists = (image) => ['grey', 'transparent', 'rgba'].map((part) => image[part] && [...image[part]]);
const picturesOf = (pixel) =>
  fc
    .integer({ min: 1, max: 11 })
    .chain((width) => fc.array(fc.array(pixel, { minLength: width, maxLength: width }), { minLength: 1 }));

function assertAsPngjs(bytes) {
  const { width, height, data, alpha } = PNG.sync.read(bytes);
  assert.deepEqual(lists(decodePng(bytes, 'image', anySize)), lists(fromRgba(width, height, data, alpha)));
}

describe("Rondo's own reading of an image", () => {
  it('agrees with pngjs under every filter', () => {
    const greys = picturesOf(byte.map((grey) => [grey, grey, grey, 255]));
    const pictures = fc.oneof(greys, picturesOf(fc.tuple(byte, byte, byte, byte)));
    fc.assert(
      fc.property(pictures, fc.constantFrom(0, 2, 4, 6), fc.nat(4), (rows, colorType, filterType) => {
        const image = { width: rows[0].length, height: rows.length, data: Buffer.from(rows.flat(2)) };
        assertAsPngjs(PNG.sync.write(image, { colorType, filterType }));
      }),
      { numRuns: 300 },
    );
  });

  it('agrees with the libraries at every depth, with a palette or without', () => {
    fc.assert(
      fc.property(picturesOf(byte), fc.constantFrom(1, 2, 4, 8), fc.boolean(), (bytes, depth, flag) => {
        const rows = bytes.map((row) => row.map((value) => value % 2 ** depth));
        const palette = Array.from({ length: 2 ** depth }, (_, entry) => (entry * 37 + 11) % 256);
        const PLTE = palette.flatMap((grey, entry) => [grey, grey, flag && entry === 1 ? 0 : grey]);
        assertAsPngjs(png(rows, { type: 0, depth }));
        assertAsPngjs(png(rows, { type: 3, depth, chunks: { PLTE } }));
        const triples = bytes.map((row) => row.map((grey) => [grey, grey, grey]));
        const file =
          depth === 2 ? bmp(triples, { depth: 24, topDown: flag }) : bmp(rows, { depth, palette, topDown: flag });
        const { width, height, data } = decode(file, { toRGBA: true });
        assert.deepEqual(lists(decodeBmp(file, 'image', anySize)), lists(fromRgba(width, height, data, false)));
      }),
    );
  });

  it('notices a wrong checksum, and an index beyond the palette', () => {
    const bytes = png([[0, 1]], { type: 3, chunks: { PLTE: [0, 0, 0, 254, 254, 254] } });
    bytes.fill(9, bytes.indexOf('PLTE') + 4, bytes.indexOf('PLTE') + 7);
    assert.throws(() => decodePng(bytes, 'image', anySize), /damaged/);
    const short = png([[0, 1]], { type: 3, chunks: { PLTE: [0, 0, 0] } });
    assert.throws(() => decodePng(short, 'image', anySize), /damaged/);
  });
});

// Each of these files has a few pixels only, so decoding it would end in another refusal.
describe("an image's header", () => {
  const refusalOf = (image, ...lines) =>
    refusal(
      {
        'mission.yaml': missionText('file: map.yaml', 'initial: "0,0"', ...lines),
        'map.yaml': mapYaml('image'),
        image,
      },
      LimitError,
    );
  const bitmap = bmp([[0]], { depth: 8, palette: [254] });
  for (const field of [18, 22]) bitmap.writeInt32LE(9999, field);
  const photo = jpeg.encode({ data: Buffer.alloc(4), width: 1, height: 1 }).data;
  for (const field of [5, 7]) photo.writeUInt16BE(9999, photo.indexOf(Buffer.of(0xff, 0xc0)) + field);

  it('is enough to refuse too many cells', () => {
    for (const image of ['P5 9999 9999 255\n', png([[0]], { type: 0, size: [9999, 9999] }), bitmap, photo]) {
      assert.match(refusalOf(image, 'cell_size: 0.5'), /^mission\.yaml:5: 19998 by 19998 cells .* larger cell_size/);
    }
  });

  it('is enough to refuse a large JPEG', () => {
    assert.match(refusalOf(photo), /^image: 9999 by 9999 pixels .* 25,000,000 for a JPEG\. Save the map as PNG/);
  });
});
