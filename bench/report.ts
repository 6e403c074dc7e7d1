export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Runs of one measurement stop at this count, or once they have taken the budget. */
const MAX_RUNS = 9;
const BUDGET_MS = 2500;

export function repeat<T>(run: () => T): T[] {
  const end = performance.now() + BUDGET_MS;
  const results = [run()];
  while (results.length < MAX_RUNS && performance.now() < end) results.push(run());
  return results;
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
