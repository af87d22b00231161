// What became of the driver's reports.

import { element } from "./dom.js";
import { clockTime } from "./times.js";

const STATUS = {
  waiting: "◌ Not sent yet",
  pending: "↑ Sent",
  applied: "✓ Accepted",
  ignored: "✓ Already known",
  rejected: "✕ Rejected",
};

export function reportView(trip, { label, event, status }) {
  const what = event.time ? `${clockTime(trip, event.time)} ${label}` : label;
  return element("li", {}, element("span", {}, what), " ", element("b", {}, STATUS[status]));
}

export function rejectionView(report, dismiss) {
  return element(
    "div",
    { className: "rejection", id: `rejection-${report.event.id}` },
    element("p", {}, element("b", {}, `✕ Rejected: ${report.label}`)),
    element("p", {}, report.reason),
    element("button", { onclick: () => dismiss(report) }, "Dismiss"),
  );
}
