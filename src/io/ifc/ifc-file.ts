// An IFC4 file being written: the text layer that STEP uses too, with IFC's own checks and header.
import { InputError } from '../../base/errors.js';
import type { Placement } from '../../geometry/placement.js';
import type { Vec3 } from '../../math/vec3.js';
import { ByteSink, quote, shortestReal } from '../exchange/exchange-text.js';
import { Entities, list, STEP_END } from '../exchange/part21.js';

/** The attribute is left out. */
export const NONE = '$';
/** The schema computes the attribute. */
export const DERIVED = '*';

/** The package's, which buildingSMART's header policy asks for as "Company - Application - Version". */
const VERSION = '0.1.0';

/** The length of an IfcLabel. */
const MAX_LABEL = 255;

export function real(value: number): string {
  if (Number.isFinite(value)) return shortestReal(value);
  throw new InputError('not-finite', `A body holds the number ${value}, which cannot be written to IFC.`);
}

export function label(text: string): string {
  if (typeof text === 'string' && [...text].length <= MAX_LABEL) return quote(text);
  throw new InputError(
    'bad-option',
    `A name in IFC is text of at most ${MAX_LABEL} characters, which "${String(text).slice(0, 40)}…" is not.`,
  );
}

export class IfcFile {
  private readonly entities = new Entities();
  private readonly data = new ByteSink();

  /** Returns the reference to the new entity. Attributes are given as they are to stand in the file. */
  add(type: string, ...attributes: readonly (string | number)[]): string {
    const reference = this.entities.add(type.toUpperCase(), ...attributes);
    this.data.write(this.entities.take());
    return reference;
  }

  point(point: readonly number[]): string {
    return this.add('IfcCartesianPoint', list(point.map(real)));
  }

  direction(direction: readonly number[]): string {
    return this.add('IfcDirection', list(direction.map(real)));
  }

  axes({ origin, axis, reference }: Pick<Placement, 'origin'> & Partial<Placement>): string {
    const directions = [axis, reference].map((each) => (each ? this.direction(each) : NONE));
    return this.add('IfcAxis2Placement3D', this.point(origin), ...directions);
  }

  placement(parent: string, origin: Vec3 = [0, 0, 0]): string {
    return this.add('IfcLocalPlacement', parent, this.axes({ origin }));
  }

  finish(view: string, timestamp: Date): Uint8Array {
    const head = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [${view}]'),'2;1');
FILE_NAME('','${timestamp.toISOString().slice(0, 19)}+00:00',(''),(''),'pnsurf ${VERSION}','pnsurf - pnsurf - ${VERSION}','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
`;
    return this.data.finish(head, STEP_END);
  }
}
