// Trade-offs as points: a range along the bottom, the total distance up the side.

import { h } from "../dom.js";
import { number } from "../format.js";

const MARGIN = { left: 56, right: 20, top: 28, bottom: 44 };
const HEIGHT = 290;

function scale(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)], rough = (most - least || 4) / 4;
  const power = 10 ** Math.floor(Math.log10(rough)), step = [1, 2, 5, 10].find((each) => each * power >= rough) * power;
  const [first, last] = [Math.floor(least / step), Math.floor(most / step) + 1];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step),
    place: (value) => from + ((to - from) * (value / step - first)) / (last - first),
  };
}

export function frontPlot({ points, present, chosen, names, onChoose }) {
  const width = Math.min(560, innerWidth - 60), [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const x = scale([...points, present].map((point) => point[0]), MARGIN.left, right);
  const y = scale([...points, present].map((point) => point[1]), bottom, MARGIN.top);
  const at = ([across, up]) => `${x.place(across)},${y.place(up)}`;
  const marker = (point, i) => h("g.point", {
    class: i === chosen && "chosen",
    transform: `translate(${at(point)})`,
    role: "button",
    tabindex: 0,
    "aria-label": `Point ${i + 1}: ${names[0]} ${number(point[0])}; ${names[1]} ${number(point[1])}`,
    onclick: () => onChoose(i),
    onkeydown: (event) => [" ", "Enter"].includes(event.key) && [event.preventDefault(), onChoose(i)],
  }, h("circle", { r: i === chosen ? 13 : 10 }), h("text", { y: 4 }, i + 1));
  return h("svg.plot", { viewBox: `0 0 ${width} ${HEIGHT}`, role: "group", "aria-label": "Plot of the trade-offs" },
    y.ticks.map((tick) => [
      h("path.grid", { d: `M${MARGIN.left},${y.place(tick)}H${right}` }),
      h("text.upright", { x: MARGIN.left - 14, y: y.place(tick) + 4 }, number(tick)),
    ]),
    x.ticks.map((tick) => h("text", { x: x.place(tick), y: bottom + 22 }, number(tick))),
    h("text", { x: (MARGIN.left + right) / 2, y: HEIGHT - 4 }, names[0]),
    h("text.leading", { x: 4, y: 12 }, names[1]),
    h("polyline", { points: points.map(at).join(" ") }),
    h("g.present", { key: "present", transform: `translate(${at(present)})` },
      h("path", { d: "M0-17 17 0 0 17-17 0z" }), h("text.leading", { x: 16, y: -12 }, "The plan")),
    points.map(marker),
  );
}
