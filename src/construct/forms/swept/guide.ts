// Puts unordered points that lie on a curve in order, as a rough polyline with a frame. A fit starts from it.
import { clamp } from '../../../geometry/parameters.js';
import { findInterval } from '../../../math/basis.js';
import {
  addScaled,
  cross,
  distance,
  dot,
  normalize,
  reject,
  setVector,
  subtract,
  vectorAt,
  type Vec3,
} from '../../../math/vec3.js';
import { spreadOf } from '../axes.js';
import { sampleCount, type Samples } from '../samples.js';
import { inner, mix, type PhPoint, type Quaternion } from './ph-spline.js';

export interface GuideNode {
  readonly point: Vec3;
  readonly normal: Vec3;
}

export interface Chain {
  /** If it is closed, the first node is not repeated. */
  readonly nodes: readonly GuideNode[];
  readonly closed: boolean;
}

/** More nodes follow finer detail, and cost time in proportion. */
const MAX_NODES = 96;
/** Samples lie on no curve if the path takes in a smaller share of the nodes. Less lets rougher samples through. */
const LEAST_SHARE = 0.75;
/** Ends that are no further apart than this many of the longest links meet. */
const CLOSING_LINKS = 1.6;

/** The squared distance of two samples, in which a unit of normal counts as the length `lever`. */
function separation({ points, normals }: Samples, i: number, j: number, lever: number): number {
  let sum = 0;
  for (let c = 0; c < 3; c++) {
    sum += (points[3 * i + c] - points[3 * j + c]) ** 2 + (lever * (normals[3 * i + c] - normals[3 * j + c])) ** 2;
  }
  return sum;
}

/**
 * Well-spread samples along the longest path of their shortest spanning tree.
 *
 * @param lever Keeps apart the two sides of a thin profile, whose normals differ.
 * @param blur Samples nearer than this are one.
 */
export function chainOf(samples: Samples, lever: number, blur: number): Chain | undefined {
  const gaps = new Float64Array(sampleCount(samples)).fill(Infinity);
  const picked: number[] = [];
  for (let next = 0; picked.length < MAX_NODES && gaps[next] > blur ** 2;) {
    const latest = next;
    picked.push(latest);
    let widest = 0;
    for (let k = 0; k < gaps.length; k++) {
      if (gaps[k] > blur * blur) gaps[k] = Math.min(gaps[k], separation(samples, k, latest, lever));
      if (gaps[k] <= widest) continue;
      widest = gaps[k];
      next = k;
    }
  }
  const link = (a: number, b: number): number => Math.sqrt(separation(samples, picked[a], picked[b], lever));
  // Prim's tree, from the root to the node furthest along it.
  const longestFrom = (root: number): number[] => {
    const parents = new Int32Array(picked.length).fill(root);
    const costs = new Float64Array(picked.length).fill(Infinity);
    const depths = new Float64Array(picked.length).fill(-1);
    depths[root] = 0;
    for (let latest = root; ;) {
      let next = -1;
      for (let k = 0; k < picked.length; k++) {
        if (depths[k] >= 0) continue;
        const cost = link(latest, k);
        if (cost < costs[k]) parents[k] = latest;
        costs[k] = Math.min(costs[k], cost);
        if (next < 0 || costs[k] < costs[next]) next = k;
      }
      if (next < 0) break;
      depths[next] = depths[parents[next]] + costs[next] || 0;
      latest = next;
    }
    const path = [depths.indexOf(Math.max(...depths))];
    while (path[path.length - 1] !== root) path.push(parents[path[path.length - 1]]);
    return path;
  };
  const path = longestFrom(longestFrom(0)[0]);
  if (path.length < Math.max(3, LEAST_SHARE * picked.length)) return undefined;
  const longest = Math.max(...path.slice(1).map((node, k) => link(node, path[k])));
  const nodes = path.map((k) => ({
    point: vectorAt(samples.points, picked[k]),
    normal: vectorAt(samples.normals, picked[k]),
  }));
  const [first, last] = [nodes[0].point, nodes[nodes.length - 1].point];
  const heading = dot(subtract(nodes[1].point, first), subtract(last, nodes[nodes.length - 2].point));
  const near = link(path[0], path[path.length - 1]) < CLOSING_LINKS * longest;
  return {
    nodes,
    closed: near && heading > 0 && distance(first, last) < 2 * spreadOf(samples.points) && path.length > 5,
  };
}

/** The unit quaternion that turns i into `tangent` and j into `normal`. */
function rotationOf(tangent: Vec3, normal: Vec3): Quaternion {
  const [t, n, b] = [tangent, normal, cross(tangent, normal)];
  // Each row is the answer times one of its own parts; the longest is the most accurate.
  const rows: Quaternion[] = [
    [1 + t[0] + n[1] + b[2], n[2] - b[1], b[0] - t[2], t[1] - n[0]],
    [n[2] - b[1], 1 + t[0] - n[1] - b[2], t[1] + n[0], b[0] + t[2]],
    [b[0] - t[2], t[1] + n[0], 1 - t[0] + n[1] - b[2], n[2] + b[1]],
    [t[1] - n[0], b[0] + t[2], n[2] + b[1], 1 - t[0] - n[1] + b[2]],
  ];
  const row = rows.reduce((best, next) => (inner(next, next) > inner(best, best) ? next : best));
  return mix(1 / Math.sqrt(inner(row, row)), row, 0, row);
}

export interface Guide {
  /** The length up to each node. A closed guide ends with its first node again. */
  readonly lengths: readonly number[];
  /** 0 if it is open. Else the factor, 1 or -1, with which A comes round. */
  readonly closure: number;
  readonly at: (t: number) => Omit<PhPoint, 'tangent'>;
  /** The parameter of the node that is nearest to a point with a normal. */
  readonly locate: (point: Vec3, normal: Vec3) => number;
}

/** The direction of the chain at a node, from its neighbours. */
export function headingAt({ nodes, closed }: Chain, k: number): Vec3 {
  const at = (i: number): Vec3 =>
    nodes[closed ? (i + nodes.length) % nodes.length : clamp(i, 0, nodes.length - 1)].point;
  return normalize(subtract(at(k + 1), at(k - 1)));
}

/** The chain with the frame whose j is each node's normal. In the plane the normals also give the tangents. */
export function guideAlong(chain: Chain, planar: boolean, lever: number): Guide {
  const nodes = chain.closed ? [...chain.nodes, chain.nodes[0]] : chain.nodes;
  const lengths: number[] = [];
  const roots: Quaternion[] = [];
  nodes.forEach(({ point, normal }, k) => {
    const tangent = planar ? normalize([normal[1], -normal[0], 0]) : headingAt(chain, k);
    const root = rotationOf(tangent, planar ? [-tangent[1], tangent[0], 0] : normalize(reject(normal, tangent)));
    roots.push(k > 0 && inner(root, roots[k - 1]) < 0 ? mix(-1, root, 0, root) : root);
    lengths.push(k > 0 ? lengths[k - 1] + distance(point, nodes[k - 1].point) : 0);
  });
  // The nodes, and after them the sample that is being located.
  const all = { points: new Float64Array(3 * nodes.length + 3), normals: new Float64Array(3 * nodes.length + 3) };
  const put = ({ point, normal }: GuideNode, k: number): void => {
    setVector(all.points, k, point);
    setVector(all.normals, k, normal);
  };
  nodes.forEach(put);
  return {
    lengths,
    closure: chain.closed ? Math.sign(inner(roots[0], roots[roots.length - 1])) : 0,
    at(t) {
      const k = findInterval(lengths, t);
      const share = (t - lengths[k]) / (lengths[k + 1] - lengths[k]) || 0;
      const point = addScaled(nodes[k].point, subtract(nodes[k + 1].point, nodes[k].point), share);
      return { point, root: mix(1 - share, roots[k], share, roots[k + 1]) };
    },
    locate(point, normal) {
      put({ point, normal }, nodes.length);
      let best = 0;
      let least = Infinity;
      for (let k = 0; k < nodes.length; k++) {
        const gap = separation(all, k, nodes.length, lever);
        if (gap < least) best = k;
        least = Math.min(least, gap);
      }
      return lengths[best];
    },
  };
}
