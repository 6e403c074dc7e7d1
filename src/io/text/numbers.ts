export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const GROUPED: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[+-]?[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:[. '’]\d{3})+(?:,\d*)?$/,
};
const NO_VALUE = /^(?:[+-]?(?:nan|inf(?:inity)?)|n\/?a|null|none|-{1,3}|\?|#(?:n\/a|nv|[a-z/0]+[!?]))$/i;

/** The number in a trimmed field, or NaN. It knows thousands separators, typeset signs and Fortran's exponents. */
export function parseNumber(field: string, mark: DecimalMark): number {
  const usual = mark === '.' ? field : field.includes('.') ? '' : field.replace(',', '.');
  if (PLAIN.test(usual)) return Number(usual);
  let text = field.normalize('NFKC').replace(/[−–]/g, '-').replace(/[dD]/, 'e');
  if (GROUPED[mark].test(text)) text = text.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '');
  if (text.includes(mark === '.' ? ',' : '.')) return NaN;
  text = text.replace(',', '.');
  return PLAIN.test(text) ? Number(text) : NaN;
}

/** With either decimal mark. */
export const isNumber = (field: string): boolean =>
  !Number.isNaN(parseNumber(field, '.')) || !Number.isNaN(parseNumber(field, ','));

/** Such as "1,234": one value with a decimal comma, another with a decimal point. */
export const readsBothWays = (field: string): boolean => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(field);

/** What spreadsheets and scripts write where they have no value. */
export const isNoValue = (field: string): boolean => NO_VALUE.test(field);
