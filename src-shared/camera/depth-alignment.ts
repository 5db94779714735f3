/**
 * A depth camera's image as the colour camera beside it would have seen it. The reading z on the ray (x, y, 1) is the
 * point p = R z (x, y, 1) + t in the colour frame. It gives p₃ to each colour pixel whose centre lies in its footprint,
 * a box one depth pixel in size around the projection of p.
 */
import type { Pose } from '@shared/geometry/pose';
import type { DepthImage } from './image';
import { lensOf, unproject, type Intrinsics } from './intrinsics';

/** Half a pixel and a little more, so that rows leave no cracks between them. */
const ROW_REACH = 0.52;
const FIELD_STEPS = 8;

/** The last pixel centre at or before `at`, from −1 to `size` − 1. Truncation is faster than Math.floor. */
const pixelBefore = (at: number, size: number): number => (at < 0 ? -1 : at < size ? at | 0 : size - 1);

/** Gives a reading to the pixels after `left` and `top`, up to `right` and `bottom`. The nearer of two hides the other. */
function paint(
  data: Uint16Array,
  width: number,
  reading: number,
  left: number,
  right: number,
  top: number,
  bottom: number,
): void {
  for (let start = (top + 1) * width; start <= bottom * width; start += width) {
    // Less one and unsigned, "no reading" is the farthest of all.
    for (let at = start + left + 1; at <= start + right; at++)
      if (((data[at] - 1) & 0xffff) >= reading) data[at] = reading;
  }
}

/** Gives a reading to the pixel centres within `reach` of (u, v). */
export function paintDepth(
  { data, width, height }: DepthImage,
  reading: number,
  u: number,
  v: number,
  reach: number,
): void {
  if (!(reading > 0 && reading <= 0xffff && Number.isFinite(u + v))) return;
  const left = pixelBefore(u - reach, width);
  const right = pixelBefore(u + reach, width);
  paint(data, width, reading, left, right, pixelBefore(v - reach, height), pixelBefore(v + reach, height));
}

/** The largest x² + y² of a ray in the image, and the most that the lens stretches the image in y. */
function fieldOf(camera: Intrinsics): { widest: number; stretch: number } {
  const steps = Array.from({ length: FIELD_STEPS + 1 }, (_, step) => step / FIELD_STEPS);
  const rays = steps.flatMap((down) =>
    steps.map((across) => unproject(camera, [across * camera.width, down * camera.height])),
  );
  return {
    widest: Math.max(...rays.map(([x, y]) => x * x + y * y)),
    stretch: Math.max(...rays.map(([x, y]) => lensOf(camera).rayJacobian(camera.distortion, x, y)[2])),
  };
}

export class DepthAligner {
  /** x and y for each depth pixel. */
  private readonly rays: Float32Array;
  /** Three numbers for each reading of one row: x, y and z, and then u, v and z. Three short loops run faster than one. */
  private readonly row: Float64Array;

  constructor(private readonly lens: Intrinsics) {
    this.row = new Float64Array(3 * lens.width);
    this.rays = new Float32Array(2 * lens.width * lens.height);
    for (let v = 0, at = 0; v < lens.height; v++) {
      for (let u = 0; u < lens.width; u++) {
        const ray = unproject(lens, [u, v]);
        this.rays[at++] = ray[0];
        this.rays[at++] = ray[1];
      }
    }
  }

  align(depth: DepthImage, colour: Intrinsics, colourFromDepth: Pose<'camera', 'depth'>): DepthImage {
    const { metresPerUnit } = depth;
    const { width, height } = colour;
    const { widest, stretch } = fieldOf(colour);
    const { rotation, translation } = colourFromDepth;
    const motion = Float64Array.of(...rotation, ...translation.map((metres) => metres / metresPerUnit));
    const reachU = (0.5 * colour.fx) / this.lens.fx;
    const reachV = (ROW_REACH * stretch * colour.fy) / this.lens.fy;
    const aligned = { width, height, metresPerUnit, data: new Uint16Array(width * height) };
    for (let start = 0; start < depth.data.length; start += depth.width) {
      const count = this.moveRow(depth.data, start, motion, 1.05 * widest);
      this.projectRow(count, colour);
      this.paintRow(count, aligned, reachU, reachV);
    }
    return aligned;
  }

  /** Leaves out rays beyond x² + y² = `limit`, which a lens's polynomial may fold back into the image. */
  private moveRow(data: Uint16Array, start: number, m: Float64Array, limit: number): number {
    const { rays, row } = this;
    let count = 0;
    for (let i = start, end = start + this.lens.width; i < end; i++) {
      const z = data[i];
      if (z === 0) continue;
      const a = rays[2 * i] * z;
      const b = rays[2 * i + 1] * z;
      const forward = m[6] * a + m[7] * b + m[8] * z + m[11];
      const inverse = 1 / forward;
      const x = (m[0] * a + m[1] * b + m[2] * z + m[9]) * inverse;
      const y = (m[3] * a + m[4] * b + m[5] * z + m[10]) * inverse;
      if (x * x + y * y > limit || forward < 1 || forward > 0xffff) continue;
      row[count++] = x;
      row[count++] = y;
      row[count++] = forward;
    }
    return count;
  }

  private projectRow(count: number, colour: Intrinsics): void {
    const { row } = this;
    const { fx, fy, cx, cy, distortion } = colour;
    const lens = lensOf(colour);
    for (let i = 0; i < count; i += 3) {
      const bent = lens.distort(distortion, row[i], row[i + 1]);
      row[i] = fx * bent[0] + cx;
      row[i + 1] = fy * bent[1] + cy;
    }
  }

  private paintRow(count: number, { data, width, height }: DepthImage, reachU: number, reachV: number): void {
    const { row } = this;
    for (let i = 0, lastU = -Infinity, right = -1; i < count; i += 3) {
      const u = row[i];
      const v = row[i + 1];
      // Parallax stretches a sloping surface along the row. A box that starts where the last ended leaves no crack.
      const left = Math.abs(u - lastU - 2 * reachU) < reachU ? right : pixelBefore(u - reachU, width);
      right = pixelBefore(u + reachU, width);
      lastU = u;
      paint(
        data,
        width,
        (row[i + 2] + 0.5) | 0,
        left,
        right,
        pixelBefore(v - reachV, height),
        pixelBefore(v + reachV, height),
      );
    }
  }
}
