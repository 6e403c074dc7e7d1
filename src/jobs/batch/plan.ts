import { readdirSync, readFileSync, statSync, type Stats } from 'node:fs';
import { basename, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../base/errors.js';
import { GRID_EXTENSIONS } from '../../io/grids/read-grid.js';
import { decodeText } from '../../io/text/text.js';
import { realPath, unreadable } from '../files.js';
import { isProgram } from '../../pipeline/cam/path-formats.js';
import type { TimedJob } from '../job.js';
import { checkCutting, checkOutputName, toPathRequest, type Cutting } from './cutting.js';
import { isManifest, readManifest, type Request } from './manifest.js';
import { checkOptions, type JobOptions } from '../../pipeline/options.js';
import { Stamps } from './stamps.js';

/** What a batch picks from a folder. */
const INPUT_EXTENSIONS = [...GRID_EXTENSIONS, '.stl', '.glb', '.gltf', '.step', '.stp', '.igs', '.iges'];
/** Endings that other programs use for other things. */
const SHARED_EXTENSIONS = ['.txt', '.cfg', '.dat', '.map', '.asc', '.x'];
/** In bytes. A larger file is not read to see whether it is a note. */
const LONGEST_NOTE = 1e6;
const SKIPPED_NAMED = 20;

export interface PlanOptions {
  readonly outDir: string;
  /** The extensions to write for each input, such as `step`, `igs` and `nc`. `step` by default. */
  readonly formats?: readonly string[];
  /** For every job. Those in a manifest take precedence. */
  readonly options?: JobOptions;
  /** For the outputs that are G-code or APT data. Those in a manifest take precedence. */
  readonly cutting?: Cutting;
  /** Seconds after which a job is stopped and fails, unless a manifest gives it its own. No limit by default. */
  readonly timeout?: number;
  onNotice?(message: string): void;
}

/** A request with the path that its outputs would like to have under the output folder. */
interface Candidate extends Request {
  readonly wish: string;
}

/** Turns files, folders and manifests into jobs whose outputs replace neither each other nor any input. */
export function planBatch(inputs: readonly string[], plan: PlanOptions): TimedJob[] {
  const { outDir, options = {} } = plan;
  const formats = [...new Set(plan.formats ?? ['step'])];
  formats.forEach((extension) => checkOutputName(`output.${extension}`));
  checkOptions(options);
  checkCutting(plan.cutting);

  const candidates = withoutRepeats(inputs.flatMap((path) => expand(path, plan)));
  if (candidates.length === 0) {
    const endings = INPUT_EXTENSIONS.join(', ');
    throw new InputError('bad-option', `Nothing to convert in ${inputs.join(', ')}. Folders give their ${endings}.`);
  }
  const outputs = nameOutputs(candidates, inputs, outDir, formats);
  if (plan.cutting && !outputs.flat().some(isProgram)) {
    throw new InputError('bad-option', 'The options of a tool path need an output that holds one. Add --format nc.');
  }
  return candidates.map((job, k) => {
    const cutting = outputs[k].some(isProgram) ? { ...plan.cutting, ...job.cutting } : undefined;
    // A wrong tool is named before any job runs.
    if (cutting) toPathRequest(cutting);
    const timeout = job.timeout ?? plan.timeout;
    return {
      input: job.input,
      outputs: outputs[k],
      options: { ...options, ...job.options },
      timeout,
      ...(cutting && { cutting }),
    };
  });
}

function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Notes and settings share their endings with tables, but have no lines of numbers. Anything doubtful is a job. */
function holdsGeometry(path: string): boolean {
  const extension = extname(path).toLowerCase();
  if (!INPUT_EXTENSIONS.includes(extension) || isManifest(path)) return false;
  const { size = 0 } = statOrNothing(path) ?? {};
  if (!SHARED_EXTENSIONS.includes(extension) || size === 0 || size > LONGEST_NOTE) return true;
  try {
    const lines = decodeText(readFileSync(path)).split(/[\r\n]+/);
    const isData = (line: string): boolean => {
      const numbers = line.match(/\d+(\.\d+)?/g)?.length ?? 0;
      return numbers >= 2 && numbers > (line.match(/\p{L}{2,}/gu)?.length ?? 0);
    };
    return extension === '.cfg' ? lines.some((line) => /\[bed_mesh\s+\S/.test(line)) : lines.filter(isData).length >= 2;
  } catch {
    return true;
  }
}

function expand(path: string, { outDir, onNotice }: PlanOptions): Candidate[] {
  if (statOrNothing(path)?.isDirectory()) {
    const stamps = new Stamps(outDir);
    const files = filesUnder(path, new Set([realPath(outDir), realPath(path)])).filter(
      (file) => !stamps.isOutput(file),
    );
    const skipped = new Set(files.filter((file) => !holdsGeometry(file)));
    if (skipped.size > 0) {
      const names = [...skipped].slice(0, SKIPPED_NAMED).map((file) => relative(path, file));
      const more = skipped.size > names.length ? ` and ${skipped.size - names.length} more` : '';
      onNotice?.(`Skipped in ${path}, as no input that pnsurf knows: ${names.join(', ')}${more}.`);
    }
    return files.filter((file) => !skipped.has(file)).map((input) => ({ input, wish: relative(path, input) }));
  }
  // A missing file becomes a job too, and fails alone.
  const requests = isManifest(path) ? readManifest(path) : [{ input: path }];
  return requests.map((request) => ({ ...request, wish: basename(request.input) }));
}

/** In a fixed order. `closed` holds the folders not to enter: the output folder, and those seen through another link. */
function filesUnder(folder: string, closed: Set<string>): string[] {
  let names: string[];
  try {
    names = readdirSync(folder).sort();
  } catch (error) {
    throw unreadable(folder, error);
  }
  return names.flatMap((name) => {
    const path = join(folder, name);
    if (name.startsWith('.') || name === 'node_modules') return [];
    if (!statOrNothing(path)?.isDirectory()) return [path];
    const real = realPath(path);
    return closed.has(real) ? [] : filesUnder(path, closed.add(real));
  });
}

function withoutRepeats(candidates: readonly Candidate[]): Candidate[] {
  const keyOf = ({ input, outputs, options, cutting }: Candidate): string =>
    JSON.stringify([resolve(input), outputs, options, cutting]);
  return [...new Map(candidates.map((candidate) => [keyOf(candidate), candidate])).values()];
}

/** Some file systems ignore letter case and the form of accents, and the outputs may be copied to one. */
const identityOf = (path: string): string => realPath(path).normalize().toLowerCase();

/**
 * The names that an input's outputs may have, best first: `part`, then `part.csv`, then each of those under ever more of
 * the input's own folders.
 */
function stemsOf({ input, wish }: Candidate): string[] {
  const parts = resolve(input).split(sep).slice(1);
  const paths = parts.map((_, k) => join(...parts.slice(-1 - k))).filter((path) => path.length > wish.length);
  return [wish, ...paths].flatMap((path) => [path.slice(0, path.length - extname(path).length), path]);
}

function nameOutputs(
  candidates: readonly Candidate[],
  given: readonly string[],
  outDir: string,
  formats: readonly string[],
): string[][] {
  const inputs = new Set([...given, ...candidates.map(({ input }) => input)].map(identityOf));
  const taken = new Set(inputs);
  const named = candidates.map(({ outputs }) => outputs?.map((path) => (isAbsolute(path) ? path : join(outDir, path))));
  for (const path of named.flatMap((paths) => paths ?? [])) {
    if (taken.has(identityOf(path))) {
      const clash = inputs.has(identityOf(path)) ? 'would replace an input' : 'is named twice';
      throw new InputError('bad-option', `The output ${path} ${clash}. Choose another name.`, [{ file: path }]);
    }
    taken.add(identityOf(path));
  }

  // A name that two different inputs could have goes to neither, so names do not depend on the order of the inputs.
  const stems = candidates.map((candidate, k) => (named[k] ? [] : stemsOf(candidate)));
  const claimants = new Map<string, Set<string>>();
  stems.forEach((own, k) => {
    for (const stem of own.map((name) => name.toLowerCase())) {
      claimants.set(stem, (claimants.get(stem) ?? new Set<string>()).add(resolve(candidates[k].input)));
    }
  });

  const pathsOf = (stem: string): string[] => formats.map((extension) => join(outDir, `${stem}.${extension}`));
  const isFree = (stem: string): boolean => pathsOf(stem).every((path) => !taken.has(identityOf(path)));
  return stems.map((own, k) => {
    if (named[k]) return named[k];
    const best = own.find((stem) => claimants.get(stem.toLowerCase())?.size === 1) ?? own[0];
    let stem = best;
    for (let n = 2; !isFree(stem); n++) stem = `${best}-${n}`;
    for (const path of pathsOf(stem)) taken.add(identityOf(path));
    return pathsOf(stem);
  });
}
