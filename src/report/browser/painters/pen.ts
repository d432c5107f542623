import type { PagePoint } from '../../page/data.js';
import { INK } from '../colours.js';

type PageBox = readonly [left: number, top: number, right: number, bottom: number];

const UP: PagePoint = [0, -1];
/** Eight unit vectors, with exact zeros. */
const SIDES = [-1, 0, 1]
  .flatMap((x) => [-1, 0, 1].map((y): PagePoint => [x / Math.hypot(x, y), y / Math.hypot(x, y)]))
  .filter(([x]) => !Number.isNaN(x));
const TEXT_HEIGHT = 17;
const LONGEST_TEXT = 32;

function isClear([left, top, right, bottom]: PageBox, others: readonly PageBox[]): boolean {
  return others.every((box) => right <= box[0] || left >= box[2] || bottom <= box[1] || top >= box[3]);
}

/** Draws one frame on a canvas, in CSS pixels. */
export class Pen {
  readonly context: CanvasRenderingContext2D;
  private readonly texts: PageBox[] = [];
  private readonly reserved: PageBox[] = [];

  constructor(
    canvas: HTMLCanvasElement,
    private readonly width: number,
    private readonly height: number,
  ) {
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    this.context = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.context, { lineCap: 'round', lineJoin: 'round', textAlign: 'center', textBaseline: 'middle' });
  }

  lines(lines: readonly (readonly PagePoint[])[], colour: string, width: number): void {
    this.context.beginPath();
    for (const [start, ...rest] of lines) {
      this.context.moveTo(...start);
      for (const point of rest) this.context.lineTo(...point);
    }
    this.stroke(colour, width);
  }

  arrow(from: PagePoint, to: PagePoint, colour: string, width: number, head: number): void {
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const barb = (turn: number): PagePoint => [
      to[0] - head * Math.cos(angle + turn),
      to[1] - head * Math.sin(angle + turn),
    ];
    this.lines(
      [
        [from, to],
        [barb(0.5), to, barb(-0.5)],
      ],
      colour,
      width,
    );
  }

  disc(at: PagePoint, radius: number, colour: string, from = 0, to = 1): void {
    this.context.beginPath();
    this.context.moveTo(...at);
    this.context.arc(...at, radius, 2 * Math.PI * from, 2 * Math.PI * to);
    this.context.fillStyle = colour;
    this.context.fill();
  }

  ring(at: PagePoint, radius: number, colour: string, width: number): void {
    this.context.beginPath();
    this.context.arc(...at, radius, 0, 2 * Math.PI);
    this.stroke(colour, width);
  }

  /** Keeps later text off a disc. */
  reserve([x, y]: PagePoint, radius: number): void {
    const half = radius * Math.SQRT1_2;
    this.reserved.push([x - half, y - half, x + half, y + half]);
  }

  /** Writes text `gap` from a point: where it fits, and best on the side that `towards` points to. */
  caption(text: string, [x, y]: PagePoint, gap: number, { colour = INK, tag = '', towards = UP } = {}): void {
    const { context } = this;
    const shown = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
    context.font = `${tag ? 600 : 400} 12px system-ui, sans-serif`;
    const [halfWidth, halfHeight] = [context.measureText(shown).width / 2 + (tag ? 6 : 1), TEXT_HEIGHT / 2];
    const lean = ([across, down]: PagePoint): number => across * towards[0] + down * towards[1];
    const boxes = SIDES.toSorted((a, b) => lean(b) - lean(a)).map(([across, down]): PageBox => {
      const midX = x + Math.sign(across) * halfWidth + across * gap;
      const midY = y + Math.sign(down) * halfHeight + down * gap;
      return [midX - halfWidth, midY - halfHeight, midX + halfWidth, midY + halfHeight];
    });
    const clearOfText = boxes.filter((box) => this.isInside(box) && isClear(box, this.texts));
    // A label's tag matters more than a plain node that it might cover.
    const box = clearOfText.find((box) => isClear(box, this.reserved)) ?? (tag ? clearOfText[0] : undefined);
    if (!box) return;
    this.texts.push(box);
    const middle: PagePoint = [box[0] + halfWidth, box[1] + halfHeight + 0.5];
    if (tag) {
      context.beginPath();
      context.roundRect(box[0], box[1], 2 * halfWidth, TEXT_HEIGHT, 5);
      context.fillStyle = '#fff';
      context.fill();
      this.stroke(tag, 2);
    } else {
      Object.assign(context, { strokeStyle: '#fff', lineWidth: 3 });
      context.strokeText(shown, ...middle);
    }
    context.fillStyle = colour;
    context.fillText(shown, ...middle);
  }

  private isInside([left, top, right, bottom]: PageBox): boolean {
    return left >= 0 && top >= 0 && right <= this.width && bottom <= this.height;
  }

  private stroke(colour: string, width: number): void {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke();
  }
}
