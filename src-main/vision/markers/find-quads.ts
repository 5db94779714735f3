/** Patches of ink with a four-sided outline, good to about a pixel. */
import type { Image } from '@shared/camera/image';
import type { Vec2 } from '@shared/geometry/vector';
import { pyramid, toFullSize } from '@main/vision/grid/pixels';
import { kernelsOn } from '@main/vision/kernels/kernels';
import type { Quad } from './quad';

/** The lower threshold parts a marker from ink close beside it; the higher closes a border that glare has paled. */
const THRESHOLDS = [0.5, 0.28, 0.72];

/** At several sizes and thresholds, so the same square may come more than once. Halved images hide noise and blur. */
export function findQuads(grey: Image, thresholds = THRESHOLDS): Quad[] {
  const quads: Quad[] = [];
  for (const level of pyramid(grey).reverse()) {
    const own = kernelsOn(level.image);
    const address = own.call.findQuads(own.copyOf(Float64Array.from(thresholds)), thresholds.length);
    const found = own.doubles(address, 8 * own.reply[0]);
    const corner = (at: number): Vec2 => [toFullSize(level, found[at]), toFullSize(level, found[at + 1])];
    for (let at = 0; at < found.length; at += 8)
      quads.push([corner(at), corner(at + 2), corner(at + 4), corner(at + 6)]);
  }
  return quads;
}
