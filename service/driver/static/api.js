// One vehicle's part of the public API.

const ANSWER_MS = 20_000;
const MOST_ATTEMPTS = 6;
const OUTCOME_WAIT_SECONDS = 10;
// The service sends a comment every 15 seconds, so a longer silence is a dead connection.
const SILENCE_MS = 35_000;

export class Refusal extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

// A 429 changed nothing, so the same request is made again once the service allows it.
async function accepted(ask, attempt = 1) {
  const response = await ask();
  if (response.ok) return response;
  if (response.status === 429) {
    if (attempt === MOST_ATTEMPTS) throw new Error("status 429");
    await new Promise((resolve) => setTimeout(resolve, 1000 * (Number(response.headers.get("Retry-After")) || 1)));
    return accepted(ask, attempt + 1);
  }
  // A gateway or a hotspot's sign-in page may answer in the service's place, and its word is not final.
  const fromService = response.headers.get("Content-Type") === "application/problem+json";
  if (fromService && response.status < 500) throw new Refusal(response.status, (await response.json()).detail);
  throw new Error(`status ${response.status}`);
}

export class Api {
  #fleet;
  #vehicle;
  #headers;

  constructor({ fleet, vehicle, key }) {
    this.#fleet = `../v1/fleets/${encodeURIComponent(fleet)}`;
    this.#vehicle = `${this.#fleet}/vehicles/${encodeURIComponent(vehicle)}`;
    this.#headers = { Authorization: `Bearer ${key}`, "Content-Type": "application/json" };
  }

  trip() {
    return this.#json(`${this.#vehicle}/trip`);
  }

  async send(event) {
    return (await this.#json(`${this.#fleet}/events`, { method: "POST", body: JSON.stringify(event) })).sequence;
  }

  outcome(sequence) {
    return this.#json(`${this.#vehicle}/reports/${sequence}?wait=${OUTCOME_WAIT_SECONDS}`);
  }

  async calendarAddress() {
    return new URL(`..${(await this.#json(`${this.#vehicle}/calendar-link`)).path}`, location.href).href;
  }

  // Awaits `onFeed` for each message until the stream ends. EventSource cannot send the key in a header.
  async follow(onFeed, connection) {
    let watchdog;
    const heard = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => connection.abort(), SILENCE_MS);
    };
    try {
      heard();
      const options = { headers: this.#headers, signal: connection.signal, cache: "no-store" };
      const response = await accepted(() => fetch(`${this.#vehicle}/feed/stream`, options));
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let unfinished = "";
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        heard();
        const lines = (unfinished + chunk.value).split("\n");
        unfinished = lines.pop();
        if (lines.some((line) => line.startsWith("data:"))) await onFeed();
      }
    } finally {
      clearTimeout(watchdog);
      connection.abort();
    }
  }

  async #json(address, options = {}) {
    const ask = () => fetch(address, { ...options, headers: this.#headers, signal: AbortSignal.timeout(ANSWER_MS), cache: "no-store" });
    return (await accepted(ask)).json();
  }
}
