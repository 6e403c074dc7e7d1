import type { Reading, ReadOptions, Remarks } from '../../text/grid-file.js';
import type { NumberLine } from '../../text/number-lines.js';

/** The start of a file, by which its format is told. */
export interface Head {
  /** Its first bytes as ASCII, whatever the encoding. */
  readonly text: string;
  /** The first lines of that which are neither blank nor comments. */
  readonly lines: readonly NumberLine[];
  /** In lower case, without the dot. */
  readonly extension: string;
}

export interface GridSource {
  readonly bytes: Uint8Array;
  /** Decodes the file, once. */
  text(): string;
  readonly head: Head;
}

export interface GridFormat {
  readonly name: string;
  /** What a batch picks from a folder. The content decides, since files get renamed. */
  readonly extensions: readonly string[];
  /** Its reader takes the steps from `spacing`, or says itself why not. */
  readonly usesSpacing?: boolean;
  /** Gives nothing if the file is not of this format. */
  read(source: GridSource, options: ReadOptions, remarks: Remarks): Reading | undefined;
}

export const SPACING_IGNORED = '--spacing is ignored, because the file gives x and y itself.';
