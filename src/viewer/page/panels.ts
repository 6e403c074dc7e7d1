import { formatNumber } from '../../base/format.js';
import type { Unit } from '../../base/units.js';
import type { ToolpathReport } from '../../cam/path.js';
import type { Failure } from '../../jobs/failure.js';
import type { Report } from '../../jobs/report.js';
import { summaryRows } from '../../jobs/summary.js';
import { byId, element } from './dom.js';

type Rows = readonly (readonly [label: string, lines: readonly string[]])[];

/** What a message is about. Each topic shows its latest. */
export type Topic = 'input' | 'bodies' | 'path' | 'download';

const messages = new Map<Topic, { failure?: Failure; warnings: readonly string[] }>();

function showRows(id: string, rows: Rows): void {
  const terms = rows.map(([label, lines]) =>
    element('div', {}, element('dt', {}, label), ...lines.map((line) => element('dd', {}, line))),
  );
  byId(id).replaceChildren(...terms);
}

export function showReport(report?: Report): void {
  showRows('report', report ? summaryRows(report) : []);
}

export function showPathReport(report?: ToolpathReport, unit?: Unit): void {
  byId('download-gcode').hidden = !report;
  if (!report) return showRows('path-report', []);
  showRows('path-report', [
    ['passes', [String(report.passes)]],
    ['length', [`${formatNumber(report.length)} ${unit}`]],
    ['time', [`about ${formatNumber(report.seconds / 60, 2)} min`]],
    ['scallop', [`${formatNumber(report.scallop, 3)} ${unit}`]],
    ['not checked', ['holder, fixtures, stock']],
  ]);
}

/** Shows a topic's error and warnings as the command line prints them. With neither, it clears the topic. */
export function tell(topic: Topic, failure?: Failure, warnings: readonly string[] = []): void {
  messages.set(topic, { failure, warnings });
  const all = [...messages.values()];
  const errors = new Map(all.flatMap(({ failure }) => (failure ? [[failure.message, failure.code] as const] : [])));
  const note = (className: string, head: string, text: string): HTMLElement =>
    element('p', { className }, element('b', {}, `${head}: `), text);
  byId('messages').replaceChildren(
    ...[...errors].map(([message, code]) => note('error', `error [${code}]`, message)),
    ...[...new Set(all.flatMap((each) => each.warnings))].map((warning) => note('warning', 'warning', warning)),
  );
}
