import { formatNumber, formatPoint } from '../../base/format.js';
import type { Unit } from '../../base/units.js';
import type { PartToolpathReport } from '../../cam/part/part-toolpath.js';
import type { ToolpathReport } from '../../cam/path.js';
import type { Settings } from '../../cam/settings.js';
import { summaryRows } from '../report/summary.js';
import type { Report } from '../report/report.js';
import { counted, formatBytes } from '../report/words.js';
import type { PathFormat } from './path-formats.js';

export interface ToolpathJobReport extends Omit<Report, 'outputs'> {
  readonly settings: Settings;
  readonly toolpath: ToolpathReport;
  /** The path of the APT data, where G-code is written too. */
  readonly fiveAxisToolpath?: ToolpathReport;
  readonly outputs: readonly { readonly path: string; readonly format: PathFormat; readonly bytes: number }[];
}

export interface PartJobReport extends Pick<ToolpathJobReport, 'input' | 'unit' | 'settings' | 'outputs' | 'warnings'> {
  readonly whole: true;
  readonly toolpath: PartToolpathReport;
}

/** The summary lists the deepest rests; `--json` has them all. */
const RESTS_SHOWN = 12;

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

type Rows = [string, readonly string[]][];

function partRows({ rest, numbered, hidden, areaBelowFloor, floor }: PartToolpathReport, unit: Unit): Rows {
  const length = lengthIn(unit);
  const area = (value: number): string => `${length(value)}²`;
  const lines = [...rest]
    .sort((a, b) => b.depth - a.depth)
    .slice(0, RESTS_SHOWN)
    .map(
      (left) =>
        `${numbered} ${left.face}: ${area(left.area)}, up to ${length(left.depth)} deep near ${formatPoint(left.position)}; ` +
        (left.ball === null
          ? 'no ball clears it'
          : `a ball of ${length(left.ball, 4)} clears it (radius ${formatNumber(left.ball / 2, 4)})`),
    );
  if (rest.length > RESTS_SHOWN)
    lines.push(`and on ${counted(rest.length - RESTS_SHOWN, `more ${numbered}`)}, which --json lists`);
  const unseen = hidden.reduce((sum, face) => sum + face.area, 0);
  return [
    ['rest', rest.length > 0 ? lines : ['none above the scallop (sampled)']],
    ['hidden', unseen > 0 ? [`${area(unseen)} on ${counted(hidden.length, numbered)} cannot be seen from above`] : []],
    [
      'too low',
      areaBelowFloor > 0 ? [`${area(areaBelowFloor)} needs the tip below z = ${length(floor, 8)}; see --floor`] : [],
    ],
  ];
}

/** What the path of a whole part leaves, a line each. */
export const describeRest = (report: PartToolpathReport, unit: Unit): string[] =>
  partRows(report, unit).flatMap(([label, lines]) => lines.map((line) => `${label}: ${line}`));

/** The report of a tool path in a few labelled lines. */
export function summarizeToolpath(report: ToolpathJobReport | PartJobReport): string {
  const { settings, toolpath, unit } = report;
  const fiveAxisToolpath = 'whole' in report ? undefined : report.fiveAxisToolpath;
  const length = lengthIn(unit);
  const allowance = settings.allowance === 0 ? '' : `, leaving ${length(settings.allowance, 6)}`;
  const input: Rows =
    'whole' in report
      ? [['input', [`${report.input}, as a whole part`]]]
      : summaryRows({ ...report, outputs: [] }).filter(([label]) => ['input', 'surface', 'deviation'].includes(label));
  const rows: Rows = [
    ...input,
    ['tool', [`ball of diameter ${length(settings.ball, 6)}, ${settings.pattern} along ${settings.along}${allowance}`]],
    [`${settings.axes} axes`, describePath(toolpath, settings)],
    ['5 axes', fiveAxisToolpath ? describePath(fiveAxisToolpath, settings) : []],
    ...('whole' in report ? partRows(report.toolpath, unit) : []),
    ['collisions', [`none of ball or shank deeper than ${length(toolpath.collisionTolerance, 2)}`]],
    ['not checked', ['holder, fixtures, stock']],
    ['wrote', report.outputs.map(({ path, bytes }) => `${path} (${formatBytes(bytes)})`)],
  ];
  return rows.flatMap(([label, lines]) => lines.map((line, k) => (k === 0 ? label : '').padEnd(13) + line)).join('\n');
}
