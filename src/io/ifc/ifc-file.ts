import { InputError } from '../../base/errors.js';
import { ByteSink, quote, shortestReal } from '../exchange/exchange-text.js';
import type { Vec3 } from '../../math/vec3.js';

/** The attribute is left out. */
export const NONE = '$';
/** The schema computes the attribute. */
export const DERIVED = '*';

/** The package's, which buildingSMART's header policy asks for as "Company - Application - Version". */
const VERSION = '0.1.0';

/** The length of an IfcLabel. */
const MAX_LABEL = 255;

export const list = (items: readonly (string | number)[]): string => `(${items.join(',')})`;
export const flag = (value: boolean): string => (value ? '.T.' : '.F.');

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

/** The entities of an IFC4 file in ISO 10303-21. Attributes are given as they are to stand in it. */
export class IfcFile {
  private readonly data = new ByteSink();
  private count = 0;

  /** Returns the reference to the new entity. */
  add(type: string, ...attributes: readonly (string | number)[]): string {
    const reference = `#${++this.count}`;
    this.data.write(`${reference}=${type.toUpperCase()}${list(attributes)};\n`);
    return reference;
  }

  point(point: Vec3): string {
    return this.add('IfcCartesianPoint', list(point.map(real)));
  }

  axes(origin: Vec3): string {
    return this.add('IfcAxis2Placement3D', this.point(origin), NONE, NONE);
  }

  placement(parent: string, origin: Vec3 = [0, 0, 0]): string {
    return this.add('IfcLocalPlacement', parent, this.axes(origin));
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
    return this.data.finish(head, 'ENDSEC;\nEND-ISO-10303-21;\n');
  }
}
