import { toFailure } from '../../pipeline/report/failure.js';
import type { BuildOptions, JobOptions } from '../../pipeline/options.js';
import type { BodyDrawing } from '../drawing/drawing.js';
import type { Checked, Preview, ToolSettings } from '../tasks.js';
import { cancel, perform } from './activity.js';
import { byId, saveAs } from './dom.js';
import { commandLine, type Group } from './fields.js';
import { fillForm, readFaces, readForm, toggleFace } from './form.js';
import { showCommand, showPathSummary, showReport, tell, type Topic } from './panels.js';
import { isSafe, OffsetSlider } from './slider.js';
import { Viewport } from './viewport.js';

/** The controls that the surface itself depends on. */
const SURFACE_GROUPS: Group[] = ['surface', 'construction', 'reading'];

/** As shares of the model's size: a first tool that suits most parts and is quick to plan. */
const FIRST_BALL = 0.04;
const FIRST_SCALLOP = 4e-4;

/** The slider of a whole part is laid out as for a sheet of this share of its size, since its offsets are small. */
const PART_REACH = 0.2;

const oneDigit = (x: number): number => Number(x.toPrecision(1));

/** Reads controls, and tells of a wrong entry under `topic`. */
function attempt<T>(topic: Topic, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    tell(topic, toFailure(error));
    return undefined;
  }
}

/** The open file and what is made of it. */
export class App {
  private readonly viewport = new Viewport((face) =>
    toggleFace(document.querySelector<HTMLInputElement>('[name=picking]:checked')!.value as 'open' | 'cut', face),
  );
  private readonly slider = new OffsetSlider(
    () => this.showBodies(),
    () => void this.checkBodies(),
  );
  private file?: File;
  private preview?: Preview;
  /** The offsets and walls of a whole part, which a worker makes. */
  private bodies: readonly BodyDrawing[] = [];
  private gcode?: Blob;
  /** The camera and the tool are set by the first drawing of a file. */
  private fresh = true;

  /**
   * A file of the same name keeps the controls and the camera, as when it was saved again. One that cannot be read
   * leaves the last model as it is, unless its refusal names a control, which must then apply to it.
   */
  async open(file: File, given: BuildOptions = {}): Promise<void> {
    const isNew = file.name !== this.file?.name;
    const { offsets = [], thickness, open, join, ...options } = given;
    const reading = isNew ? options : attempt('input', () => readForm<BuildOptions>(...SURFACE_GROUPS));
    cancel();
    const outcome = reading && (await perform('preview', file, reading));
    if (!outcome) return;
    const preview = outcome.result ?? { failure: outcome.failure, faults: [] };
    if (this.preview?.drawing && !preview.drawing && !/\s--[a-z]/.test(preview.failure?.message ?? '')) {
      return tell('input', preview.failure, [`${file.name} was not opened. This is still the last model.`]);
    }
    if (isNew) {
      this.fresh = true;
      this.slider.value = offsets[0] ?? 0;
      fillForm({ ...options, thickness, open, join, offsets: offsets.slice(1) }, ...SURFACE_GROUPS, 'bodies', 'tool');
    }
    this.file = file;
    byId('file-name').textContent = file.name;
    byId('welcome').hidden = true;
    document.title = `${file.name} - pnsurf`;
    this.forgetResults();
    await this.accept(preview);
  }

  onChange(group: Group): void {
    if (SURFACE_GROUPS.includes(group)) return void this.build();
    // The G-code is written in the output's unit.
    if (group === 'tool' || group === 'writing') this.clearPath();
    this.showBodies();
    this.showPart();
    if (group === 'bodies') void this.checkBodies();
  }

  /** Builds from the input again, as `pnsurf convert` would, so that seams are refined for the offsets too. */
  async download(extension: string): Promise<void> {
    const { file } = this;
    tell('download');
    const options = attempt('download', () => this.jobOptions());
    if (!file || !options) return;
    const name = this.outputName(extension);
    const outcome = await perform('convert', file, { options, name });
    if (outcome?.result) saveAs(name, outcome.result);
    else tell('download', outcome?.failure);
  }

  async planPath(): Promise<void> {
    this.clearPath();
    const { drawing } = this.preview ?? {};
    const settings = attempt('path', () => ({
      options: readForm<JobOptions>(...SURFACE_GROUPS, 'writing'),
      tool: readForm<ToolSettings>('tool'),
    }));
    if (!this.file || !drawing || !settings) return;
    const placement = { centre: drawing.centre, size: drawing.size };
    const outcome = await perform('plan', this.file, { ...settings, placement, whole: !!drawing.part });
    if (!outcome) return;
    const { result, failure } = outcome;
    this.gcode = result?.gcode;
    this.viewport.showPath(result?.drawing);
    showPathSummary(result?.summary);
    tell('path', failure, result?.warnings);
  }

  downloadGcode(): void {
    if (this.gcode) saveAs(this.outputName('nc'), this.gcode);
  }

  /** Stops all work. A picture that no longer matches the controls goes too. */
  stop(): void {
    cancel();
    if (byId('viewport').classList.contains('stale')) this.show(undefined);
  }

  private async build(): Promise<void> {
    if (!this.file) return;
    cancel('preview');
    this.forgetResults();
    byId('viewport').classList.add('stale');
    byId<HTMLButtonElement>('plan').disabled = true;
    const options = attempt('input', () => readForm<BuildOptions>(...SURFACE_GROUPS));
    const outcome = options && (await perform('preview', this.file, options));
    if (outcome) await this.accept(outcome.result ?? { failure: outcome.failure, faults: [] });
  }

  private forgetResults(): void {
    cancel('inspect');
    this.clearPath();
    for (const topic of ['input', 'bodies', 'download'] as const) tell(topic);
  }

  private async accept(preview: Preview): Promise<void> {
    this.show(preview);
    // An error's message already holds the warnings about the input.
    const warnings = preview.failure ? [] : (preview.report?.warnings ?? []);
    tell('input', preview.failure, [...warnings, ...(preview.drawing?.surface?.omissions ?? [])]);
    await this.checkBodies();
  }

  private show(preview: Preview | undefined): void {
    this.preview = preview;
    const { drawing, report, faults = [], failure } = preview ?? {};
    byId('viewport').classList.remove('stale');
    byId<HTMLFieldSetElement>('downloads').disabled = byId<HTMLButtonElement>('plan').disabled = !report || !!failure;
    const reach = drawing?.part ? { size: PART_REACH * drawing.size } : { safe: report?.safeOffset };
    this.slider.setModel(drawing && report && { size: drawing.size, unit: drawing.unit, ...reach });
    this.bodies = [];
    this.viewport.show(drawing);
    this.viewport.showFaults(faults);
    this.showPart();
    showReport(report);
    this.showBodies();
    if (!drawing || !this.fresh) return;
    this.fresh = false;
    this.viewport.goHome();
    fillForm({ ball: oneDigit(FIRST_BALL * drawing.size), scallop: oneDigit(FIRST_SCALLOP * drawing.size) }, 'tool');
  }

  private jobOptions(): JobOptions {
    const options = readForm<JobOptions>(...SURFACE_GROUPS, 'bodies', 'writing');
    const offsets = [this.slider.value, ...(options.offsets ?? [])].filter((distance) => distance !== 0);
    // Faces can be picked before a thickness is typed.
    const open = options.thickness === undefined ? undefined : options.open;
    return { ...options, open, offsets: offsets.length > 0 ? offsets : undefined };
  }

  private showPart(): void {
    this.viewport.showPart(this.bodies, { open: readFaces('open'), cut: readFaces('cut') });
  }

  /** At once, with no worker: a sheet's offsets and solids are its own mesh, moved. */
  private showBodies(): void {
    const options = attempt('bodies', () => this.jobOptions());
    const safe = this.preview?.report?.safeOffset;
    const { thickness, offsets = [] } = options ?? {};
    this.viewport.showBodies({
      offsets,
      solid: typeof thickness === 'number' ? [0, thickness] : thickness,
      mayFold: (distance) => !!safe && (!isSafe(safe, distance) || safe.min === safe.max),
    });
    showCommand(this.file && options && commandLine(this.file.name, options, this.outputName('step')));
  }

  /** Has the offsets and the solid judged as `pnsurf inspect` would. */
  private async checkBodies(): Promise<void> {
    cancel('inspect');
    tell('bodies');
    tell('download');
    const options = attempt('bodies', () => this.jobOptions());
    const { report, failure, drawing, faults = [] } = this.preview ?? {};
    if (!this.file || !options || !report || !drawing || failure) return;
    const showChecked = (checked?: Checked): void => {
      this.bodies = checked?.bodies ?? [];
      this.showPart();
      this.viewport.showFaults([...faults, ...(checked?.faults ?? [])]);
      showReport(checked?.report ?? report);
    };
    showChecked();
    if (!options.offsets && options.thickness === undefined) return;
    const placement = { centre: drawing.centre, size: drawing.size };
    const outcome = await perform('inspect', this.file, { options, placement });
    if (!outcome) return;
    showChecked(outcome.result);
    tell('bodies', outcome.failure ?? outcome.result.failure, outcome.result?.report?.warnings);
  }

  private clearPath(): void {
    cancel('plan');
    this.gcode = undefined;
    this.viewport.showPath();
    showPathSummary();
    tell('path');
  }

  /** Never the input's own name, so that saving beside it cannot replace it. */
  private outputName(extension: string): string {
    const name = this.file!.name.replace(/^.*[/\\]/, '');
    const stem = name.replace(/\.[^.]*$/, '');
    return `${stem}${name.toLowerCase().endsWith(`.${extension}`) ? '-pnsurf' : ''}.${extension}`;
  }
}
