import type { Sheet } from '../../pn/sheet.js';
import { buildSheetEdges, type SheetGeometry } from './sheet-edges.js';
import type { Topology } from './topology.js';

export function buildSkins(sheets: readonly Sheet[]): { topology: Topology; skins: SheetGeometry[] } {
  const { topology, geometries } = buildSheetEdges(sheets);
  return { topology, skins: geometries };
}
