// The public API. The key goes only into a header, never a cookie or an address, so no other site can use it.

const STORED_KEY = "hostler-key";
const PATIENCE_SECONDS = 10;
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
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export async function request(path, { body, wait = 0, signal } = {}) {
  const timeout = AbortSignal.timeout((wait + PATIENCE_SECONDS) * 1000);
  const response = await fetch(`../v1/${path}`, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers: { Authorization: `Bearer ${session.key()}`, ...(body && { "Content-Type": "application/json" }) },
    cache: "no-store",
    signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  if (response.status === 401) session.end("This key is unknown or revoked.");
  throw new Refusal(response.status, problem.detail ?? `The service answered ${response.status}.`);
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
