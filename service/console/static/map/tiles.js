import { h } from "../dom.js";

const TILE_PIXELS = 256;
const DEEPEST_LEVEL = 18;

export function tileImages(camera, url) {
  const level = Math.max(0, Math.min(DEEPEST_LEVEL, Math.round(Math.log2(camera.scale / TILE_PIXELS))));
  const count = 2 ** level, size = camera.scale / count;
  const tileAt = (pixel) => camera.toWorld(pixel).map((value) => Math.floor(value * count));
  const [[west, north], [east, south]] = [tileAt([0, 0]), tileAt([camera.width, camera.height])];
  const images = [];
  for (let column = west; column <= east; column++) {
    for (let row = Math.max(0, north); row <= Math.min(count - 1, south); row++) {
      const [x, y] = camera.toScreen([column / count, row / count]);
      const href = url.replace("{z}", level).replace("{x}", ((column % count) + count) % count).replace("{y}", row);
      // The extra half pixel closes the seams.
      images.push(h("image", { key: `${level}/${column}/${row}`, href, x, y, width: size + 0.5, height: size + 0.5 }));
    }
  }
  return images;
}
