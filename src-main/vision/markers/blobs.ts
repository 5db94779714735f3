/** Connected regions of a label image. Regions join at edges, not at corners. */
import type { ImageSize } from '@shared/camera/intrinsics';
import type { Vec2 } from '@shared/geometry/vector';
import { kernelsOn } from '@main/vision/kernels/kernels';
import { hullOfSorted } from './quad';

/** Pixels of one row, from `start` up to but not including `end`. */
export interface Run {
  readonly row: number;
  readonly start: number;
  readonly end: number;
}

export interface Blob {
  readonly label: number;
  readonly area: number;
  /** From top to bottom, then from left to right. */
  readonly runs: Run[];
}

/** The words of a run in src-kernels/blobs.ts. */
const [ROW, START, END, NEXT, AREA, NEXT_BLOB] = [0, 1, 2, 3, 4, 5];

/** Label 0 is the background. */
export function findBlobs(labels: Uint8Array, { width, height }: ImageSize, leastArea: number): Blob[] {
  const { call } = kernelsOn({ width, height, channels: 1, data: labels });
  const first = call.findBlobs(Math.ceil(leastArea));
  const words = new Int32Array(call.memory.buffer);
  const blobs: Blob[] = [];
  for (let blob = first >>> 2; blob; blob = words[blob + NEXT_BLOB] >>> 2) {
    const runs: Run[] = [];
    for (let run = blob; run; run = words[run + NEXT] >>> 2) {
      runs.push({ row: words[run + ROW], start: words[run + START], end: words[run + END] });
    }
    blobs.push({ label: labels[runs[0].row * width + runs[0].start], area: words[blob + AREA], runs });
  }
  return blobs;
}

/** Through the centres of the outermost pixels. */
export function hullOf({ runs }: Blob): Vec2[] {
  const ends: Vec2[] = [];
  runs.forEach(({ row, start, end }, i) => {
    if (i === 0 || runs[i - 1].row !== row) ends.push([start, row]);
    if (i === runs.length - 1 || runs[i + 1].row !== row) ends.push([end - 1, row]);
  });
  return hullOfSorted(ends);
}
