import { formatNumber } from '../../base/format.js';
import type { Vec3 } from '../../math/vec3.js';
import type { BodyDrawing, Drawing, PathDrawing } from '../drawing/drawing.js';
import { curvatureMap, CURVATURES, type CurvatureKind } from './curvature.js';
import { byId } from './dom.js';
import type { Picks } from './part-view.js';
import { ModelScene, type Look } from './scene.js';
import { CURVATURE_COLOURS, type Shading } from './shaders.js';
import { Stage, VIEWS } from './stage.js';

export type Bodies = Pick<Look, 'offsets' | 'solid' | 'mayFold'>;

/** In the units of the axes' own picture. */
const AXIS_LENGTH = 20;
const LABEL_DISTANCE = 28;

/** A pointer that moves more pixels than this while it is down turns the model, and picks nothing. */
const CLICK_SLACK = 4;

const isOn = (id: string): boolean => byId<HTMLInputElement>(id).checked;

function showAxes(axes: { x: number; y: number }[]): void {
  axes.forEach(({ x, y }, k) => {
    const [line, label] = byId('axes').children[k].children;
    line.setAttribute('d', `M0 0L${AXIS_LENGTH * x} ${-AXIS_LENGTH * y}`);
    label.setAttribute('transform', `translate(${LABEL_DISTANCE * x} ${-LABEL_DISTANCE * y})`);
  });
}

/** The picture, with the controls that change how it looks and nothing else. */
export class Viewport {
  private readonly scene = new ModelScene();
  private readonly stage?: Stage;
  private drawing?: Drawing;
  private bodies: Bodies = { offsets: [], mayFold: () => false };

  /** `onPick` is given the number of a whole part's face that is clicked. */
  constructor(onPick: (face: number) => void) {
    try {
      this.stage = new Stage(byId('canvas'), this.scene, showAxes);
    } catch {
      // The report and the downloads work without a picture.
      byId('no-webgl').hidden = false;
    }
    byId('legend-bar').style.background = `linear-gradient(to right, ${CURVATURE_COLOURS.join()})`;
    byId('toolbar').addEventListener('input', () => this.showLook());
    byId('stripes').addEventListener('input', () => this.showLook());
    byId('curvature-kind').addEventListener('input', () => this.showCurvature());
    for (const [name, direction] of Object.entries({ ...VIEWS, fit: undefined })) {
      byId(`view-${name}`).addEventListener('click', () => this.stage?.fit(direction));
    }
    let pressed: PointerEvent | undefined;
    byId('canvas').addEventListener('pointerdown', (event) => (pressed = event));
    byId('canvas').addEventListener('pointerup', (event) => {
      const moved = pressed ? Math.hypot(event.x - pressed.x, event.y - pressed.y) : Infinity;
      if (event.button !== 0 || moved > CLICK_SLACK || !this.stage) return;
      const face = this.scene.part.faceAlong(this.stage.rayAt(event));
      if (face !== undefined) onPick(face);
    });
  }

  show(drawing: Drawing | undefined): void {
    this.drawing = drawing;
    this.scene.setDrawing(drawing);
    byId('viewport').classList.toggle('whole', !!drawing?.part);
    byId('viewport').classList.toggle('blank', !drawing);
    const stride = drawing?.nodes?.stride ?? 1;
    byId('thinned').textContent = stride > 1 ? `One row and column of points in ${stride} is drawn.` : '';
    this.showCurvature();
    this.showLook();
  }

  showBodies(bodies: Bodies): void {
    this.bodies = bodies;
    this.showLook();
  }

  showFaults(faults: readonly Vec3[]): void {
    this.scene.setFaults(faults);
    this.stage?.redraw();
  }

  showPart(bodies: readonly BodyDrawing[], picks: Picks): void {
    this.scene.part.show(this.drawing?.part, bodies, picks);
    this.showLook();
  }

  showPath(path?: PathDrawing): void {
    this.scene.setPath(path);
    this.stage?.redraw();
  }

  goHome(): void {
    this.stage?.fit(VIEWS.home);
  }

  private showLook(): void {
    const shading = document.querySelector<HTMLInputElement>('[name=shading]:checked')!.value as Shading;
    byId('legend').hidden = shading !== 'curvature' || !this.drawing?.surface;
    byId('zebra').hidden = shading !== 'zebra' || !this.drawing?.surface;
    this.scene.setLook({
      ...this.bodies,
      shading,
      stripes: byId<HTMLInputElement>('stripes').valueAsNumber,
      points: isOn('show-points'),
      normals: isOn('show-normals'),
      patches: isOn('show-patches'),
    });
    this.stage?.redraw();
  }

  private showCurvature(): void {
    if (!this.drawing?.surface) return;
    const { surface, size, unit } = this.drawing;
    const kind = byId<HTMLSelectElement>('curvature-kind').value as CurvatureKind;
    const { power, ends } = CURVATURES[kind];
    const { shades, limit } = curvatureMap(surface.curvatures, kind, size);
    this.scene.setShades(shades);
    const shown = limit < 1e-3 ? limit.toExponential(1) : formatNumber(limit);
    byId('legend-low').textContent = `≤ -${shown}`;
    byId('legend-high').textContent = `≥ ${shown}`;
    byId('legend-unit').textContent = `1/${unit}${power === 2 ? '²' : ''}`;
    ends.forEach((end, k) => (byId('legend-ends').children[k].textContent = end));
    this.stage?.redraw();
  }
}
