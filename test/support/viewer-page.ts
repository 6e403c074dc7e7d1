import type { Page } from 'playwright-core';

/** Waits until the viewer has opened `name`, if given, and has no more work. */
export async function settled(page: Page, name?: string): Promise<void> {
  if (name) await page.waitForFunction((title) => document.title.startsWith(title), name);
  await page.waitForSelector('#status', { state: 'hidden' });
}

/** Types into one of the viewer's boxes, and waits for what follows from it. */
export async function enter(page: Page, box: string, text: string): Promise<void> {
  await page.fill(box, text);
  await page.press(box, 'Enter');
  await settled(page);
}

/** Drops a file on the viewer, as from a file manager. */
export async function drop(page: Page, name: string, content: string, opened = name): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([name, content]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], name));
      return transfer;
    },
    [name, content],
  );
  await page.dispatchEvent('#viewport', 'drop', { dataTransfer });
  await settled(page, opened);
}

/** A PNG of the model alone, without the controls over it. */
export async function picture(page: Page): Promise<Buffer> {
  const overlays = page.locator('#viewport > :not(canvas)');
  await overlays.evaluateAll((all) => all.forEach((each) => (each.style.visibility = 'hidden')));
  const png = await page.locator('#canvas').screenshot();
  await overlays.evaluateAll((all) => all.forEach((each) => (each.style.visibility = '')));
  return png;
}
