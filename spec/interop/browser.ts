import { chromium } from 'playwright-core';
import { onCleanup } from '../support/scratch';

let browser;
beforeAll(async () => (browser = await chromium.launch({ executablePath: '/usr/bin/chromium' })));
afterAll(() => browser.close());

const troubles = [];
afterEach(() => expect(troubles.splice(0)).toEqual([]));

/** The test fails if the page throws, breaks its security policy or is loaded a second time. */
export async function visit(url, options = {}) {
  const page = await browser.newPage(options);
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => /Content Security|Trusted/.test(message.text()) && troubles.push(message.text()));
  onCleanup(() => page.close());
  await page.goto(url);
  page.on('load', () => troubles.push('reloaded'));
  return Object.assign(page, {
    press: (name, role = 'button') => page.getByRole(role, { name, exact: true }).click(),
    sees: (text) => page.getByText(text).first().waitFor(),
    row: (name) => page.getByRole('row').filter({ has: page.getByRole('link', { name, exact: true }) }),
  });
}
