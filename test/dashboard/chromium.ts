import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MAC_APPS = ['Chromium', 'Google Chrome'];
/** Chromium would otherwise call its maker's servers. */
const OFFLINE = [
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const NO_BROWSER = 'There is no Chromium or Chrome here. Install one, or name it in CHROME_PATH.';

/** The path of an installed Chromium or Chrome. */
export function findBrowser(env = process.env): string | undefined {
  const onPath = NAMES.flatMap((name) =>
    (env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  );
  const inApplications = ['/', env.HOME ?? '/'].flatMap((root) =>
    MAC_APPS.map((app) => join(root, 'Applications', `${app}.app`, 'Contents/MacOS', app)),
  );
  return [env.CHROME_PATH ?? [], onPath, inApplications].flat().find(existsSync);
}

/** That browser, headless. */
export function launchChromium(): Promise<Browser> {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error(NO_BROWSER);
  return chromium.launch({ executablePath, args: ['--disable-gpu', ...OFFLINE] });
}
