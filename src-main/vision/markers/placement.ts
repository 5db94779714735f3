import { hasDistortion, project, unproject, type Intrinsics } from '@shared/camera/intrinsics';
import { invert3, multiply3, type Mat3 } from '@shared/geometry/rotation';
import type { Vec2 } from '@shared/geometry/vector';
import { CELLS_X, CELLS_Y, GREY, P, Q, SAMPLE_SIZE, SKEW } from './pattern-model';
import { centreOf, imageFromSquare, type Quad } from './quad';

/** Moves pixels to where a lens without distortion would put them, and back. */
export interface Lens {
  straighten(pixel: Vec2): Vec2;
  bend(straight: Vec2): Vec2;
}

export function lensOf(camera?: Intrinsics): Lens {
  if (!camera || !hasDistortion(camera)) return { straighten: (pixel) => pixel, bend: (straight) => straight };
  return {
    straighten(pixel) {
      const ray = unproject(camera, pixel);
      return [ray[0] * camera.fx, ray[1] * camera.fy];
    },
    bend: (straight) => project(camera, [straight[0] / camera.fx, straight[1] / camera.fy, 1]),
  };
}

// prettier-ignore
const endingInOne = (h: ArrayLike<number>, last: number): Mat3 =>
  [h[0] / last, h[1] / last, h[2] / last, h[3] / last, h[4] / last, h[5] / last, h[6] / last, h[7] / last, 1];

/** Where a square of cells lies in an image. Places on it are in cells from its centre. */
export class MarkerHomography {
  private readonly imageFromCells: Mat3;

  private constructor(
    readonly side: number,
    private readonly lens: Lens,
    private readonly origin: Vec2,
    readonly cellsFromImage: Mat3,
  ) {
    this.imageFromCells = invert3(cellsFromImage);
  }

  static of(quad: Quad, side: number, lens: Lens): MarkerHomography {
    const straight = quad.map(lens.straighten);
    const origin = centreOf(straight);
    const about = straight.map((pixel): Vec2 => [pixel[0] - origin[0], pixel[1] - origin[1]]);
    const h = invert3(multiply3(imageFromSquare(about, side), [1, 0, side / 2, 0, 1, side / 2, 0, 0, 1]));
    return new MarkerHomography(side, lens, origin, endingInOne(h, h[8]));
  }

  /** `h` starts with the first eight entries of another `cellsFromImage`. */
  movedTo(h: ArrayLike<number>): MarkerHomography {
    return new MarkerHomography(this.side, this.lens, this.origin, endingInOne(h, 1));
  }

  pixelAt(x: number, y: number): Vec2 {
    const h = this.imageFromCells;
    const w = h[6] * x + h[7] * y + h[8];
    return this.lens.bend([
      (h[0] * x + h[1] * y + h[2]) / w + this.origin[0],
      (h[3] * x + h[4] * y + h[5]) / w + this.origin[1],
    ]);
  }

  corners(): Quad {
    const half = this.side / 2;
    return [-1, 1, 1, -1].map((x, k) => this.pixelAt(x * half, k < 2 ? -half : half));
  }

  /** Writes a sample into `samples`, from `at` on. */
  sample(pixel: Vec2, grey: number, samples: Float64Array, at: number): void {
    const straight = this.lens.straighten(pixel);
    const p = straight[0] - this.origin[0];
    const q = straight[1] - this.origin[1];
    const g = this.cellsFromImage;
    const w = g[6] * p + g[7] * q + 1;
    const x = (g[0] * p + g[1] * q + g[2]) / w;
    const y = (g[3] * p + g[4] * q + g[5]) / w;
    const xByP = (g[0] - x * g[6]) / w;
    const xByQ = (g[1] - x * g[7]) / w;
    const yByP = (g[3] - y * g[6]) / w;
    const yByQ = (g[4] - y * g[7]) / w;
    const cellsX = Math.sqrt(xByP * xByP + xByQ * xByQ);
    const cellsY = Math.sqrt(yByP * yByP + yByQ * yByQ);
    samples[at + P] = p;
    samples[at + Q] = q;
    samples[at + GREY] = grey;
    samples[at + CELLS_X] = cellsX;
    samples[at + CELLS_Y] = cellsY;
    samples[at + SKEW] = (xByP * yByP + xByQ * yByQ) / (cellsX * cellsY);
  }

  /** x and y of each sample. */
  placesOf(samples: Float64Array): Float64Array {
    const g = this.cellsFromImage;
    const places = new Float64Array((2 * samples.length) / SAMPLE_SIZE);
    for (let at = 0, k = 0; at < samples.length; at += SAMPLE_SIZE) {
      const p = samples[at + P];
      const q = samples[at + Q];
      const w = g[6] * p + g[7] * q + 1;
      places[k++] = (g[0] * p + g[1] * q + g[2]) / w;
      places[k++] = (g[3] * p + g[4] * q + g[5]) / w;
    }
    return places;
  }
}
