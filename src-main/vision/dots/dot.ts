import type { Image } from '@shared/camera/image';
import type { Frame, LatticeNode } from '@main/vision/grid/lattice';
import { kernelsOn } from '@main/vision/kernels/kernels';

export interface Dot extends LatticeNode {
  /** In steps of the lattice. */
  readonly radius: number;
  /** The paper's grey level less the dot's: negative for a bright dot. */
  readonly contrast: number;
  /** How far the edge takes to go from a quarter to half of the contrast, in steps. */
  readonly blur: number;
}

/** `polarity` is 1 for dark dots and −1 for bright. Undefined unless a round dot covers the frame's origin. */
export function findDot(
  grey: Image,
  i: number,
  j: number,
  { x, y, a, b, tilt }: Frame,
  polarity: number,
): Dot | undefined {
  const { call, reply } = kernelsOn(grey);
  if (!call.findDot(x, y, a[0], a[1], b[0], b[1], tilt[0], tilt[1], polarity)) return undefined;
  return { i, j, x: reply[0], y: reply[1], radius: reply[2], contrast: reply[3], blur: reply[4] };
}
