import type { Unit } from '../../base/units.js';
import type { Body } from '../../topology/body.js';
import type { Brep } from '../../topology/brep.js';
import type { FlatGrid } from '../../construct/inputs.js';
import type { Sheet } from '../../pn/sheet.js';
import type { Surface } from '../../construct/surface.js';
import type { IfcOptions } from '../../io/ifc/write-ifc.js';
import type { Observer } from '../progress.js';
import type { Report } from '../report/report.js';

/** What was built from an input, before any file format has a say. */
export interface Model {
  /** What to write, by name. */
  readonly bodies: Readonly<Record<string, Body>>;
  /** The sheets that offsets are measured from: one for a grid, and one for each piece of a CAD face. */
  readonly sheets: readonly { readonly name: string; readonly sheet: Sheet }[];
  /** The same with their construction. Empty for a patch file, which does not hold that. */
  readonly surfaces: readonly { readonly name: string; readonly surface: Surface }[];
  readonly grid?: FlatGrid;
  /** Of whole input: the converted part, which offsets are measured from. Its faces have their numbers as `source`. */
  readonly part?: Brep;
  /** Of whole input: what to write, by name. `bodies` and `sheets` are then empty. */
  readonly parts?: Readonly<Record<string, Brep>>;
  /** Of IFC input: what lets an IFC output take the elements' place. */
  readonly ifc?: Pick<IfcOptions, 'replaces' | 'crs' | 'mapConversion'>;
  readonly unit: Unit;
  readonly report: Report;
}

export interface BuildContext extends Observer {
  /** Nothing will read the parameters of the surfaces, so a fit may take a compact form unasked. */
  readonly shapeOnly?: boolean;
  /** Reads a file that the input refers to, such as the buffer of a glTF file, by its path from the input. */
  readBeside?(path: string): Promise<Uint8Array>;
  /** Is told the faces that each body of an interpolation will have, before that work starts, and may refuse them. */
  checkFaceCounts?(counts: [name: string, faces: number][]): void;
}
