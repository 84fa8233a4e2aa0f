// Layout libraries let a layer grow to any width. Here a layer wraps at the page's width, so 500 tasks fit a phone.

export interface Box {
  x: number;
  y: number;
}

export interface Layout {
  boxes: Map<string, Box>;
  height: number;
}

interface Task {
  id: string;
  after: readonly string[];
}

export interface Sizes {
  /** The width of the page. `width` and `height` are the size of one task. */
  page: number;
  width: number;
  height: number;
}

const GAP = { beside: 12, inLayer: 18, betweenLayers: 40 };

/** Lays tasks out on a grid. Each task goes below all its dependencies, and as near to them as its row allows. */
export function layOut(tasks: readonly Task[], { page, width, height }: Sizes): Layout {
  const layers = layersOf(tasks);
  const pitch = width + GAP.beside;
  const fitting = Math.max(1, Math.floor((page + GAP.beside) / pitch));
  const columns = Math.min(fitting, Math.max(...layers.map(({ length }) => length)));
  const left = (page + GAP.beside - columns * pitch) / 2;
  const boxes = new Map<string, Box>();
  const meanDependencyX = ({ after }: Task) =>
    after.reduce((sum, id) => sum + (boxes.get(id)?.x ?? 0) / after.length, 0);
  let top = 0;
  for (const layer of layers) {
    const indent = Math.max(0, Math.floor((columns - layer.length) / 2));
    for (let first = 0; first < layer.length; first += columns) {
      const row = layer.slice(first, first + columns).sort((a, b) => meanDependencyX(a) - meanDependencyX(b));
      row.forEach(({ id }, index) => boxes.set(id, { x: left + (indent + index) * pitch, y: top }));
      top += height + GAP.inLayer;
    }
    top += GAP.betweenLayers - GAP.inLayer;
  }
  return { boxes, height: Math.max(0, top - GAP.betweenLayers) };
}

/**
 * Returns an arrow as an SVG path. An arrow that crosses rows runs between the columns, because behind a task it would
 * seem to belong to that task.
 */
export function arrow(from: Box, to: Box, { width, height }: Sizes): string {
  const [x1, y1, x2, y2] = [from.x + width / 2, from.y + height, to.x + width / 2, to.y - 1];
  const head = `V${y2}m-4 -4l4 4l4 -4`;
  if (y2 - y1 < GAP.betweenLayers) return `M${x1} ${y1}C${x1} ${y1 + 26} ${x2} ${y2 - 30} ${x2} ${y2 - 4}${head}`;
  const gutter = from.x > to.x ? to.x + width + GAP.beside / 2 : to.x - GAP.beside / 2;
  return `M${x1} ${y1}v${GAP.inLayer / 3}H${gutter}V${to.y - GAP.inLayer / 2}H${x2}${head}`;
}

/** Returns the largest task width at which `across` tasks fit side by side. */
export function widthToFit(page: number, across: number): number {
  return Math.floor((page + GAP.beside) / across) - GAP.beside;
}

export function layersOf(tasks: readonly Task[]): Task[][] {
  const byId = new Map(tasks.map((task) => [task.id, task]));
  const depths = new Map<string, number>();
  const depthOf = (id: string): number => {
    const after = byId.get(id)?.after ?? [];
    const depth = depths.get(id) ?? Math.max(-1, ...after.filter((other) => byId.has(other)).map(depthOf)) + 1;
    depths.set(id, depth);
    return depth;
  };
  const layers: Task[][] = [];
  for (const task of tasks) (layers[depthOf(task.id)] ??= []).push(task);
  return layers;
}
