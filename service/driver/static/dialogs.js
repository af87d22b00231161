// The questions behind Delayed, Broke down, Report hours and Add to calendar.

import { Refusal } from "./api.js";
import { byId, element, fill, onPress } from "./dom.js";
import { duration, hoursAndMinutes } from "./times.js";

const POSITION_MS = 15_000;
const CLOCKS = { drive: "Drive", shift: "Shift", break: "Break", cycle: "Cycle" };

for (const button of document.querySelectorAll("[data-close]")) button.onclick = () => button.closest("dialog").close();

export function askDelay(report) {
  const send = (minutes) => {
    byId("delay-dialog").close();
    report(`Delayed by ${duration(minutes)}`, { minutes });
  };
  for (const button of document.querySelectorAll("[data-minutes]")) {
    button.onclick = (event) => event.detail < 2 && send(Number(button.dataset.minutes));
  }
  byId("delay-form").reset();
  byId("delay-form").onsubmit = (event) => {
    event.preventDefault();
    send(byId("minutes").valueAsNumber);
  };
  byId("delay-dialog").showModal();
}

// Hours and minutes are apart, because a phone's number pad has no colon.
function clockRow(name, full) {
  const field = (unit, more) => element("input", { type: "number", inputMode: "numeric", min: 0, ariaLabel: `${CLOCKS[name]} ${unit}`, ...more });
  const hours = field("hours", { max: Math.floor(full / 60), placeholder: "h", required: true });
  const minutes = field("minutes", { max: 59, placeholder: "mm" });
  const left = () => 60 * Number(hours.value) + Number(minutes.value);
  const oninput = () => minutes.setCustomValidity(left() > full ? `A full clock shows ${hoursAndMinutes(full)}.` : "");
  return { name, left, view: element("div", { className: "clock", oninput }, element("b", {}, CLOCKS[name]), hours, ":", minutes) };
}

// Every clock is asked for, because one that is left out would count as full.
export function askClocks(trip, report) {
  const rows = Object.keys(CLOCKS).filter((name) => trip.full_clocks[name]).map((name) => clockRow(name, trip.full_clocks[name]));
  byId("clock-rows").replaceChildren(...rows.map((row) => row.view));
  byId("clocks-form").onsubmit = (event) => {
    event.preventDefault();
    byId("clocks-dialog").close();
    const label = `Hours left: ${rows.map(({ name, left }) => `${name} ${hoursAndMinutes(left())}`).join(", ")}`;
    report(label, { clocks: Object.fromEntries(rows.map(({ name, left }) => [name, left()])) });
  };
  byId("clocks-dialog").showModal();
}

async function phonesPosition() {
  const options = { timeout: POSITION_MS, enableHighAccuracy: true };
  const { coords } = await new Promise((found, failed) => navigator.geolocation.getCurrentPosition(found, failed, options));
  return { position: { lat: coords.latitude, lon: coords.longitude } };
}

export function askBreakdown(trip, report) {
  const sites = Object.entries(trip.sites);
  const canLocate = isSecureContext && sites.some(([, place]) => place.lat !== null);
  const choices = [
    ...(canLocate ? [{ text: "On the road: use my position", where: " on the road", find: phonesPosition }] : []),
    { text: "Dispatch will confirm the place", where: "", find: () => ({}) },
    ...sites.map(([site, { name }]) => ({ text: `At ${name}`, where: ` at ${name}`, find: () => ({ site }) })),
  ];
  const dialog = byId("breakdown-dialog");
  const submit = byId("send-breakdown");
  byId("place").replaceChildren(...choices.map(({ text }) => element("option", {}, text)));
  fill("place-note");
  submit.disabled = false;
  let cancelled = false;
  dialog.onclose = () => (cancelled = !dialog.open);
  byId("breakdown-form").onsubmit = async (event) => {
    event.preventDefault();
    const choice = choices[byId("place").selectedIndex];
    submit.disabled = true;
    fill("place-note", "Finding your position…");
    try {
      const place = await choice.find();
      if (cancelled) return;
      dialog.close();
      report(`Broke down${choice.where}`, place);
    } catch {
      fill("place-note", "The phone gives no position, so nothing is sent. Choose another answer.");
      submit.disabled = false;
      byId("place").focus();
    }
  };
  dialog.showModal();
}

export function offerCalendar(api) {
  byId("calendar-address").onfocus = (event) => event.target.select();
  onPress("calendar", async () => {
    fill("calendar-note", "Getting the address…");
    byId("calendar-dialog").showModal();
    try {
      const address = await api.calendarAddress();
      byId("calendar-address").value = address;
      byId("subscribe").href = address.replace(/^https?:/, "webcal:");
      byId("calendar-link").hidden = false;
      fill("calendar-note", "Subscribe to this address. Calendar apps can lag by hours, so check this page before you leave.");
    } catch (error) {
      fill("calendar-note", error instanceof Refusal ? error.message : "This needs a connection.");
    }
  });
}
