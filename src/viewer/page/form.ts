import { InputError } from '../../base/errors.js';
import { byId, element } from './dom.js';
import { FIELDS, textOf, valueOf, type Entry, type Field, type Group } from './fields.js';

type Control = HTMLInputElement | HTMLSelectElement;

const controlOf = ({ name }: Field): Control => byId<Control>(`field-${name}`);

function createControl({ name, kind, hint = '' }: Field): Control {
  const id = `field-${name}`;
  if (kind === 'switch') return element('input', { id, type: 'checkbox' });
  if ('read' in kind) return element('input', { id, placeholder: hint, autocomplete: 'off', spellcheck: false });
  return element('select', { id }, new Option(hint, ''), ...kind.map((choice) => new Option(choice)));
}

export function createForm(onChange: (group: Group) => void): void {
  for (const [group, fields] of Object.entries(FIELDS)) {
    const holder = byId(`fields-${group}`);
    for (const field of fields) {
      const control = createControl(field);
      const label = element('label', { htmlFor: control.id, title: field.flag }, field.label);
      holder.append(element('div', { className: 'field' }, label, control));
    }
    holder.addEventListener('change', () => onChange(group as Group));
  }
}

function readField(field: Field): unknown {
  const { kind, label } = field;
  const control = controlOf(field);
  if (kind === 'switch') return (control as HTMLInputElement).checked || undefined;
  const text = control.value.trim();
  control.ariaInvalid = 'false';
  if (text === '') return undefined;
  if (!('read' in kind)) return text;
  const value = kind.read(text);
  if (value !== undefined) return value;
  control.ariaInvalid = 'true';
  throw new InputError('bad-option', `${label} is "${text}". Give ${kind.example}, with no unit.`);
}

/** The options that are set. Throws `bad-option` for a text that is no number. */
export function readForm<Options>(...groups: Group[]): Options {
  const entries = groups
    .flatMap((group): Field[] => FIELDS[group])
    .flatMap((field) => {
      const value = readField(field);
      return value === undefined ? [] : [field.negates ? [field.negates, false] : [field.name, value]];
    });
  return Object.fromEntries(entries);
}

/** Sets the controls of some groups, and empties those that `options` leaves out. */
export function fillForm(options: object, ...groups: Group[]): void {
  for (const field of groups.flatMap((group) => FIELDS[group])) {
    const value = valueOf(field, options);
    const control = controlOf(field);
    if (field.kind === 'switch') (control as HTMLInputElement).checked = value === true;
    else control.value = value === field.hint ? '' : textOf(field, value);
  }
}

/** Adds a face to a list of faces, or takes it out, as if the user had typed that. */
export function toggleFace(name: 'open' | 'cut', face: number): void {
  const control = byId<HTMLInputElement>(`field-${name}`);
  const faces = new Set(readFaces(name));
  if (!faces.delete(face)) faces.add(face);
  control.value = [...faces].sort((a, b) => a - b).join(',');
  control.closest('details')!.open = true;
  control.dispatchEvent(new Event('change', { bubbles: true }));
}

/** The faces of a list. Empty while its text is no list. */
export function readFaces(name: 'open' | 'cut'): number[] {
  const field = [...FIELDS.bodies, ...FIELDS.tool].find((each) => each.name === name)!;
  return ((field.kind as Entry).read(controlOf(field).value) ?? []) as number[];
}
