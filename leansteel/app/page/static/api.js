// Calls to the service.

import { askForKey, currentKey, needsKey } from "./key.js";

const RETRY_MILLISECONDS = 2000;
const ROOT = new URL("..", import.meta.url).pathname; // "/", or such as "/steel/" behind a proxy
const QUEUEING = ["/jobs", "/studies"];
const ROUND = "leansteel.round";

/** Where a route is. Every link to one needs this. The paths that the service itself gives are complete already. */
export const address = (path) => (path.startsWith(ROOT) ? path : ROOT + path.slice(1));

export class Refused extends Error {
  /** `status` is 0 when the service could not be reached. */
  constructor(status, message, faults = []) {
    super(message);
    Object.assign(this, { status, faults });
  }
}

export const unfinished = (state) => state.status === "queued" || state.status === "running";

export async function request(path, { headers = {}, ...options } = {}) {
  const key = currentKey();
  let response;
  try {
    response = await fetch(address(path), {
      ...options,
      headers: key ? { ...headers, Authorization: `Bearer ${key}` } : headers,
    });
  } catch (error) {
    throw options.signal?.aborted ? error : new Refused(0, "The service cannot be reached.");
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({})); // a proxy's error page is not JSON
  if (response.status === 401 && needsKey && (key !== currentKey() || (await askForKey(problem.detail)))) {
    return request(path, { headers, ...options });
  }
  throw new Refused(response.status, problem.detail ?? `The service answered ${response.status}.`, problem.errors);
}

export const get = async (path, signal) => (await request(path, { signal })).json();

/** `body` is JSON text, sent as it is so that the service reports faults in what the user wrote. */
export async function post(path, body, signal) {
  const queues = QUEUEING.includes(path);
  const headers = queues ? { "Idempotency-Key": idempotencyKey(body) } : {};
  const answer = await (await request(path, { method: "POST", body, signal, headers })).json();
  if (queues) sessionStorage.removeItem(ROUND);
  return answer;
}

/**
 * A request whose answer was lost may still have been queued. So the same text gets the same key, even after a
 * reload, until a submission has been answered.
 */
function idempotencyKey(body) {
  const round = sessionStorage.getItem(ROUND) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  sessionStorage.setItem(ROUND, round);
  let hash = 0x811c9dc5; // FNV-1a, since a page on plain HTTP has no `crypto.subtle`
  for (let at = 0; at < body.length; at++) hash = Math.imul(hash ^ body.charCodeAt(at), 0x01000193);
  return `page-${round}-${hash >>> 0}`;
}

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Passes each state of a job or study to `show` until it has finished, and returns the last.
 * It rides out a restart of the service, with `trouble` told the reason, and then null.
 */
export async function follow(path, signal, show, trouble) {
  for (let headers = {}; ; headers = { Prefer: "wait=0.4" }) {
    try {
      const state = await (await request(path, { signal, headers })).json();
      await show(state);
      trouble(null);
      if (!unfinished(state)) return state;
      await pause(100); // in case a proxy drops the header
    } catch (error) {
      if (!(error instanceof Refused && (error.status === 0 || error.status >= 502))) throw error;
      trouble(`${error.message} Trying again.`);
      await pause(RETRY_MILLISECONDS);
    }
  }
}
