import type { Failure } from '../../pipeline/report/failure.js';
import type { Report } from '../../pipeline/report/report.js';
import { summaryRows } from '../../pipeline/report/summary.js';
import { byId, element } from './dom.js';
import { inPageWords } from './fields.js';

/** What a message is about. Each topic shows its latest. */
export type Topic = 'input' | 'bodies' | 'path' | 'download';

const messages = new Map<Topic, { failure?: Failure; warnings: readonly string[] }>();

export function showReport(report?: Report): void {
  const rows = (report ? summaryRows(report) : []).map(([label, lines]) =>
    element('div', {}, element('dt', {}, label), ...lines.map((line) => element('dd', {}, inPageWords(line)))),
  );
  byId('report').replaceChildren(...rows);
}

/** Each word is a box of its own, so that no line ends inside an option. */
export function showCommand(command = ''): void {
  const words = command.split(/( )/).filter(Boolean);
  byId('command').replaceChildren(...words.map((word) => (word === ' ' ? word : element('span', {}, word))));
}

export function showPathSummary(lines?: readonly string[]): void {
  byId('download-gcode').hidden = !lines;
  const all = lines ? [...lines, 'not checked: holder, fixtures, stock'] : [];
  byId('path-report').replaceChildren(...all.map((line) => element('p', {}, inPageWords(line, 'tool'))));
}

/** Shows a topic's error and warnings in the words of the page. With neither, it clears the topic. */
export function tell(topic: Topic, failure?: Failure, warnings: readonly string[] = []): void {
  const reworded = (text: string): string => inPageWords(text, topic === 'path' ? 'tool' : undefined);
  messages.set(topic, {
    failure: failure && { ...failure, message: reworded(failure.message) },
    warnings: warnings.map(reworded),
  });
  const all = [...messages.values()];
  const errors = new Map(all.flatMap(({ failure }) => (failure ? [[failure.message, failure.code] as const] : [])));
  const note = (className: string, head: string, text: string): HTMLElement =>
    element('p', { className }, element('b', {}, `${head}: `), text);
  byId('messages').replaceChildren(
    ...[...errors].map(([message, code]) => note('error', `error [${code}]`, message)),
    ...[...new Set(all.flatMap((each) => each.warnings))].map((warning) => note('warning', 'warning', warning)),
  );
}
