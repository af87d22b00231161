// The public API. The key goes only into a header, never a cookie or an address, so no other site can use it.

const STORED_KEY = "hostler-key";
const PATIENCE_SECONDS = 10;
const MOST_ATTEMPTS = 6;
const RETRY_MILLISECONDS = 1500;

export const session = {
  key: () => sessionStorage.getItem(STORED_KEY),
  begin: (key) => sessionStorage.setItem(STORED_KEY, key),
  end(reason = "") {
    sessionStorage.removeItem(STORED_KEY);
    dispatchEvent(new CustomEvent("signed-out", { detail: reason }));
  },
};

export class Refusal extends Error {
  constructor(status, detail, problem) {
    super(detail);
    Object.assign(this, { status, problem });
  }
}

// A 429 changed nothing, so the same request is made again once the service allows it.
export async function request(path, { body, wait = 0, signal } = {}) {
  const isJson = body && !(body instanceof FormData);
  for (let attempt = 1; ; attempt += 1) {
    const timeout = AbortSignal.timeout((wait + PATIENCE_SECONDS) * 1000);
    const response = await fetch(`../v1/${path}`, {
      method: body ? "POST" : "GET",
      body: isJson ? JSON.stringify(body) : body,
      headers: { Authorization: `Bearer ${session.key()}`, ...(isJson && { "Content-Type": "application/json" }) },
      cache: "no-store",
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    });
    if (response.ok) return response;
    const problem = await response.json().catch(() => ({}));
    if (response.status === 401) session.end("This key is unknown or revoked.");
    if (response.status !== 429 || attempt === MOST_ATTEMPTS) {
      throw new Refusal(response.status, problem.detail ?? `The service answered ${response.status}.`, problem);
    }
    await pause(1000 * (Number(response.headers.get("Retry-After")) || 1));
  }
}

export const api = async (path, options) => (await request(path, options)).json();

export const explain = (error) =>
  error instanceof Refusal ? error.message : "The service did not answer. It is safe to try again.";

export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

// Runs `read` and then `show` until the signal ends it. `read` learns whether the last attempt succeeded.
export async function keepReading(signal, read, show, showFailure) {
  let connected = false;
  while (!signal.aborted) {
    try {
      const result = await read(connected);
      connected = true;
      // Outside this `try`, so that a fault in drawing is not taken for a lost connection.
      if (!signal.aborted) queueMicrotask(() => show(result));
    } catch (error) {
      connected = false;
      if (!signal.aborted) showFailure(error);
      await pause(RETRY_MILLISECONDS);
    }
  }
}
