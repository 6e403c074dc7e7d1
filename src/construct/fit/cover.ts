// Covers a source with fitted regions: the parts that one chart each serves, halved again where a fit gets stuck. It
// shares the patches that are allowed among them.
import { isotropicChart, ISOTROPIC_MARGIN } from '../chart/choose.js';
import { halveRect, partition, type Part } from '../chart/partition.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import type { BuildOptions } from '../build-options.js';
import { cellCount } from '../../pn/model/region.js';
import { layoutOf, UNIT_SQUARE, type Source } from '../source/source.js';
import { fitRegion, type RegionFit } from './fit-region.js';
import type { Target } from './target.js';

export const cellsIn = (fits: readonly RegionFit[]): number =>
  fits.reduce((sum, { region }) => sum + cellCount(region), 0);

const poleCount = ({ region }: RegionFit): number => cellCount(region) * (region.model.degree - 1) ** 2;

/** Fits a part in each model that may serve, and keeps the fit with the fewest poles. */
function fitPart(target: Target, part: Part, model: BuildOptions['model'], limit: number): RegionFit {
  const pinched = layoutOf(target.source.layout, part.rect).pinched.length > 0;
  const lower = model !== 'mirror' && !pinched ? isotropicChart(part.samples) : undefined;
  if (lower && model === 'isotropic') return fitRegion(target, part.rect, lower, limit);
  const inMirror = fitRegion(target, part.rect, part.chart, limit);
  const met = inMirror.outcome === 'met';
  if (!lower || lower.margin < ISOTROPIC_MARGIN || (target.quick && met)) return inMirror;
  const affordable = met ? Math.floor(poleCount(inMirror) / (lower.model.degree - 1) ** 2) : limit;
  const inIsotropic = fitRegion(target, part.rect, lower, Math.min(limit, affordable));
  return inIsotropic.outcome === 'met' ? inIsotropic : inMirror;
}

/** How often a part whose fit is stuck is halved again. Each time may double the work on a hopeless one. */
const MAX_HALVINGS = 4;

function partitionAll(source: Source, rects: readonly Rect[], most: number): Part[] | undefined {
  const parts = rects.map((rect) => partition(source, rect, most));
  return parts.every((own) => own !== undefined) && parts.flat().length <= most ? parts.flat() : undefined;
}

/** The parts of a part's two halves. Of the two ways to cut, the one whose worse chart is better. */
function halve({ source }: Target, { rect }: Part, most: number): Part[] | undefined {
  const worst = (parts: Part[]): number => Math.min(...parts.map(({ chart }) => chart.margin)) / parts.length;
  const [inU, inV] = (['u', 'v'] as const).map((along) => partitionAll(source, halveRect(rect, along), most));
  return inU && inV ? (worst(inV) > worst(inU) ? inV : inU) : (inU ?? inV);
}

/** Fits the whole target with at most `maxPatches` cells. Returns nothing if that takes more than `maxRegions`. */
export function cover(
  target: Target,
  model: BuildOptions['model'],
  maxPatches: number,
  maxRegions: number,
): RegionFit[] | undefined {
  const parts = partitionAll(target.source, target.rects ?? [UNIT_SQUARE], maxRegions);
  if (!parts) return undefined;
  let regions = parts.length;
  const partOf = new Map<RegionFit, Part>();
  const fitOrHalve = (part: Part, limit: number, halvings = 0): RegionFit[] => {
    const fit = fitPart(target, part, model, limit);
    partOf.set(fit, part);
    const mayHalve = fit.outcome === 'stuck' && halvings < MAX_HALVINGS && model !== 'isotropic';
    const halves = mayHalve && halve(target, part, Math.min(limit, maxRegions - regions + 1));
    if (!halves) return [fit];
    regions += halves.length - 1;
    return halves.flatMap((half) => fitOrHalve(half, Math.floor(limit / halves.length), halvings + 1));
  };
  // Every part gets an equal share of the patches first, and then those that ran out get what is left.
  const share = Math.max(1, Math.floor(maxPatches / parts.length));
  const fits = parts.flatMap((part) => fitOrHalve(part, share));
  for (let k = 0; k < fits.length; k++) {
    const limit = maxPatches - cellsIn(fits) + cellsIn([fits[k]]);
    const { wanted } = fits[k];
    if (!wanted || (limit <= share && limit < wanted)) continue;
    const again = fitOrHalve(partOf.get(fits[k])!, limit);
    fits.splice(k, 1, ...again);
    k += again.length - 1;
  }
  return fits;
}
