// Finds room for labels, first come first served. Those that find none appear on zooming in.

const LETTER_PIXELS = 6.3;
const LINE_PIXELS = 14;
const MOST_LETTERS = 26;

export const shortened = (text) => (text.length > MOST_LETTERS ? `${text.slice(0, MOST_LETTERS - 1)}…` : text);
export const textWidth = (text) => text.length * LETTER_PIXELS;

export class Room {
  #taken = [];

  constructor(width, height) {
    Object.assign(this, { width, height });
  }

  /** Takes the box around a centre, if it is in view and free. */
  take(x, y, width, height = LINE_PIXELS) {
    if (x < width / 2 || x > this.width - width / 2 || y < height / 2 || y > this.height - height / 2) return false;
    const isFree = this.#taken.every((box) =>
      Math.abs(box.x - x) >= (box.width + width) / 2 || Math.abs(box.y - y) >= (box.height + height) / 2);
    if (isFree) this.reserve(x, y, width, height);
    return isFree;
  }

  reserve(x, y, width, height) {
    this.#taken.push({ x, y, width, height });
  }

  /** The centre of a label beside a point, or undefined. */
  beside([x, y], text, gap) {
    const width = textWidth(text), across = gap + width / 2, upward = gap + LINE_PIXELS / 2;
    const places = [[x + across, y], [x - across, y], [x, y - upward], [x, y + upward]];
    return places.find((place) => this.take(...place, width));
  }
}
