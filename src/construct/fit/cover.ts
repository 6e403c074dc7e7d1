import { isotropicChart, ISOTROPIC_MARGIN } from '../chart/choose.js';
import { cutRect, partition, type Part } from '../chart/partition.js';
import type { BuildOptions } from '../build-options.js';
import { cellCount } from '../../pn/model/region.js';
import { layoutOf, UNIT_SQUARE } from '../source/source.js';
import { fitRegion, type RegionFit } from './fit-region.js';
import type { Target } from './target.js';

const poleCount = ({ region }: RegionFit): number => cellCount(region) * (region.model.degree - 1) ** 2;

/** Fits a part in each model that may serve, and keeps the fit with the fewest poles. */
function fitPart(target: Target, part: Part, model: BuildOptions['model'], limit: number): RegionFit {
  const pinched = layoutOf(target.source.layout, part.rect).pinched.length > 0;
  const lower = model !== 'mirror' && !pinched ? isotropicChart(part.samples) : undefined;
  if (lower && model === 'isotropic') return fitRegion(target, part.rect, lower, limit);
  const inMirror = fitRegion(target, part.rect, part.chart, limit);
  if (!lower || lower.margin < ISOTROPIC_MARGIN) return inMirror;
  const met = inMirror.outcome === 'met';
  const affordable = met ? Math.floor(poleCount(inMirror) / (lower.model.degree - 1) ** 2) : limit;
  const inIsotropic = fitRegion(target, part.rect, lower, Math.min(limit, affordable));
  return inIsotropic.outcome === 'met' ? inIsotropic : inMirror;
}

/** How often a part whose fit is stuck is halved again. */
const MAX_HALVINGS = 4;

/** The parts of a part's two halves. Of the two ways to cut, the one whose worse chart is better. */
function halve({ source }: Target, { rect }: Part, most: number): Part[] | undefined {
  const worst = (parts: Part[]): number => Math.min(...parts.map(({ chart }) => chart.margin)) / parts.length;
  const [inU, inV] = [cutRect(rect, 'u', (rect.u0 + rect.u1) / 2), cutRect(rect, 'v', (rect.v0 + rect.v1) / 2)].map(
    (halves) => {
      const [first, second] = halves.map((half) => partition(source, half, most));
      return first && second && first.length + second.length <= most ? [...first, ...second] : undefined;
    },
  );
  return inU && inV ? (worst(inV) > worst(inU) ? inV : inU) : (inU ?? inV);
}

/** Fits the whole target with at most `maxPatches` cells. Returns nothing if that takes more than `maxRegions`. */
export function cover(
  target: Target,
  model: BuildOptions['model'],
  maxPatches: number,
  maxRegions: number,
): RegionFit[] | undefined {
  const parts = partition(target.source, UNIT_SQUARE, maxRegions);
  if (!parts) return undefined;
  let regions = parts.length;
  const fitOrHalve = (part: Part, limit: number, halvings = 0): RegionFit[] => {
    const fit = fitPart(target, part, model, limit);
    const mayHalve = fit.outcome === 'stuck' && halvings < MAX_HALVINGS && model !== 'isotropic';
    const halves = mayHalve && halve(target, part, Math.min(limit, maxRegions - regions + 1));
    if (!halves) return [fit];
    regions += halves.length - 1;
    return halves.flatMap((half) => fitOrHalve(half, Math.floor(limit / halves.length), halvings + 1));
  };
  const cells = (fits: readonly RegionFit[]): number => fits.reduce((sum, { region }) => sum + cellCount(region), 0);
  // Every part gets an equal share of the patches first, and then those that ran out get what is left.
  const share = Math.max(1, Math.floor(maxPatches / parts.length));
  const fits = parts.map((part) => fitOrHalve(part, share));
  fits.forEach((own, k) => {
    const limit = maxPatches - cells(fits.flat()) + cells(own);
    if (own.some(({ outcome }) => outcome === 'limit') && limit > 1.2 * share) fits[k] = fitOrHalve(parts[k], limit);
  });
  return fits.flat();
}
