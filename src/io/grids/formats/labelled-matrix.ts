// A matrix whose first line and first column give the positions of its values: a spreadsheet of heights, or a hull's
// table of offsets, with half-breadths at stations and waterlines.
import { errorAtLine, type ReadOptions } from '../../text/grid-file.js';
import { isNoValue, isNumber } from '../../text/numbers.js';
import { detectSeparator, isComment, recordsOf } from '../../text/records.js';
import { linesOf } from '../../text/text.js';
import { unitInTitle, unitNamed } from '../../text/unit-names.js';
import { MILLIMETRES_PER } from '../../../base/units.js';
import type { GridFormat } from './format.js';
import { heightGrid, steps, takeValues } from './heights.js';
import { axisNamed, findMatrix, MOST_TITLES, numberIn, readLabels } from './matrix-labels.js';

/** Under a number in the corner, labels must differ from the values beside them by this many steps between values. */
const LABEL_JUMP = 8;

/** Whether the first of some lines of numbers is far from the second, for how near the others are to each other. */
function standsApart(lines: readonly (readonly number[])[]): boolean {
  const gaps = lines.slice(1).map((line, i) => line.reduce((sum, x, k) => sum + Math.abs(x - lines[i][k]), 0));
  return gaps.length > 1 && gaps[0] > LABEL_JUMP * Math.max(...gaps.slice(1));
}

const counts = (positions: readonly number[]): boolean => {
  const least = Math.min(...positions);
  return (
    (least === 0 || least === 1) && positions.every((x, k) => Number.isInteger(x) && Math.abs(x - positions[0]) === k)
  );
};

/** Row and column numbers stand for nodes `spacing` apart. Any other labels are the positions themselves. */
function positionsOf(labels: readonly number[][], spacing: ReadOptions['spacing']): readonly number[][] {
  if (!spacing || !labels.every(counts)) return labels;
  return labels.map((own, k) =>
    own[0] < own[1] ? steps(0, spacing[k], own.length) : steps(0, spacing[k], own.length).reverse(),
  );
}

export const labelledMatrix: GridFormat = {
  name: 'a matrix with its positions along the top and down the side',
  extensions: [],
  usesSpacing: true,
  read({ head, text }, { spacing }, remarks) {
    const join = (content: string): string =>
      content.normalize('NFKC').replace(/\b(WL|Sta?t?(?:ion)?)\.? +(?=-?\d)/gi, '$1');
    const start = [...linesOf(join(head.text))].filter((line) => !isComment(line));
    const separator = detectSeparator(start);
    const first = [...recordsOf(start.join('\n').replaceAll('"', ''), separator, 1)];
    // The start of the file rules most tables out, so that a large one is not read twice. Its last line may be cut.
    const sideLabels = findMatrix(first.length > 3 ? first.slice(0, -1) : first)?.rows.map(({ fields }) => fields[0]);
    if (first.length > 2 && !(sideLabels && readLabels(sideLabels))) return undefined;
    const { top, rows, skipped = [] } = findMatrix([...recordsOf(join(text()), separator, 1)]) ?? {};
    if (!top || !rows) return undefined;
    const [along, down] = [top.fields.slice(1), rows.map(({ fields }) => fields[0])].map(readLabels);
    if (!along || !down) return undefined;

    const corner = top.fields[0];
    const words = (corner.match(/\p{L}+/gu) ?? []).map(axisNamed).filter((axis) => axis >= 0);
    const named = words.length > 0 || along.axis >= 0 || down.axis >= 0;
    const numbered = [along, down].every(({ positions }) => counts(positions));
    const rising = [along, down].every(({ positions }) => positions[0] < positions[1]);
    // Plain row and column numbers say nothing that a matrix of heights does not.
    if (!named && numbered && rising && corner === '' && separator !== ' ') return undefined;
    if (!named) {
      const cells = [top, ...rows.slice(0, MOST_TITLES)].map(({ fields }) =>
        fields.slice(0, MOST_TITLES).map(numberIn),
      );
      const apart = standsApart(cells.map((row) => row.slice(1)));
      const sideApart = standsApart(cells[0].map((_, j) => cells.slice(1).map((row) => row[j])));
      if (isNumber(corner) ? !(apart && sideApart) : corner === '' ? numbered && !spacing : !apart) return undefined;
      // An empty corner may also be a height that was lost, which the labels beside it then resemble.
      if (corner === '' && !numbered && !apart && !sideApart) return undefined;
    }

    // As in "y\x", a corner names the side first.
    let [across, side] = [
      along.axis >= 0 ? along.axis : (words[1] ?? -1),
      down.axis >= 0 ? down.axis : (words[0] ?? -1),
    ];
    if (across < 0) across = side === 0 ? (/sta|frame/i.test(corner + rows[0].fields[0]) ? 2 : 1) : 0;
    if (side < 0 || side === across) side = across === 0 ? 1 : 0;

    const width = along.positions.length;
    const values = rows.map(({ line, fields }) => {
      if (fields.length > width + 1)
        throw errorAtLine('ragged-grid', line, `Line ${line} has more values than line ${top.line} has labels.`);
      const own = Array.from({ length: width }, (_, k) =>
        fields[k + 1] && !isNoValue(fields[k + 1]) ? fields[k + 1] : 'nan',
      );
      return { line, fields: own, values: own.map(numberIn) };
    });
    const [alongAt, downAt] = positionsOf(
      [along.positions, down.positions],
      named && across + side !== 1 ? undefined : spacing,
    );
    if (skipped.length > 0)
      remarks.warnings.push(`Skipped what holds no heights: ${skipped.slice(0, MOST_TITLES).join(', ')}.`);
    if (alongAt !== along.positions)
      remarks.warnings.push(`Line ${top.line} and the first column number the nodes, which are --spacing apart.`);
    else if (spacing) remarks.warnings.push('--spacing is ignored, because the labels give the positions.');
    remarks.notes.push(
      `Line ${top.line} gives ${'xyz'[across]}, the first column ${'xyz'[side]}, and the values ${'xyz'[3 - across - side]}.`,
    );

    const stated =
      unitNamed(along.unit ?? '') ?? [...linesOf(head.text)].slice(0, top.line).map(unitInTitle).find(Boolean);
    const reading = heightGrid({
      ...takeValues(values, width * rows.length),
      along: alongAt,
      down: downAt,
      axes: [across, side],
      unit: stated?.unit,
    });
    const factor = stated ? stated.millimetres / MILLIMETRES_PER[stated.unit] : 1;
    if (factor === 1) return reading;
    remarks.warnings.push(`Converted the labels and the values to ${stated?.unit}.`);
    return { ...reading, grid: { ...reading.grid, points: Float64Array.from(reading.grid.points, (x) => x * factor) } };
  },
};
