import type { ToolpathOptions } from '../../cam/settings.js';
import { toFailure } from '../../pipeline/report/failure.js';
import { outputFormatOf } from '../../pipeline/formats.js';
import type { BuildOptions, JobOptions } from '../../pipeline/options.js';
import type { Preview } from '../tasks.js';
import { cancel, perform } from './activity.js';
import { byId, saveAs } from './dom.js';
import { commandLine, type Group } from './fields.js';
import { fillForm, readForm } from './form.js';
import { showCommand, showPathSummary, showReport, tell, type Topic } from './panels.js';
import { isSafe, OffsetSlider } from './slider.js';
import { Viewport } from './viewport.js';

/** The controls that the surface itself depends on. */
const SURFACE_GROUPS: Group[] = ['surface', 'construction', 'reading'];

/** As shares of the model's size: a first tool that suits most parts and is quick to plan. */
const FIRST_BALL = 0.04;
const FIRST_SCALLOP = 4e-4;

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
  private readonly viewport = new Viewport();
  private readonly slider = new OffsetSlider(
    () => this.showBodies(),
    () => void this.checkBodies(),
  );
  private file?: File;
  private preview?: Preview;
  private gcode?: Blob;
  /** The camera and the tool are set by the first drawing of a file. */
  private fresh = true;

  /** A file of the same name keeps the controls and the camera, as when it was saved again. */
  open(file: File, { offsets = [], ...options }: BuildOptions = {}): Promise<void> {
    if (file.name !== this.file?.name) {
      this.fresh = true;
      this.slider.value = offsets[0] ?? 0;
      fillForm({ ...options, offsets: offsets.slice(1) }, ...SURFACE_GROUPS, 'bodies', 'tool');
      this.show(undefined);
    }
    this.file = file;
    byId('file-name').textContent = file.name;
    byId('welcome').hidden = true;
    document.title = `${file.name} - pnsurf`;
    return this.build();
  }

  onChange(group: Group): void {
    if (SURFACE_GROUPS.includes(group)) return void this.build();
    // The G-code is written in the output's unit.
    if (group === 'tool' || group === 'writing') this.clearPath();
    this.showBodies();
    if (group === 'bodies') void this.checkBodies();
  }

  /** Builds from the input again, as `pnsurf convert` would, so that seams are refined for the offsets too. */
  async download(extension: string): Promise<void> {
    const { file } = this;
    tell('download');
    const options = attempt('download', () => this.jobOptions());
    if (!file || !options) return;
    const name = this.outputName(extension);
    const outcome = await perform('convert', file, { options, format: outputFormatOf(name) });
    if (outcome?.result) saveAs(name, outcome.result);
    else tell('download', outcome?.failure);
  }

  async planPath(): Promise<void> {
    this.clearPath();
    const { drawing } = this.preview ?? {};
    const settings = attempt('path', () => ({
      options: readForm<JobOptions>(...SURFACE_GROUPS, 'writing'),
      cutting: readForm<ToolpathOptions>('tool'),
    }));
    if (!this.file || !drawing || !settings) return;
    const placement = { centre: drawing.centre, size: drawing.size };
    const outcome = await perform('plan', this.file, { ...settings, placement });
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
    cancel('preview', 'inspect');
    this.clearPath();
    for (const topic of ['input', 'bodies', 'download'] as const) tell(topic);
    byId('viewport').classList.add('stale');
    byId<HTMLButtonElement>('plan').disabled = true;
    const options = attempt('input', () => readForm<BuildOptions>(...SURFACE_GROUPS));
    const outcome = options && (await perform('preview', this.file, options));
    if (!outcome) return;
    const preview = outcome.result ?? { failure: outcome.failure, faults: [] };
    this.show(preview);
    // An error's message already holds the warnings about the input.
    const warnings = preview.failure ? [] : (preview.report?.warnings ?? []);
    tell('input', preview.failure, [...warnings, ...(preview.drawing?.skin?.omissions ?? [])]);
    await this.checkBodies();
  }

  private show(preview: Preview | undefined): void {
    this.preview = preview;
    const { drawing, report, faults = [], failure } = preview ?? {};
    byId('viewport').classList.remove('stale');
    byId<HTMLFieldSetElement>('downloads').disabled = byId<HTMLButtonElement>('plan').disabled = !report || !!failure;
    this.slider.setModel(drawing && report && { safe: report.safeOffset, size: drawing.size, unit: drawing.unit });
    this.viewport.show(drawing, faults);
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
    return { ...options, offsets: offsets.length > 0 ? offsets : undefined };
  }

  /** At once, with no worker: offsets and solids are the surface's own mesh, moved. */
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
    const { report, failure } = this.preview ?? {};
    if (!this.file || !options || !report || failure) return;
    showReport(report);
    if (!options.offsets && options.thickness === undefined) return;
    const outcome = await perform('inspect', this.file, options);
    if (!outcome) return;
    showReport(outcome.result ?? report);
    tell('bodies', outcome.failure, outcome.result?.warnings);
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
