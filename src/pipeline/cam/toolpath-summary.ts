import { formatNumber } from '../../base/format.js';
import type { Unit } from '../../base/units.js';
import type { ToolpathReport } from '../../cam/path.js';
import type { Settings } from '../../cam/settings.js';
import { summaryRows } from '../report/summary.js';
import type { Report } from '../report/report.js';
import { counted, formatBytes } from '../report/words.js';

export type PathFormat = 'gcode' | 'apt' | 'step' | 'iges';

export interface ToolpathJobReport extends Omit<Report, 'outputs'> {
  readonly settings: Settings;
  readonly toolpath: ToolpathReport;
  /** The path of the APT data, where G-code is written too. */
  readonly fiveAxisToolpath?: ToolpathReport;
  readonly outputs: readonly { readonly path: string; readonly format: PathFormat; readonly bytes: number }[];
}

function formatDuration(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

const lengthIn =
  (unit: Unit) =>
  (value: number, digits = 3): string =>
    `${formatNumber(value, digits)} ${unit}`;

/** The figures of one path, which the command line and the viewer both show. */
export function describePath(path: ToolpathReport, settings: Settings): string[] {
  const length = lengthIn(settings.unit);
  return [
    `${path.passes} passes, ${counted(path.moves, 'move')}, ${counted(path.retracts, 'retract')}`,
    `${length(path.cutLength, 5)} of cutting, ${length(path.length, 5)} in all, about ${formatDuration(path.seconds)}`,
    `scallop ${length(path.scallop)} (sampled), chord tolerance ${length(settings.chordTolerance)}`,
    path.safeHeight === null ? 'rapids go round the part' : `rapids at z = ${length(path.safeHeight, 8)}`,
  ];
}

/** The report of a tool path in a few labelled lines. */
export function summarizeToolpath(report: ToolpathJobReport): string {
  const { settings, toolpath, fiveAxisToolpath, unit } = report;
  const length = lengthIn(unit);
  const allowance = settings.allowance === 0 ? '' : `, leaving ${length(settings.allowance, 6)}`;
  const rows: [string, readonly string[]][] = [
    ...summaryRows({ ...report, outputs: [] }).filter(([label]) => ['input', 'surface', 'deviation'].includes(label)),
    ['tool', [`ball of diameter ${length(settings.ball, 6)}, ${settings.pattern} along ${settings.along}${allowance}`]],
    [`${settings.axes} axes`, describePath(toolpath, settings)],
    ['5 axes', fiveAxisToolpath ? describePath(fiveAxisToolpath, settings) : []],
    ['collisions', [`none of ball or shank deeper than ${length(toolpath.collisionTolerance, 2)}`]],
    ['not checked', ['holder, fixtures, stock']],
    ['wrote', report.outputs.map(({ path, bytes }) => `${path} (${formatBytes(bytes)})`)],
  ];
  return rows.flatMap(([label, lines]) => lines.map((line, k) => (k === 0 ? label : '').padEnd(13) + line)).join('\n');
}
