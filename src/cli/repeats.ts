import type { Command } from 'commander';
import { printable } from './status-line.js';

/** Warns where an option that holds one value is given again with another, since only the last one counts. */
export function warnOfRepeats(command: Command): void {
  const given = new Map<string, { words: string; value: unknown }>();
  for (const option of command.options) {
    const key = option.attributeName();
    // This runs after commander's own listener, which has stored the value.
    command.on(`option:${option.name()}`, (text?: string) => {
      const now = { words: [option.long, text].filter(Boolean).join(' '), value: command.getOptionValue(key) };
      const before = given.get(key);
      given.set(key, now);
      const gathered =
        Array.isArray(before?.value) && Array.isArray(now.value) && now.value.length > before.value.length;
      if (!before || gathered || String(before.value) === String(now.value)) return;
      // The address of a Redis may hold a password.
      const [first, second] = key === 'redis' ? ['The first --redis', 'a second'] : [before.words, now.words];
      console.error(printable(`warning: ${first} is not used, because ${second} follows it.`));
    });
  }
}
