/**
 * Where a depth image's pixel (u, v), reading z, lies in the colour image.
 *   bilinear    each colour coordinate is  c · (1, u, v, u v)                 8 coefficients
 *   quadratic   each is                    c · (1, u, v, u v, u², v²)         12 coefficients
 *   rigid       the depth camera's ray, z (x, y, 1) with (x, y) = (1 + k₁ r² + k₂ r⁴) (u − cx, v − cy) / f,
 *               moved into the colour camera and projected. Only this one follows the parallax of near things.
 */
import { InputError } from '@shared/errors';
import { poseFromVector, transformPoint } from '@shared/geometry/pose';
import type { Vec2, Vec3 } from '@shared/geometry/vector';
import { paintDepth } from './depth-alignment';
import type { DepthImage, Picture } from './image';
import { project, type Intrinsics } from './intrinsics';

export const REGISTRATION_MODELS = { bilinear: 8, quadratic: 12, rigid: 11 } as const;
export type RegistrationModel = keyof typeof REGISTRATION_MODELS;

export interface Registration {
  model: RegistrationModel;
  /** Those for u, then those for v. Rigid: the shift and rotation vector of colourFromDepth, then f, cx, cy, k₁, k₂. */
  coefficients: number[];
  colour: Intrinsics;
}

/** One spot, found in both images. */
export interface Match {
  colour: Vec2;
  depth: Vec2;
  /** The depth reading there, in metres. The rigid model needs it. */
  z?: number;
}

export const FEWEST_MATCHES = 12;

export const polynomialTerms = ([u, v]: Vec2, count: number): number[] =>
  [1, u, v, u * v, u * u, v * v].slice(0, count);

/** Gives the colour pixel, and the depth in the colour camera's frame. */
export function colourMapper({ model, coefficients: c, colour }: Registration): (pixel: Vec2, z: number) => Vec3 {
  if (model !== 'rigid') {
    const count = c.length / 2;
    const along = (terms: number[], first: number): number =>
      terms.reduce((at, term, k) => at + term * c[first + k], 0);
    return (pixel, z) => {
      const terms = polynomialTerms(pixel, count);
      return [along(terms, 0), along(terms, count), z];
    };
  }
  const colourFromDepth = poseFromVector<'camera', 'depth'>(c);
  const [focal, cx, cy, k1, k2] = c.slice(6);
  return ([u, v], z) => {
    const x = (u - cx) / focal;
    const y = (v - cy) / focal;
    const r2 = x * x + y * y;
    const reach = z * (1 + r2 * (k1 + k2 * r2));
    const point = transformPoint(colourFromDepth, [x * reach, y * reach, z]);
    const pixel = project(colour, point);
    return [pixel[0], pixel[1], point[2]];
  };
}

/** The depth image as the colour camera would have seen it. */
function registerDepth(depth: DepthImage, registration: Registration): DepthImage {
  const { width, height } = registration.colour;
  const { metresPerUnit } = depth;
  const toColour = colourMapper(registration);
  const [left, right] = [0, 1].map((step) => toColour([depth.width / 2 + step, depth.height / 2], 1));
  // A little over half a depth pixel, so that rounding leaves no cracks.
  const reach = 0.6 * Math.max(1, Math.hypot(right[0] - left[0], right[1] - left[1]));
  const aligned = { width, height, data: new Uint16Array(width * height), metresPerUnit };
  depth.data.forEach((raw, i) => {
    if (raw === 0) return;
    const [u, v, z] = toColour([i % depth.width, Math.floor(i / depth.width)], raw * metresPerUnit);
    paintDepth(aligned, Math.round(z / metresPerUnit), u, v, reach);
  });
  return aligned;
}

export function registered({ colour, depth }: Picture, registration?: Registration | null): Picture {
  if (!depth || !registration) return { colour, depth };
  const { width, height } = registration.colour;
  if (width === colour.width && height === colour.height) return { colour, depth: registerDepth(depth, registration) };
  throw new InputError(
    `The registration is for ${width}×${height} images, and these are ${colour.width}×${colour.height}.`,
    'Fit it again at this size, or go without it.',
  );
}
