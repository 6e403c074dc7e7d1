import { InputError } from '../../base/errors.js';
import { errorAtLine, quote } from './grid-file.js';

/** Strings, which must stay as they are, then what editors and Python add to JSON. */
const EXTENSIONS = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?(?:\*\/|$)|,(?=\s*[\]}])|-?\b(?:NaN|Infinity)\b/g;

function toStrictJson(text: string): string {
  const strip = (token: string): string => {
    if (token[0] === '"') return token;
    return /^[,/]/.test(token) ? token.replace(/[^\r\n]/g, ' ') : `"${token}"`;
  };
  // The second pass finds a trailing comma that a comment hid.
  return text.replace(EXTENSIONS, strip).replace(EXTENSIONS, strip);
}

/** Engines do not always say where JSON fails; the first word that is no JSON token is then the best guide. */
function faultPosition(text: string, reason: string): number | undefined {
  const stated = /position (\d+)/.exec(reason);
  if (stated) return Number(stated[1]);
  const token = /\s+|"(?:[^"\\\n]|\\.)*"|-?\d[\d.eE+-]*|true|false|null|[[\]{}:]|,(?!\s*,)/y;
  let position = 0;
  while (token.test(text)) position = token.lastIndex;
  return position < text.length || /end of/i.test(reason) ? position : undefined;
}

/** JSON as people save it, with comments and trailing commas. A refusal names the line, and ends in `layout`. */
export function parseJson(text: string, layout: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    text = toStrictJson(text);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = faultPosition(text, (error as Error).message);
    if (position === undefined) throw new InputError('malformed', `The file is not valid JSON. ${layout}`);
    const line = text.slice(0, position).split(/\r\n?|\n/).length;
    const fault =
      position >= text.length
        ? `ends early, on line ${line}. The file may have been cut short`
        : `is not valid on line ${line}, at ${quote(text.slice(position, position + 20))}`;
    throw errorAtLine('malformed', line, `The JSON ${fault}. ${layout}`);
  }
}
