import { h } from "../dom.js";
import { number } from "../format.js";
import { addressOf } from "../session.js";
import { button, icon, panel } from "./parts.js";

const MOST_SHOWN = 50;
const LOOKS = {
  breakdown: ["bad", "wrench"],
  violation: ["bad", "alert"],
  unassigned: ["bad", "parcel"],
  warning: ["warn", "info"],
  imbalance: ["warn", "info"],
  offer: ["warn", "clock"],
};

export function concernIcon({ kind }) {
  const [tone, shape] = LOOKS[kind] ?? LOOKS.warning;
  return h("span", { class: tone }, icon(shape));
}

export function attentionPanel(desk) {
  const { attention } = desk.scene, more = attention.length - MOST_SHOWN;
  return panel("Needs attention", { class: "attention", tools: attention.length > 0 && h("span.count", attention.length) },
    h("ul.feed",
      attention.slice(0, MOST_SHOWN).map((concern) => h("li", { key: concern.title }, entry(desk, concern))),
      more > 0 && h("li", h("a.entry", { href: addressOf(desk.id, "orders") }, `${number(more)} more; see the orders`)),
      !attention.length && h("li", h(".entry", h("span.good", icon("check")), "Nothing needs attention.")),
    ),
  );
}

function entry(desk, concern) {
  const { vehicle, order, title, detail } = concern;
  const content = [concernIcon(concern), h("span", h("strong", title), detail && h("small", detail))];
  if (!vehicle && !order) return h(".entry", content);
  return button(content, () => desk.select(order ? { order } : { vehicle }), { class: "entry" });
}
