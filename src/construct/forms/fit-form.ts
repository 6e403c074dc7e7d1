// The table of compact forms. Each has exact offsets, and a new one is a `FormFitter` and a line here.
import { fitAnalytic } from './analytic/fit-analytic.js';
import { fitHeight } from './height/fit-height.js';
import type { FormFit, FormFitter, FormOptions, Samples } from './samples.js';
import { fitExtruded } from './swept/extruded.js';
import { fitPipe } from './swept/pipe.js';
import { fitRevolved } from './swept/revolved.js';

/** In the order in which they are tried. */
const FORMS = {
  analytic: fitAnalytic,
  extruded: fitExtruded,
  revolved: fitRevolved,
  pipe: fitPipe,
  height: fitHeight,
} satisfies Record<string, FormFitter>;

export type FormName = keyof typeof FORMS;

export interface FormSearch extends FormOptions {
  /** The forms to try, in order. All by default. */
  readonly forms?: readonly FormName[];
}

/** The first form that meets the options, or the smallest. */
export function fitForm(samples: Samples, options: FormSearch): FormFit | undefined {
  let best: FormFit | undefined;
  for (const name of options.forms ?? (Object.keys(FORMS) as FormName[])) {
    const maxPoles = best ? best.poles - 1 : (options.maxPoles ?? Infinity);
    const fit = FORMS[name](samples, { ...options, maxPoles });
    if (fit && fit.poles <= maxPoles) best = fit;
    if (best && !(options.smallest && best.poles > 0)) break;
  }
  return best;
}
