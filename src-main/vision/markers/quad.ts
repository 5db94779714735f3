/** The outline of a printed square in an image. */
import type { Mat3 } from '@shared/geometry/rotation';
import type { Vec2 } from '@shared/geometry/vector';

/** Four corners, clockwise as the image is seen. */
export type Quad = readonly Vec2[];

export const gap = (a: Vec2, b: Vec2): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/** Twice the area of the triangle: positive if it runs clockwise as the image is seen. */
export const turn = (a: Vec2, b: Vec2, c: Vec2): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

export function centreOf(points: readonly Vec2[]): Vec2 {
  let x = 0;
  let y = 0;
  for (const point of points) {
    x += point[0];
    y += point[1];
  }
  return [x / points.length, y / points.length];
}

export const areaOf = (polygon: readonly Vec2[]): number =>
  polygon.reduce((sum, point, i) => sum + turn(polygon[0], point, polygon[(i + 1) % polygon.length]), 0) / 2;

export function contains(polygon: readonly Vec2[], point: Vec2): boolean {
  for (let i = 0, before = polygon.length - 1; i < polygon.length; before = i++) {
    if (!(turn(polygon[before], polygon[i], point) >= 0)) return false;
  }
  return true;
}

export const isConvex = (quad: Quad): boolean =>
  quad.every((corner, i) => turn(corner, quad[(i + 1) % 4], quad[(i + 2) % 4]) > 0);

/** The distance between the nearer pair of opposite sides. */
export const narrowWidth = (quad: Quad): number =>
  (2 * areaOf(quad)) /
  Math.max(gap(quad[0], quad[1]) + gap(quad[2], quad[3]), gap(quad[1], quad[2]) + gap(quad[3], quad[0]));

export const startingAt = (quad: Quad, first: number): Quad => quad.map((_, i) => quad[(first + i) % 4]);

/** The homography from a square of `side`, with its top left at the origin, onto the quad: Heckbert's closed form. */
export function imageFromSquare(quad: Quad, side: number): Mat3 {
  const { 0: x0, 1: y0 } = quad[0];
  const { 0: x1, 1: y1 } = quad[1];
  const { 0: x2, 1: y2 } = quad[2];
  const { 0: x3, 1: y3 } = quad[3];
  const sumX = x0 - x1 + x2 - x3;
  const sumY = y0 - y1 + y2 - y3;
  const determinant = (x1 - x2) * (y3 - y2) - (x3 - x2) * (y1 - y2);
  const g = (sumX * (y3 - y2) - (x3 - x2) * sumY) / determinant;
  const h = ((x1 - x2) * sumY - sumX * (y1 - y2)) / determinant;
  return [x1 - x0 + g * x1, x3 - x0 + h * x3, x0 * side, y1 - y0 + g * y1, y3 - y0 + h * y3, y0 * side, g, h, side];
}

/** Andrew's monotone chain, for points already in order of y and then x. Clockwise. */
export function hullOfSorted(points: readonly Vec2[]): Vec2[] {
  const chain = (ordered: readonly Vec2[]): Vec2[] => {
    const kept: Vec2[] = [];
    for (const point of ordered) {
      while (kept.length > 1 && turn(kept[kept.length - 2], kept[kept.length - 1], point) <= 0) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  return [...chain(points), ...chain([...points].reverse())];
}
