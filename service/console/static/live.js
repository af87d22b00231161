// Follows the overview's stream, and reconnects for as long as it takes. EventSource cannot send a key in a header.

import { request } from "./api.js";

// The service sends a comment every 15 seconds, so a longer silence is a dead connection.
const SILENCE_MILLISECONDS = 35_000;
const RETRY_MILLISECONDS = [500, 1000, 2000, 5000];

/** Gives the function that stops it. */
export function follow({ onNews, onLost, onRefused }) {
  let attempt, isStopped = false, failures = 0;
  const drop = () => attempt.abort();

  async function listen() {
    attempt = new AbortController();
    let watchdog = setTimeout(drop, SILENCE_MILLISECONDS), unread = "", isFirst = true;
    try {
      const response = await request("overview/stream", { signal: attempt.signal });
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        clearTimeout(watchdog);
        watchdog = setTimeout(drop, SILENCE_MILLISECONDS);
        const lines = (unread + part.value).split("\n");
        unread = lines.pop();
        for (const line of lines.filter((each) => each.startsWith("data:"))) {
          onNews(JSON.parse(line.slice("data:".length)), isFirst);
          [isFirst, failures] = [false, 0];
        }
      }
    } finally {
      clearTimeout(watchdog);
      drop();
    }
  }

  async function keepListening() {
    while (!isStopped) {
      const trouble = await listen().catch((error) => error);
      if (isStopped) return;
      if (trouble?.status === 401) return onRefused();
      onLost();
      const pause = RETRY_MILLISECONDS[failures++] ?? RETRY_MILLISECONDS.at(-1);
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  addEventListener("offline", drop);
  keepListening();
  return () => {
    isStopped = true;
    removeEventListener("offline", drop);
    drop();
  };
}
