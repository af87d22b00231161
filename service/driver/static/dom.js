// Strings become text nodes, so no name can turn into markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

// Leaves equal content alone, so that focus stays and a screen reader does not repeat it.
export function fill(id, ...children) {
  const parent = byId(id);
  const wanted = parent.cloneNode();
  wanted.append(...children.filter(Boolean));
  if (!wanted.isEqualNode(parent)) parent.replaceChildren(...wanted.childNodes);
}

// Unlike `disabled`, this keeps the keyboard's place.
export const setAvailable = (id, available) => byId(id).setAttribute("aria-disabled", String(!available));

export function onPress(id, action) {
  const button = byId(id);
  // A double tap or a held key would otherwise report the following stop too.
  button.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault());
  button.addEventListener("click", (event) => {
    if (event.detail < 2 && button.getAttribute("aria-disabled") !== "true") action();
  });
}
