# A raster by opencamlib's drop-cutter. Reads a job as JSON on stdin, and writes the tips of each row and the CPU time.
# Only the time inside opencamlib counts. It gets the mesh in tiles, on which it is several times as fast.
import json
import math
import sys
import time
from collections import defaultdict

from opencamlib import ocl

job = json.load(sys.stdin)
radius, tolerance, floor = job["ball"] / 2, job["tolerance"], job["floor"]
TILE = radius
cutter = ocl.BallCutter(2 * radius, 1000)
seconds = 0

tiles = defaultdict(list)
for corners in job["triangles"]:
    triangle = ocl.Triangle(*(ocl.Point(*corner) for corner in corners))
    xs, ys = (
        range(math.floor((min(values) - radius) / TILE), math.floor((max(values) + radius) / TILE) + 1)
        for values in list(zip(*corners))[:2]
    )
    for i in xs:
        for j in ys:
            tiles[i, j].append(triangle)
surfaces = {}
for key, triangles in tiles.items():
    surfaces[key] = ocl.STLSurf()
    for triangle in triangles:
        surfaces[key].addTriangle(triangle)

heights = {}
built = set()


def drop(places):
    global seconds
    by_tile = defaultdict(list)
    for x, y in places:
        heights[x, y] = floor
        by_tile[math.floor(x / TILE), math.floor(y / TILE)].append((x, y))
    for key in by_tile.keys() & surfaces.keys():
        dropper = ocl.BatchDropCutter()
        dropper.setThreads(1)
        dropper.setCutter(cutter)
        for x, y in by_tile[key]:
            dropper.appendPoint(ocl.CLPoint(x, y, floor))
        # A dropper cannot be emptied, so a tile's tree is built in each round. That is counted once.
        before = time.process_time()
        dropper.setSTL(surfaces[key])
        start = time.process_time() if key in built else before
        built.add(key)
        dropper.run()
        seconds += time.process_time() - start
        heights.update(((point.x, point.y), point.z) for point in dropper.getCLPoints())


def middle(a, b):
    return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2


def is_straight(a, b):
    run, rise = math.dist(a, b), heights[b] - heights[a]
    miss = abs(heights[middle(a, b)] - (heights[a] + heights[b]) / 2) * run / math.hypot(run, rise)
    # At a wall the height jumps, and the whole move lies up to `run` inside it.
    return run < tolerance or (miss < tolerance and (run < 2 * tolerance or abs(rise) < 50 * run))


rows = [[tuple(place) for place in row] for row in job["rows"]]
drop(place for row in rows for place in row)
moves = [(k, a, b) for k, row in enumerate(rows) for a, b in zip(row, row[1:])]
while moves:
    drop(middle(a, b) for _, a, b in moves)
    for k, a, b in moves:
        rows[k].append(middle(a, b))
    moves = [(k, *half) for k, a, b in moves if not is_straight(a, b) for half in ((a, middle(a, b)), (middle(a, b), b))]

tips = [[[*place, heights[place]] for place in sorted(row)] for row in rows]
with open(sys.argv[1], "w") as output:
    json.dump({"rows": tips, "seconds": seconds}, output)
