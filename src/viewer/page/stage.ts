import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { pixelRatio } from './objects.js';
import type { ModelScene } from './scene.js';

/** From the model to the camera. The top view leans a hair, so that y stays up. */
export const VIEWS = {
  home: [0.62, -1, 0.72],
  top: [0, -1e-4, 1],
  front: [0, -1, 0],
  side: [1, 0, 0],
} as const;

/** In degrees. Narrow, so that shapes are hardly distorted. */
const FIELD_OF_VIEW = 24;
/** The share of the view that a fitted model may fill. */
const FILL = 0.88;
/** A denser screen gets no more pixels than this, which keeps dragging smooth. */
const MAX_PIXEL_RATIO = 2;

/** The canvas and its camera, with z up. It draws only when something has changed. */
export class Stage {
  private readonly renderer: THREE.WebGLRenderer;
  private readonly camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW);
  private readonly controls: OrbitControls;
  private scheduled = false;

  /** `onDraw` is told where the x, y and z axes point on the screen. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly scene: ModelScene,
    private readonly onDraw: (axes: THREE.Vector3[]) => void,
  ) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.camera.up.set(0, 0, 1);
    this.camera.position.fromArray(VIEWS.home);
    this.controls = new OrbitControls(this.camera, canvas);
    Object.assign(this.controls, { zoomToCursor: true, minDistance: 1e-3, maxDistance: 100 });
    this.controls.addEventListener('change', () => this.redraw());
    canvas.addEventListener('webglcontextrestored', () => this.redraw());
    // Resizing clears the canvas, so it is drawn again before the browser paints.
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  redraw(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    requestAnimationFrame(() => {
      this.scheduled = false;
      this.draw();
    });
  }

  /** The ray through the place of a pointer. */
  rayAt({ offsetX, offsetY }: PointerEvent): THREE.Raycaster {
    const { clientWidth, clientHeight } = this.canvas;
    const ray = new THREE.Raycaster();
    ray.setFromCamera(
      new THREE.Vector2((2 * offsetX) / clientWidth - 1, 1 - (2 * offsetY) / clientHeight),
      this.camera,
    );
    return ray;
  }

  /** Fills the view with the model, seen from `direction` or from where the camera is. */
  fit(direction?: readonly number[]): void {
    const { camera, controls, canvas } = this;
    const points = this.scene.outline().map((point) => new THREE.Vector3(...point));
    if (points.length === 0) return;
    if (direction) camera.position.fromArray(direction).add(controls.target);
    camera.lookAt(controls.target);
    const toCamera = camera.quaternion.clone().invert();
    for (const point of points) point.applyQuaternion(toCamera);
    const centre = new THREE.Box3().setFromPoints(points).getCenter(new THREE.Vector3());
    const slopeY = FILL * Math.tan(THREE.MathUtils.degToRad(FIELD_OF_VIEW / 2));
    const slopeX = (slopeY * canvas.clientWidth) / canvas.clientHeight;
    const distance = points
      .map((point) => point.sub(centre))
      .reduce((most, { x, y, z }) => Math.max(most, z + Math.abs(x) / slopeX, z + Math.abs(y) / slopeY), 0);
    controls.target.copy(centre).applyQuaternion(camera.quaternion);
    camera.position.set(0, 0, distance).applyQuaternion(camera.quaternion).add(controls.target);
    controls.update();
    this.redraw();
  }

  private draw(): void {
    const { renderer, camera, canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (width === 0 || height === 0) return;
    pixelRatio.value = Math.min(devicePixelRatio, MAX_PIXEL_RATIO);
    if (
      canvas.width !== Math.floor(width * pixelRatio.value) ||
      canvas.height !== Math.floor(height * pixelRatio.value)
    ) {
      renderer.setDrawingBufferSize(width, height, pixelRatio.value);
    }
    const distance = this.controls.getDistance();
    Object.assign(camera, { aspect: width / height, near: distance / 50, far: camera.position.length() + 20 });
    camera.updateProjectionMatrix();
    renderer.render(this.scene, camera);
    this.onDraw([0, 1, 2].map((k) => new THREE.Vector3().setFromMatrixColumn(camera.matrixWorldInverse, k)));
  }
}
