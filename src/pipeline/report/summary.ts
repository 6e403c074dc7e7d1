import { formatNumber } from '../../base/format.js';
import type { Unit } from '../../base/units.js';
import type { FaceReport, PartReport, Report } from './report.js';
import { counted, formatBytes } from './words.js';
import { describeSpot, formatLimit } from '../../pn/safe-offset.js';
import type { Spot } from '../../pn/sheet.js';

/** Longer lists end in a count. */
const ITEMS_LISTED = 6;

const listOf = (items: readonly string[]): string =>
  items.slice(0, ITEMS_LISTED).join(', ') +
  (items.length > ITEMS_LISTED ? ` and ${items.length - ITEMS_LISTED} more` : '');

const nameOf = (unit: Unit): string => (unit === 'in' ? 'inches' : unit);

function describeInput({ input, grid, blocks, scan, faces, part, unit }: Report): string {
  if (scan)
    return `${input}: a scan of ${counted(scan.points, 'point')} with ${counted(scan.holes, 'hole')}, in ${nameOf(unit)}`;
  if (part) return `${input}: whole, in ${nameOf(unit)}`;
  if (blocks) return `${input}: ${counted(blocks, 'block')} of points, in ${nameOf(unit)}`;
  const content = grid
    ? `${grid.rows} x ${grid.columns} points, normals ${grid.normals}`
    : faces
      ? counted(faces.length, 'face')
      : 'patches';
  return `${input}: ${content}, in ${nameOf(unit)}`;
}

function describeSurface({ patches, regions, models, forms, method, tolerance, unit }: Report): string {
  const how = {
    interpolate: 'interpolated',
    fit: tolerance === undefined ? 'fitted to the noise' : `fitted within ${formatNumber(tolerance, 3)} ${unit}`,
    read: 'read',
  };
  const model = models.length > 0 ? `, ${models.join(' and ')} model` : '';
  return `${counted(patches, 'patch')} in ${counted(regions, 'region')}, ${how[method]}${model}${forms ? `, ${forms.join(' and ')} form` : ''}`;
}

const describeNoise = ({ scan, unit }: Report): string | undefined =>
  scan &&
  `about ${formatNumber(scan.noise, 2)} ${unit}; the surface is ${formatNumber(scan.rms, 2)} ${unit} from the points ` +
    `(root mean square); ${counted(scan.strays, 'stray point')}`;

/** "Exactly" is said only of what has no seam, no fold and no edge between faces. */
function describeJoins({
  continuity,
  regions,
  seamGap,
  seamAngle,
  folds,
  undecided,
  faces,
  unit,
}: Report): string | undefined {
  const angle = seamAngle === undefined ? '' : `, angle ${formatNumber(seamAngle, 2)} rad`;
  const seams =
    seamGap > 0 || seamAngle ? `across seams: gap ${formatNumber(seamGap, 2)} ${unit}${angle} (sampled)` : '';
  if (!continuity || folds.length + undecided.length > 0) return seams || undefined;
  const smooth = continuity === 'G2' ? 'exactly G1 and G2' : 'exactly G1';
  if (seams) return `${continuity} inside each region; ${seams}`;
  return regions === 1 ? smooth : `${continuity} inside each ${faces ? 'face' : 'region'}`;
}

function describeFolds({ folds, undecided, method }: Report): string[] {
  if (method === 'read') return [];
  const lines = [
    ...(folds.length > 0 ? [`${counted(folds.length, 'patch')} folded, first near ${describeSpot(folds[0])}`] : []),
    ...(undecided.length > 0
      ? [`${counted(undecided.length, 'patch')} undecided, first near ${describeSpot(undecided[0])}`]
      : []),
  ];
  return lines.length > 0 ? lines : ['none (proved)'];
}

function describeSafeRange({ safeOffset: { min, max, minAt, maxAt }, unit, faces }: Report): string[] {
  if (min === null && max === null) return ['any distance'];
  if (min === 0 && max === 0) return ['none'];
  const limitAt = (limit: number | null, spot?: Spot): string[] => {
    if (limit === null || !spot) return [];
    const face = faces?.find(({ safeOffset }) => safeOffset?.[limit < 0 ? 'min' : 'max'] === limit);
    return [`${formatLimit(limit)} is set near ${describeSpot(spot)}${face ? ` of face ${face.number}` : ''}`];
  };
  const range =
    min === null
      ? `up to ${formatLimit(max ?? 0)} ${unit}, and any negative one`
      : max === null
        ? `from ${formatLimit(min)} ${unit} up`
        : `from ${formatLimit(min)} to ${formatLimit(max)} ${unit}`;
  return [range, ...limitAt(min, minAt), ...limitAt(max, maxAt)];
}

/** A report in a few labelled lines, which the command line and the viewer both show. */
export function summaryRows(report: Report): [label: string, lines: string[]][] {
  const { unit, collisionTolerance, outputUnit } = report;
  const sampled = report.faces ? 'from the faces, at sample points' : 'from the given points';
  const built: [string, string | readonly string[] | undefined][] = [
    ['surface', describeSurface(report)],
    ['deviation', report.method === 'read' ? undefined : `${formatNumber(report.maxDeviation, 2)} ${unit} ${sampled}`],
    ['noise', describeNoise(report)],
    ['joins', describeJoins(report)],
    ['folds', describeFolds(report)],
    ['safe offset', describeSafeRange(report)],
    [
      'collisions',
      collisionTolerance === undefined
        ? undefined
        : `none found ${report.faces ? 'within any one face' : 'with distant parts'}, to a tolerance of ${formatNumber(collisionTolerance, 2)} ${unit}`,
    ],
    ['bodies', listOf(report.bodies.map(({ name }) => name))],
  ];
  const forms = Object.entries(report.part?.forms ?? {}).map(([form, count]) => `${count} ${form}`);
  const ofPart: typeof built = [
    ['faces', forms.join(', ')],
    ['deviation', `${formatNumber(report.maxDeviation, 2)} ${unit} from the input, at sample points`],
    ['joins', describeJoins(report)],
    ['bodies', listOf(report.bodies.map(({ name }) => name))],
  ];
  const rows: typeof built = [
    ['input', describeInput(report)],
    ...(report.part ? ofPart : report.patches > 0 ? built : []),
    ['note', report.notes],
    [
      'wrote',
      report.outputs.map(
        ({ path, bytes }) =>
          `${path} (${formatBytes(bytes)}${outputUnit === unit ? '' : `, in ${nameOf(outputUnit ?? unit)}`})`,
      ),
    ],
  ];
  return rows
    .map(([label, text = []]): [string, string[]] => [label, [text].flat()])
    .filter(([, lines]) => lines.length > 0);
}

export const summarize = (report: Report): string =>
  summaryRows(report)
    .flatMap(([label, lines]) => lines.map((line, k) => (k === 0 ? label : '').padEnd(13) + line))
    .join('\n');

/** The faces of a CAD file as a table. */
export function faceTable(faces: readonly FaceReport[]): string {
  const rows = faces.map(
    ({ number, name, type, trimmed, size, pieces, patches, regions, maxDeviation, safeOffset, error }) => {
      const limits = [safeOffset?.min, safeOffset?.max].map((limit) =>
        typeof limit === 'number' ? formatLimit(limit) : 'any',
      );
      const result = error
        ? ['-', '-', '-', `failed: ${error.code}`]
        : [
            regions,
            patches,
            formatNumber(maxDeviation ?? 0, 2),
            limits[0] === limits[1] ? limits[0] : limits.join(' to '),
          ];
      const kind = [type, trimmed && 'trimmed', pieces > 1 && `${pieces} pieces`].filter(Boolean).join(', ');
      return [number, kind, formatNumber(size, 3), ...result, name ?? ''].map(String);
    },
  );
  const named = faces.some((face) => face.name);
  const table = [
    ['face', 'type', 'size', 'regions', 'patches', 'deviation', 'safe offset', named ? 'name' : ''],
    ...rows,
  ];
  const widths = table[0].map((_, k) => table.reduce((width, row) => Math.max(width, row[k].length), 0));
  return table
    .map((row) =>
      row
        .map((cell, k) => cell.padEnd(widths[k]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** What became of each face of a whole part. */
export const formTable = (faces: NonNullable<PartReport['faces']>): string =>
  faces
    .map(
      ({ number, input, forms, degree }) =>
        `face ${String(number).padEnd(5)}${input.padEnd(9)}-> ${forms.join(', ')}${degree ? `, degree ${degree}` : ''}`,
    )
    .join('\n');
