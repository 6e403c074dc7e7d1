export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** CPU time, of all threads: unlike the time on the clock, it hardly depends on what else the machine does. */
export function milliseconds(work: () => unknown): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** Runs of one measurement stop at this count, or once they have taken the budget. */
const MAX_RUNS = 60;
const BUDGET_MS = 600;

/** The median CPU time of some runs. */
export function medianTime(work: () => unknown): number {
  const times = [milliseconds(work)];
  while (times.length < MAX_RUNS && times.reduce((a, b) => a + b) < BUDGET_MS) times.push(milliseconds(work));
  return median(times);
}

/** Three significant digits. */
export const figure = (value: number): string =>
  value < 0.001
    ? value.toExponential(1)
    : Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });

/** Prints a Markdown table, which also reads well in a terminal. */
export function printTable(title: string, head: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = head.map((_, k) => Math.max(...[head, ...rows].map((row) => row[k].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  console.log([`\n${title}\n`, ...[head, rule, ...rows].map(line)].join('\n'));
}

export interface Target {
  readonly what: string;
  readonly measured: number;
  readonly bound: 'at least' | 'at most';
  readonly limit: number;
}

export function printTargets(targets: readonly Target[]): void {
  const rows = targets.map(({ what, measured, bound, limit }) => {
    const met = bound === 'at least' ? measured >= limit : measured <= limit;
    return [what, figure(measured), `${bound} ${limit}`, met ? 'met' : 'MISSED'];
  });
  printTable('Targets', ['what', 'measured', 'target', ''], rows);
}
