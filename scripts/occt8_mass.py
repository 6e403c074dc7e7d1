"""Area and volume of an OpenCascade shape, from the kernel's own points and derivatives.

BRepGProp's fixed rule is up to 1% off on trimmed splines, and its adaptive one takes minutes on some. Here each
density is interpolated on the surface's spans, integrated along u, and then along the loops by Green's theorem.
"""
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepTools import BRepTools
from OCP.GeomAbs import GeomAbs_BSplineCurve, GeomAbs_BSplineSurface, GeomAbs_Plane, GeomAbs_SurfaceOfRevolution
from OCP.gp import gp_Pnt, gp_Pnt2d, gp_Vec, gp_Vec2d
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

gauss = cache(legendre.leggauss)


def find(shape, kind):
    each = TopExp_Explorer(shape, kind)
    while each.More():
        yield each.Current()
        each.Next()


def cut(low, high, knots, pieces):
    """The knots within a range, repeated if the spline is periodic, and further cuts to make at least `pieces`."""
    period = knots[-1] - knots[0] if knots else 0
    margin = 1e-9 * (high - low)
    inner = {t + turn * period for t in knots[:-1] for turn in (-1, 0, 1)}
    breaks = [low, *sorted(t for t in inner if low + margin < t < high - margin), high]
    counts = [int(np.ceil(pieces * (b - a) / (high - low) - 1e-9)) for a, b in zip(breaks, breaks[1:])]
    return np.array([a + (b - a) * k / n for a, b, n in zip(breaks, breaks[1:], counts) for k in range(n)] + [high])


def knots_of(count, knot):
    return [knot(k + 1) for k in range(count)]


def curve_knots(curve):
    if curve.GetType() != GeomAbs_BSplineCurve:
        return []
    spline = curve.BSpline()
    return knots_of(spline.NbKnots(), spline.Knot)


def surface_knots(surface):
    if surface.GetType() == GeomAbs_BSplineSurface:
        spline = surface.BSpline()
        return knots_of(spline.NbUKnots(), spline.UKnot), knots_of(spline.NbVKnots(), spline.VKnot)
    if "SurfaceOf" not in surface.GetType().name:
        return [], []
    knots = curve_knots(surface.BasisCurve())
    return ([], knots) if surface.GetType() == GeomAbs_SurfaceOfRevolution else (knots, [])


def nodes(breaks, order):
    return (breaks[:-1, None] + np.diff(breaks)[:, None] * (gauss(order)[0] + 1) / 2).ravel()


def locate(breaks, ts):
    """The span of each parameter, and its place there from -1 to 1."""
    span = np.clip(np.searchsorted(breaks, ts) - 1, 0, len(breaks) - 2)
    return span, 2 * (ts - breaks[span]) / np.diff(breaks)[span] - 1


@cache
def to_series(order):
    return np.linalg.inv(legendre.legvander(gauss(order)[0], order - 1))


def crossings(curve, breaks, levels):
    """About where a pcurve passes the surface's knot lines, and exactly so for a straight one."""
    uv = np.array([curve.Value(t).Coord() for t in breaks.tolist()])
    for values, lines in zip(uv.T, levels):
        misses = values[:, None] - lines[1:-1]
        k, line = np.nonzero(misses[:-1] * misses[1:] < 0)
        yield breaks[k] + np.diff(breaks)[k] * misses[k, line] / (misses[k, line] - misses[k + 1, line])


def border(face, levels):
    """Rows of u, v and the weighted rise in v, along the loops. A gap between pcurves is left to the vertex's tolerance."""
    point, tangent, rows = gp_Pnt2d(), gp_Vec2d(), []
    for edge in find(face, TopAbs_EDGE):
        sign = {TopAbs_FORWARD: 1, TopAbs_REVERSED: -1}.get(edge.Orientation(), 0)
        curve = BRepAdaptor_Curve2d(TopoDS.Edge(edge), face)
        if sign == 0 or curve.LastParameter() <= curve.FirstParameter():
            continue
        breaks = cut(curve.FirstParameter(), curve.LastParameter(), curve_knots(curve), 4)
        breaks = np.unique(np.concatenate([breaks, *crossings(curve, breaks, levels)]))
        order = 4 if len(breaks) > 16 else 8
        for t, weight in zip(nodes(breaks, order).tolist(), np.outer(np.diff(breaks), gauss(order)[1]).ravel().tolist()):
            curve.D1(t, point, tangent)
            rows.append((point.X(), point.Y(), sign * weight / 2 * tangent.Y()))
    return np.array(rows).reshape(-1, 3).T


def face_mass(shape, origin):
    """The face's area, and its share of the volume of a solid."""
    face = TopoDS.Face(shape.Oriented(TopAbs_FORWARD))
    surface = BRepAdaptor_Surface(face, False)
    u0, u1, v0, v1 = BRepTools.UVBounds_s(face)
    if not (u1 > u0 and v1 > v0):
        return np.zeros(2)
    is_flat = surface.GetType() == GeomAbs_Plane
    knots_u, knots_v = surface_knots(surface)
    us, vs = cut(u0, u1, knots_u, 1 if is_flat else 2), cut(v0, v1, knots_v, 1 if is_flat else 2)
    p, q = (1 if is_flat else 5 if len(breaks) > 24 else 7 if len(breaks) > 6 else 10 for breaks in (us, vs))
    point, du, dv, rows, columns = gp_Pnt(), gp_Vec(), gp_Vec(), [], nodes(vs, q).tolist()
    for u in nodes(us, p).tolist():
        for v in columns:
            surface.D1(u, v, point, du, dv)
            du.Cross(dv)
            rows.append((du.Magnitude(), du.Dot(gp_Vec(origin, point)) / 3))
    values = np.array(rows).reshape(len(us) - 1, p, len(vs) - 1, q, 2)
    series = np.einsum("ia,sajqd,bq->sjibd", to_series(p), values, to_series(q), optimize=True)
    series *= np.diff(us)[:, None, None, None, None]
    whole = series[:, :, 0]
    along_u = legendre.legint(series, lbnd=-1, scl=0.5, axis=2)
    along_u[:, :, 0] += np.cumsum(whole, axis=0) - whole
    u, v, rise = border(face, (us, vs))
    (i, x), (j, y) = locate(us, u), locate(vs, v)
    mass = np.einsum("n,na,nb,nabd->d", rise, legendre.legvander(x, p), legendre.legvander(y, q - 1), along_u[i, j])
    return mass * [1, -1 if shape.Orientation() == TopAbs_REVERSED else 1]
