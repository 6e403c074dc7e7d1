// One measurement in a process of its own, in plain JavaScript so that no loader is counted.

const [task, size] = process.argv.slice(2);

/** The wave with its normals, or as a scan: without them, and with up to 0.03 mm of noise. */
function waveGrid(count, scanned) {
  const points = new Float64Array(3 * count * count);
  const normals = scanned ? undefined : new Float64Array(points.length);
  for (let k = 0, seed = 1; k < count * count; k++) {
    const [x, y] = [Math.floor(k / count), k % count].map((i) => (100 * i) / (count - 1) - 50);
    seed = (seed * 48271) % 2147483647;
    const noise = scanned ? 0.06 * (seed / 2147483647 - 0.5) : 0;
    points.set([x, y, 8 * Math.sin(x / 16) * Math.cos(y / 20) + noise], 3 * k);
    normals?.set([-0.5 * Math.cos(x / 16) * Math.cos(y / 20), 0.4 * Math.sin(x / 16) * Math.sin(y / 20), 1], 3 * k);
  }
  return { rows: count, columns: count, points, normals };
}

/** Each sets up, and returns the work to be timed. */
const tasks = {
  stock: () => async () => (await import('opencascade.js/dist/node.js')).default(),
  kernel: () => async () => (await import('../dist/occt.js')).loadKernel(),
  async interpolate() {
    const { interpolate } = await import('../dist/index.js');
    const build = (grid) => interpolate(grid).offset(3).faces();
    for (let k = 0; k < 10; k++) build(waveGrid(12));
    const grid = waveGrid(Number(size));
    return () => build(grid);
  },
  async scan() {
    const { fit } = await import('../dist/index.js');
    const grid = waveGrid(Number(size), true);
    return () => fit(grid, { tolerance: 0.1 }).offset(3).faces();
  },
};

const work = await tasks[task]();
const before = process.memoryUsage.rss() / 1e6;
const start = process.cpuUsage();
await work();
const { user, system } = process.cpuUsage(start);
const ms = (user + system) / 1000;
const peak = (process.resourceUsage().maxRSS * 1024) / 1e6;
console.log(JSON.stringify({ ms, peak, added: peak - before }));
