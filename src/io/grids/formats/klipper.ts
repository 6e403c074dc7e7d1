import { InputError } from '../../../base/errors.js';
import { quote } from '../../text/grid-file.js';
import { numberLines } from '../../text/number-lines.js';
import { linesOf } from '../../text/text.js';
import type { GridFormat } from './format.js';
import { heightGrid, spread, takeValues } from './heights.js';

/** Klipper saves its meshes at the end of a configuration, which is never longer than this. */
const LONGEST_CONFIGURATION = 2e6;
const SAVED_MARK = /^#\*# ?/;

/** A `[bed_mesh NAME]` section: rows of heights from the front of the bed, their counts and their ranges. */
export const klipper: GridFormat = {
  name: "Klipper's bed mesh",
  extensions: ['cfg'],
  read({ head, bytes, text }, _, remarks) {
    const configures = /^(#\*# )?\s*\[[a-z]\w+[^\]\n]*\]/m.test(head.text) || head.extension === 'cfg';
    if (!configures || bytes.length > LONGEST_CONFIGURATION) return undefined;
    const lines = [...linesOf(text())].map((line) => line.replace(SAVED_MARK, ''));
    const profiles = lines.flatMap((line, at) => {
      const name = /^\s*\[bed_mesh\s+(.+?)\]/.exec(line)?.[1];
      return name ? [{ name, at }] : [];
    });
    if (profiles.length === 0) {
      if (!/^\s*\[(printer|bed_mesh)\]/m.test(text())) return undefined;
      throw new InputError(
        'unknown-format',
        "Klipper's configuration holds no saved mesh. Run BED_MESH_CALIBRATE and SAVE_CONFIG.",
      );
    }
    const { name, at } = profiles.find((profile) => profile.name === 'default') ?? profiles[0];
    if (profiles.length > 1) remarks.warnings.push(`Of ${profiles.length} saved meshes, only ${quote(name)} was read.`);
    const end = lines.findIndex((line, k) => k > at && /^\s*\[/.test(line));
    const section = [
      ...numberLines(
        lines
          .slice(0, end < 0 ? undefined : end)
          .join('\n')
          .replace(/\bpoints *[=:]|[=:]/g, ' '),
        at + 2,
      ),
    ];
    const setting = (key: string): number => section.find(({ fields }) => fields[0] === key)?.values[1] ?? NaN;
    const [along, down] = ['x', 'y'].map((axis) =>
      spread(setting(`min_${axis}`), setting(`max_${axis}`), setting(`${axis}_count`)),
    );
    const rows = section.filter(({ fields }) => !/^(?!nan$)[a-z_]+$/i.test(fields[0]));
    return heightGrid({ ...takeValues(rows, along.length * down.length), along, down, unit: 'mm' });
  },
};
