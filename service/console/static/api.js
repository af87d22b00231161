// The public API. The key travels only in a header: there is no cookie for another site to ride on.

const KEY_ITEM = "hostler-key";
// Relative, so that a proxy may serve everything under a prefix.
const ROOT = new URL("../v1/", document.baseURI);
const PATIENCE_MILLISECONDS = 75_000;

export const key = {
  get: () => sessionStorage.getItem(KEY_ITEM),
  keep: (secret) => sessionStorage.setItem(KEY_ITEM, secret),
  forget: () => sessionStorage.removeItem(KEY_ITEM),
};

/** `status` is 0 when no answer came. */
export class Refusal extends Error {
  constructor(status, detail, errors = []) {
    super(detail);
    Object.assign(this, { status, errors });
  }
}

export async function request(path, { signal = AbortSignal.timeout(PATIENCE_MILLISECONDS), ...options } = {}) {
  const headers = { Authorization: `Bearer ${key.get()}`, ...options.headers };
  const sent = fetch(new URL(path, ROOT), { ...options, headers, signal, cache: "no-store" });
  const response = await sent.catch(() => {
    throw new Refusal(0, "The service did not answer.");
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new Refusal(response.status, problem.detail ?? `The service answered ${response.status}.`, problem.errors);
}

export async function get(path, query = {}) {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null));
  return (await request(given.size ? `${path}?${given}` : path)).json();
}

export async function post(path, body = {}) {
  const headers = { "Content-Type": "application/json" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(body) })).json();
}

export const fleetPath = (fleet, ...parts) => ["fleets", ...[fleet, ...parts].map(encodeURIComponent)].join("/");

/** The stored event, once it has an outcome, or as it stands if the workers are slow. */
export async function settled(fleet, sequence) {
  await get(fleetPath(fleet, "plan"), { through: sequence, wait: 60 }).catch(() => {});
  const page = await get(fleetPath(fleet, "events"), { after: sequence - 1, limit: 1 }).catch(() => null);
  return page?.events[0] ?? { sequence, outcome: { status: "pending" } };
}
