import { IfcAPI, LogLevel, REF } from 'web-ifc';

const api = new IfcAPI();
await api.Init();
api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);

/** Takes the `{ type, value }` wrappers off what web-ifc has parsed, and follows its references. */
function plain(model, value) {
  if (Array.isArray(value)) return value.map((item) => plain(model, item));
  if (value === null || typeof value !== 'object') return value;
  if (!('expressID' in value)) return value.type === REF ? plain(model, api.GetLine(model, value.value)) : value.value;
  const attributes = Object.entries(value).map(([key, attribute]) => [key, plain(model, attribute)]);
  return { ...Object.fromEntries(attributes), type: api.GetNameFromTypeCode(value.type).toUpperCase() };
}

/** A file as web-ifc reads it. */
export function readIfc(bytes) {
  const model = api.OpenModel(bytes);
  const idsOf = (type) => [...api.GetLineIDsWithType(model, api.GetTypeCodeFromName(type.toUpperCase()))];
  return {
    schema: api.GetModelSchema(model),
    /** The entities of a type, with their references replaced by what they refer to. */
    all: (type) => idsOf(type).map((id) => plain(model, api.GetLine(model, id))),

    /** What a viewer draws: single-precision vertices, placed in metres with y up, and here turned back. */
    meshes() {
      const meshes = [];
      api.StreamAllMeshes(model, ({ geometries }) => {
        const { geometryExpressID, flatTransformation: m } = geometries.get(0);
        const geometry = api.GetGeometry(model, geometryExpressID);
        const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
        const positions = [];
        for (let k = 0; k < vertices.length; k += 6) {
          const [x, y, z] = [0, 1, 2].map(
            (c) => m[c] * vertices[k] + m[4 + c] * vertices[k + 1] + m[8 + c] * vertices[k + 2] + m[12 + c],
          );
          positions.push(x, -z, y);
        }
        meshes.push({
          positions,
          indices: api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize()).slice(),
        });
      });
      return meshes;
    },
  };
}

/** De Boor's algorithm on points with their weights. */
function deBoor(degree, multiplicities, values, points, share) {
  const knots = values.flatMap((value, k) => Array(multiplicities[k]).fill(value));
  const t = values[0] + share * (values.at(-1) - values[0]);
  const span = Math.min(
    points.length - 1,
    knots.findLastIndex((knot) => knot <= t),
  );
  const d = points.slice(span - degree, span + 1);
  for (let r = 1; r <= degree; r++) {
    for (let j = degree; j >= r; j--) {
      const alpha = (t - knots[span - degree + j]) / (knots[span + 1 + j - r] - knots[span - degree + j]);
      d[j] = d[j].map((x, c) => (1 - alpha) * d[j - 1][c] + alpha * x);
    }
  }
  return d[degree];
}

const weighted = (poles, weights) => poles.map((pole, k) => [...pole.Coordinates, 1].map((x) => x * weights[k]));
const projected = ([x, y, z, w]) => [x / w, y / w, z / w];

/** A point of a curve that was read back, at a share of its range. */
export const curvePoint = (c, t) =>
  projected(deBoor(c.Degree, c.KnotMultiplicities, c.Knots, weighted(c.ControlPointsList, c.WeightsData), t));

/** A point of a surface that was read back, at shares of its ranges. */
export function surfacePoint(s, u, v) {
  const column = s.ControlPointsList.map((row, i) =>
    deBoor(s.VDegree, s.VMultiplicities, s.VKnots, weighted(row, s.WeightsData[i]), v),
  );
  return projected(deBoor(s.UDegree, s.UMultiplicities, s.UKnots, column, u));
}
