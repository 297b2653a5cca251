// The problem that is being written. It is kept for the tab, and so is the way that it was last shown.

const [TEXT, WAY, MADE] = ["draft", "way", "made"].map((name) => `leansteel.${name}`);

const kept = new Map(); // for what is too large to be stored

function stored(key) {
  return {
    get: () => kept.get(key) ?? sessionStorage.getItem(key),
    set(text) {
      kept.set(key, text);
      try {
        sessionStorage.setItem(key, text);
      } catch {
        sessionStorage.removeItem(key); // it will not survive a reload, and an older one must not come back instead
      }
    },
  };
}

/** Each has `get`, which gives null at first, and `set`. `made` is the text that a form last made. */
export const [draft, way, made] = [TEXT, WAY, MADE].map(stored);
