import type { Image } from '@shared/camera/image';
import { CELLS_X, CELLS_Y, SAMPLE_SIZE, type EdgeSamples, type PatternModel } from './pattern-model';
import type { MarkerHomography } from './placement';

// Steps of the R₂ sequence, which covers a rectangle evenly at any length and never falls in step with the pixels.
const [ALONG, ACROSS] = [0.7548776662466927, 0.5698402909980532];

/** The side of a cell where ink meets paper, from its top or left end. */
interface Edge {
  x: number;
  y: number;
  upright: boolean;
}

function edgesOf(model: PatternModel): Edge[] {
  const edges: Edge[] = [];
  for (let row = 0; row <= model.side; row++) {
    for (let column = 0; column <= model.side; column++) {
      const x = column - model.side / 2;
      const y = row - model.side / 2;
      if (model.cell(column, row) !== model.cell(column - 1, row)) edges.push({ x, y, upright: true });
      if (model.cell(column, row) !== model.cell(column, row - 1)) edges.push({ x, y, upright: false });
    }
  }
  return edges;
}

/** A hash table of fixed size. A Set would take a third of the sampling's time. */
class PixelSet {
  size = 0;
  private readonly slots: Int32Array;
  private readonly shift: number;

  constructor(most: number) {
    this.shift = Math.clz32(most + 1) - 1;
    this.slots = new Int32Array(1 << (32 - this.shift));
  }

  /** Whether it is new. */
  add(pixel: number): boolean {
    const { slots } = this;
    let at = Math.imul(pixel, 0x9e3779b1) >>> this.shift;
    for (; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) if (slots[at] === pixel + 1) return false;
    slots[at] = pixel + 1;
    this.size++;
    return true;
  }
}

/** About `count` different pixels, grouped by edge, each within `bandPx` and half a cell of its edge. */
export function sampleEdges(
  { data, width, height }: Image,
  model: PatternModel,
  placement: MarkerHomography,
  { count, bandPx }: { count: number; bandPx: number },
): EdgeSamples {
  const edges = edgesOf(model);
  const forEach = Math.ceil(count / edges.length);
  const samples = new Float64Array(edges.length * forEach * SAMPLE_SIZE);
  placement.sample(placement.pixelAt(0, 0), 0, samples, 0);
  const { [CELLS_X]: cellsX, [CELLS_Y]: cellsY } = samples;
  const taken = new PixelSet(edges.length * forEach);
  const ends: number[] = [];
  let step = 0;
  for (const { x, y, upright } of edges) {
    const band = Math.min(0.5, bandPx * (upright ? cellsX : cellsY));
    for (let i = 0; i < forEach; i++, step++) {
      const along = step * ALONG - Math.floor(step * ALONG);
      const across = band * (2 * (step * ACROSS - Math.floor(step * ACROSS)) - 1);
      const pixel = placement.pixelAt(x + (upright ? across : along), y + (upright ? along : across));
      const u = Math.round(pixel[0]);
      const v = Math.round(pixel[1]);
      if (!(u >= 0 && v >= 0 && u < width && v < height) || !taken.add(v * width + u)) continue;
      placement.sample([u, v], data[v * width + u], samples, (taken.size - 1) * SAMPLE_SIZE);
    }
    if (taken.size > (ends.at(-1) ?? 0)) ends.push(taken.size);
  }
  return { samples: samples.subarray(0, taken.size * SAMPLE_SIZE), ends: Int32Array.from(ends) };
}
