// Dark or light: the system's choice, until the dispatcher makes one.

const ITEM = "hostler-theme";
const systemIsLight = matchMedia("(prefers-color-scheme: light)");

export const theme = () => localStorage.getItem(ITEM) ?? (systemIsLight.matches ? "light" : "dark");

export function applyTheme() {
  document.documentElement.dataset.theme = theme();
}

export function switchTheme() {
  localStorage.setItem(ITEM, theme() === "dark" ? "light" : "dark");
  applyTheme();
}

systemIsLight.addEventListener("change", applyTheme);
