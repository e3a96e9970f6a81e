// The service worker. It keeps one whole version of the site, so that the page opens with no network.

/** tools/bundle.ts gives these two their values. The version changes with the content of any file. */
declare const siteFiles: string[];
declare const siteVersion: string;

interface WorkerEvent extends Event {
  request: Request;
  respondWith(response: Promise<Response>): void;
  waitUntil(work: Promise<unknown>): void;
}

const family = `flowrel:${new URL(".", location.href).pathname}:`;
const cacheName = family + siteVersion;
const on = (kind: string, handle: (event: WorkerEvent) => void) => addEventListener(kind, handle as EventListener);

on("install", (event) => {
  const requests = ["./", ...siteFiles].map((name) => new Request(name, { cache: "no-cache" }));
  event.waitUntil(caches.open(cacheName).then((cache) => cache.addAll(requests)));
});

on("activate", (event) => {
  const isOutdated = (name: string) => name.startsWith(family) && name !== cacheName;
  event.waitUntil(caches.keys().then((names) => Promise.all(names.filter(isOutdated).map((n) => caches.delete(n)))));
});

on("fetch", (event) => {
  const kept = caches.match(event.request, { cacheName, ignoreSearch: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});

export {};
