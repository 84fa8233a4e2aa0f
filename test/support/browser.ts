import axe from 'axe-core';
import type { Browser, Page } from 'playwright-core';
import { expect } from 'vitest';
import { launchChromium } from '../../bench/browser.js';
import { test as base, type Project } from './project.js';

const GIVE_UP_MS = 90_000;

/** A test fails if its page throws, breaks the security policy, opens a dialog, or asks another server for anything. */
export const test = base.extend<{ browser: Browser; page: Page }>({
  browser: [
    // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's dependencies from this pattern
    async ({}, use) => {
      const browser = await launchChromium(process.env.SWARM_TEST_CHROMIUM);
      await use(browser);
      await browser.close();
    },
    { scope: 'file' },
  ],
  async page({ browser }, use) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, locale: 'en-US' });
    context.setDefaultTimeout(GIVE_UP_MS);
    const page = await context.newPage();
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(dialog.message()));
    page.on('console', (message) => message.text().includes('Content Security Policy') && faults.push(message.text()));
    page.on('request', (request) => {
      if (!request.isNavigationRequest() && new URL(request.url()).origin !== new URL(page.url()).origin) {
        faults.push(request.url());
      }
    });
    await use(page);
    await context.close();
    expect(faults).toEqual([]);
  },
});

/** Returns the app's address. */
export async function signIn(page: Page, project: Project, path = '/') {
  const { url, token } = await project.client.up();
  await page.goto(`${url}${path}#token=${token}`);
  await loaded(page);
  return url;
}

export async function loaded(page: Page) {
  // An open dialog hides the page from screen readers.
  await page.getByRole('heading', { level: 1, includeHidden: true }).waitFor();
  await page.getByRole('status', { name: 'Loading' }).waitFor({ state: 'detached' });
}

export const region = (page, name) => page.getByRole('region', { name, exact: true });
export const shows = (within, text) => within.getByText(text).first().waitFor();
export const press = (within, name) => within.getByRole('button', { name, exact: true }).click();
export const follow = (within, name) => within.getByRole('link', { name }).first().click();

/** Checks the page against all of axe's rules, in the dark theme at phone width and in the light theme. */
export async function expectAccessible(page: Page) {
  await loaded(page);
  await page.evaluate(axe.source);
  for (const [colorScheme, width] of [
    ['dark', 360],
    ['light', 1280],
  ] as const) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await page.setViewportSize({ width, height: 900 });
    await expect
      .poll(() => page.evaluate('document.documentElement.scrollWidth + document.getAnimations().length'))
      .toBe(width);
    const { violations } = await page.evaluate<axe.AxeResults>('axe.run()');
    const found = violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`),
    );
    expect.soft(found, `${page.url()}, ${colorScheme}`).toEqual([]);
  }
}
