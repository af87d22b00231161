// A service worker that lets the page open without a signal. It keeps only the page's own files.

const CACHE = "hostler-driver";
const PATIENCE_MS = 4000;
const FILES = [
  "./",
  "api.js",
  "briefing.js",
  "changes.js",
  "dialogs.js",
  "dom.js",
  "icon.svg",
  "main.js",
  "memory.js",
  "outbox.js",
  "page.js",
  "print.css",
  "progress.js",
  "report_views.js",
  "rests.js",
  "screen.css",
  "stop_views.js",
  "times.js",
];

async function freshOrKept(address) {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(address);
  try {
    const response = await fetch(address, kept ? { signal: AbortSignal.timeout(PATIENCE_MS) } : {});
    if (!response.ok) return kept ?? response;
    await cache.put(address, response.clone());
    return response;
  } catch {
    return kept ?? Response.error();
  }
}

addEventListener("install", (event) => {
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(FILES)).then(() => skipWaiting()));
});

addEventListener("fetch", (event) => {
  // Without the fragment, which holds the key.
  const [address] = event.request.url.split("#");
  if (address.startsWith(registration.scope)) event.respondWith(freshOrKept(address));
});
