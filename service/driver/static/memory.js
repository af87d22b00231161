// What the phone keeps for one vehicle across reloads. The key is never among it.

export class Memory {
  #prefix;
  // Holds what the browser refuses to store, until the page is closed.
  #unsaved = new Map();

  constructor({ fleet, vehicle }) {
    this.#prefix = `hostler-driver/${fleet}/${vehicle}/`;
  }

  get isDurable() {
    return this.#unsaved.size === 0;
  }

  get(name) {
    if (this.#unsaved.has(name)) return this.#unsaved.get(name);
    try {
      return JSON.parse(localStorage.getItem(this.#prefix + name));
    } catch {
      return null;
    }
  }

  set(name, value) {
    try {
      localStorage.setItem(this.#prefix + name, JSON.stringify(value));
      this.#unsaved.delete(name);
    } catch {
      this.#unsaved.set(name, value);
    }
  }

  remove(name) {
    this.#unsaved.delete(name);
    if (this.#storedNames().includes(name)) localStorage.removeItem(this.#prefix + name);
  }

  all(group) {
    const names = new Set([...this.#storedNames(), ...this.#unsaved.keys()]);
    return [...names].filter((name) => name.startsWith(group)).map((name) => this.get(name)).filter(Boolean);
  }

  #storedNames() {
    try {
      const own = Object.keys(localStorage).filter((name) => name.startsWith(this.#prefix));
      return own.map((name) => name.slice(this.#prefix.length));
    } catch {
      return [];
    }
  }
}
