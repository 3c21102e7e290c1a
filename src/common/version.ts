import { readFileSync } from 'node:fs';

const MANIFEST = new URL('../../package.json', import.meta.url);

/** panewire's own version. */
export const VERSION: string = JSON.parse(readFileSync(MANIFEST, 'utf8')).version;
