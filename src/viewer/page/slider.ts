import { formatNumber } from '../../base/format.js';
import type { Unit } from '../../base/units.js';
import { formatLimit } from '../../pn/safe-offset.js';
import type { SafeOffset } from '../../pn/sheet.js';
import { byId } from './dom.js';
import { readNumber } from './fields.js';

/** The slider goes this many times as far as a limit, so that the folds beyond it can be seen. */
const OVERSHOOT = 1.4;
/** Shares of the model's size: the reach on a side with no limit near, the longest and the shortest. */
const USUAL_REACH = 0.2;
const LONGEST_REACH = 0.6;
const SHORTEST_REACH = 1e-3;
/** The track has at least this many steps, each a power of ten. */
const STEPS = 200;

export interface Track {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

/** A track with round ends that holds 0, `value`, and each limit that is near enough to matter. */
export function trackOf(safe: SafeOffset, size: number, value: number): Track {
  const reach = (limit: number | null): number => {
    const wanted = OVERSHOOT * Math.abs(limit ?? 0);
    return wanted === 0 || wanted > LONGEST_REACH * size ? USUAL_REACH * size : Math.max(wanted, SHORTEST_REACH * size);
  };
  const [below, above] = [Math.max(reach(safe.min), -value), Math.max(reach(safe.max), value)];
  const step = Number(`1e${Math.floor(Math.log10((below + above) / STEPS))}`);
  const roundUp = (x: number): number => Number(formatNumber(Math.ceil(x / step / 10) * 10 * step, 12));
  return { min: -roundUp(below), max: roundUp(above), step };
}

export const isSafe = ({ min, max }: SafeOffset, d: number): boolean => d >= (min ?? d) && d <= (max ?? d);

/** The offset's slider and number box, with the proved safe range marked on the track. */
export class OffsetSlider {
  private readonly range = byId<HTMLInputElement>('offset-range');
  private readonly box = byId<HTMLInputElement>('offset-value');
  private model?: { safe?: SafeOffset; size: number };
  private distance = 0;

  /** `onMove` is called all through a drag, and `onSettle` at its end. */
  constructor(onMove: () => void, onSettle: () => void) {
    this.range.addEventListener('input', () => {
      this.distance = this.range.valueAsNumber;
      this.showValue();
      onMove();
    });
    this.range.addEventListener('change', onSettle);
    this.box.addEventListener('change', () => {
      this.value = readNumber(this.box.value.trim() || '0') ?? this.distance;
      onMove();
      onSettle();
    });
  }

  get value(): number {
    return this.distance;
  }

  set value(distance: number) {
    this.distance = distance;
    this.layOut();
  }

  /** Without a model the slider rests. A whole part has no safe range to mark: each of its offsets is checked. */
  setModel(model?: { safe?: SafeOffset; size: number; unit: Unit }): void {
    this.model = model;
    this.range.disabled = this.box.disabled = !model;
    byId('offset').classList.toggle('resting', !model);
    byId('offset').classList.toggle('unmarked', !model?.safe);
    byId('offset-unit').textContent = model?.unit ?? '';
    this.layOut();
  }

  private layOut(): void {
    this.showValue();
    if (!this.model) return;
    const { safe = { min: null, max: null }, size } = this.model;
    const { min, max, step } = trackOf(safe, size, this.distance);
    Object.assign(this.range, { min, max, step, value: this.distance });
    const place = (d: number): string => `${100 * Math.min(1, Math.max(0, (d - min) / (max - min)))}%`;
    const { style } = byId('offset');
    style.setProperty('--zero', place(0));
    style.setProperty('--safe-min', place(safe.min ?? min));
    style.setProperty('--safe-max', place(safe.max ?? max));
    const label = (limit: number | null): string => {
      if (!limit) return limit === null ? 'no limit' : '';
      return `${limit < min ? '← ' : ''}${formatLimit(limit)}${limit > max ? ' →' : ''}`;
    };
    byId('safe-min').textContent = label(safe.min);
    byId('safe-max').textContent = label(safe.max);
  }

  private showValue(): void {
    this.box.value = String(this.distance);
    const safe = this.model?.safe;
    const unsafe = !!safe && (!isSafe(safe, this.distance) || (safe.min === 0 && safe.max === 0));
    byId('offset').classList.toggle('unsafe', unsafe);
    byId('offset-verdict').textContent = !safe ? '' : unsafe ? 'Not proved safe' : 'No fold, proved';
  }
}
