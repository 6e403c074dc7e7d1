import { isotropicChart, ISOTROPIC_MARGIN } from '../chart/choose.js';
import { partition, type Part } from '../chart/partition.js';
import type { BuildOptions } from '../build-options.js';
import { cellCount } from '../model/region.js';
import { layoutOf, UNIT_SQUARE } from '../source/source.js';
import { fitRegion, type RegionFit } from './fit-region.js';
import type { Target } from './target.js';

const poleCount = ({ region }: RegionFit): number => cellCount(region) * (region.model.degree - 1) ** 2;

/** Fits a part in each model that may serve, and keeps the fit with the fewest poles. */
function fitPart(target: Target, part: Part, model: BuildOptions['model'], limit: number): RegionFit {
  const pinched = layoutOf(target.source.layout, part.rect).pinched.length > 0;
  const lower = model !== 'mirror' && !pinched ? isotropicChart(part.survey) : undefined;
  if (lower && model === 'isotropic') return fitRegion(target, part.rect, lower, limit);
  const inMirror = fitRegion(target, part.rect, part.chart, limit);
  if (!lower || lower.margin < ISOTROPIC_MARGIN) return inMirror;
  const met = inMirror.outcome === 'met';
  const affordable = met ? Math.floor(poleCount(inMirror) / (lower.model.degree - 1) ** 2) : limit;
  const inIsotropic = fitRegion(target, part.rect, lower, Math.min(limit, affordable));
  return inIsotropic.outcome === 'met' ? inIsotropic : inMirror;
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
  // Every part gets an equal share of the patches first, and then those that ran out get what is left.
  const share = Math.max(1, Math.floor(maxPatches / parts.length));
  const fits = parts.map((part) => fitPart(target, part, model, share));
  fits.forEach((fit, k) => {
    const spare = maxPatches - fits.reduce((sum, { region }) => sum + cellCount(region), 0);
    const limit = cellCount(fit.region) + spare;
    if (fit.outcome === 'limit' && limit > 1.2 * share) fits[k] = fitPart(target, parts[k], model, limit);
  });
  return fits;
}
