// The browser's store of the work. It has a record for each page, and that page's texts under [page, name].

/** @typedef {{ record: { tab: string, time: number, now: string }, texts: Record<string, string> }} Kept */

const PATIENCE = 10_000; // milliseconds, for a store that does not answer

/** @type {Promise<IDBDatabase>} */
let store;

/** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
const answerTo = (request) =>
  new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }));

/** @param {string} page */
const textsOf = (page) => IDBKeyRange.bound([page], [page, []]);

/** @param {string} name */
export function openStore(name) {
  store = connect(name);
}

/** @param {string} name */
async function connect(name) {
  const request = indexedDB.open(name);
  request.onupgradeneeded = () => ["records", "texts"].forEach((table) => request.result.createObjectStore(table));
  return Promise.race([answerTo(request), new Promise((_, reject) => setTimeout(reject, PATIENCE))]);
}

/** @type {(mode: IDBTransactionMode, use: (records: IDBObjectStore, texts: IDBObjectStore) => unknown) => Promise<unknown>} */
async function inStore(mode, use) {
  const transaction = (await store).transaction(["records", "texts"], mode);
  const done = new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) }));
  return Promise.all([use(transaction.objectStore("records"), transaction.objectStore("texts")), done]);
}

// Those pages, or all. If the store fails, `onFault` hears why, and what was read by then is returned.
/** @type {(onFault: (error: unknown) => void, pages?: string[]) => Promise<Record<string, Kept>>} */
export async function readSheets(onFault, pages) {
  /** @type {Record<string, Kept>} */
  const found = {};
  await inStore("readonly", async (records, texts) => {
    for (const page of pages ?? (await answerTo(records.getAllKeys())).map(String)) {
      const [record, named] = await Promise.all([answerTo(records.get(page)), answerTo(texts.getAll(textsOf(page)))]);
      if (record) found[page] = { record, texts: Object.fromEntries(named) };
    }
  }).catch(onFault);
  return found;
}

// A text that is stored already is left alone, unless it may be damaged.
/** @type {(page: string, kept: Kept, afresh: boolean) => Promise<unknown>} */
export function writeSheet(page, kept, afresh) {
  return inStore("readwrite", async (records, texts) => {
    if (afresh) texts.delete(textsOf(page));
    const stored = new Set((await answerTo(texts.getAllKeys(textsOf(page)))).map((key) => /** @type {string[]} */ (key)[1]));
    for (const name of stored) if (!(name in kept.texts)) texts.delete([page, name]);
    try {
      for (const named of Object.entries(kept.texts)) if (!stored.has(named[0])) texts.put(named, [page, named[0]]);
      records.put(kept.record, page);
    } catch (error) {
      records.transaction.abort();
      throw error;
    }
  });
}

// A student's answers to homework are kept apart: see plots/player/teaching/sheet.js.
export async function clearStore() {
  await inStore("readwrite", (records, texts) => [records.clear(), texts.clear()]).catch(() => {});
  try {
    for (const key of Object.keys(localStorage)) if (key.startsWith("minorant answers ")) localStorage.removeItem(key);
  } catch {
    // Where that store is forbidden, it holds no answers.
  }
}
