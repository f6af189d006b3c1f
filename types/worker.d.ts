// What fieldforms puts before static/service-worker.js when it serves /sw.js.
declare const RELEASE: string;
/** Each address, with the hash of its content. */
declare const FILES: Record<string, string>;
