/** Connected regions of a label image, by run-length coding and union-find. Regions join at edges, not at corners. */
import { allocate, height, image, reserveUpTo, width } from './memory';

/** Pixels of one row, from `start` up to but not including `end`. Laid out as src-main/vision/markers/blobs.ts reads it. */
@unmanaged
export class Run {
  row: i32;
  start: i32;
  end: i32;
  /** The blob's next run, from top to bottom and then from left to right. */
  next: Run | null;
  /** These two are kept in a blob's first run. */
  area: i32;
  nextBlob: Run | null;
  /** Leads to the blob's first run. */
  parent: Run;
}

const RUN_BYTES = offsetof<Run>();

function runAt(address: usize): Run {
  return changetype<Run>(address);
}

function firstOfBlob(run: Run): Run {
  while (run.parent !== run) {
    run.parent = run.parent.parent;
    run = run.parent;
  }
  return run;
}

function join(one: Run, other: Run): void {
  const oneFirst = firstOfBlob(one);
  const otherFirst = firstOfBlob(other);
  if (oneFirst === otherFirst) return;
  const isEarlier = changetype<usize>(oneFirst) < changetype<usize>(otherFirst);
  const kept = isEarlier ? oneFirst : otherFirst;
  const joined = isEarlier ? otherFirst : oneFirst;
  joined.parent = kept;
  kept.area += joined.area;
}

/** The first run of the first blob of at least `leastArea`. Label 0 is the background. */
export function blobsOf(labels: usize, leastArea: i32): Run | null {
  const runs = allocate(0);
  const columns = width;
  let free = runs;
  let above = runs;
  for (let row = 0; row < height; row++) {
    reserveUpTo((free as u64) + RUN_BYTES * columns);
    const pixels = labels + row * columns;
    const firstOfRow = free;
    let start = 0;
    for (let block = 0; block < columns; block += 16) {
      // A bit for each pixel that is the last of its run.
      let ends = i8x16.bitmask(i8x16.ne(v128.load(pixels + block), v128.load(pixels + block, 1)));
      if (columns - block <= 16) ends = (ends | (1 << (columns - 1 - block))) & ((1 << (columns - block)) - 1);
      for (; ends !== 0; ends &= ends - 1) {
        const end = block + ctz(ends) + 1;
        const label = load<u8>(pixels + start);
        if (label !== 0) {
          const run = runAt(free);
          free += RUN_BYTES;
          run.row = row;
          run.start = start;
          run.end = end;
          run.next = null;
          run.area = end - start;
          run.parent = run;
          while (above < firstOfRow && runAt(above).end <= start) above += RUN_BYTES;
          for (let other = above; other < firstOfRow && runAt(other).start < end; other += RUN_BYTES) {
            if (load<u8>(pixels - columns + runAt(other).start) === label) join(runAt(other), run);
          }
        }
        start = end;
      }
    }
    above = firstOfRow;
  }
  allocate(free - runs);

  // Backwards, so that each list ends up in order.
  let blobs: Run | null = null;
  while (free > runs) {
    free -= RUN_BYTES;
    const run = runAt(free);
    const first = firstOfBlob(run);
    if (first.area < leastArea) continue;
    if (run === first) {
      run.nextBlob = blobs;
      blobs = run;
    } else {
      run.next = first.next;
      first.next = run;
    }
  }
  return blobs;
}

/** With the held image as the labels. */
export function findBlobs(leastArea: i32): Run | null {
  return blobsOf(image, leastArea);
}
