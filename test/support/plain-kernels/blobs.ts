import type { ImageSize } from '@shared/camera/intrinsics';
import type { Blob } from '@main/vision/markers/blobs';

export function findBlobs(labels: Uint8Array, { width, height }: ImageSize, leastArea: number): Blob[] {
  // Runs are kept as offsets into `labels`: a noisy image has far too many to make an object of each.
  const [starts, ends, parents, areas]: number[][] = [[], [], [], []];
  const rootOf = (run: number): number => {
    while (parents[run] !== run) run = parents[run] = parents[parents[run]];
    return run;
  };
  for (let row = 0, above = 0; row < height; row++) {
    const rowEnd = (row + 1) * width;
    const firstOfRow = starts.length;
    for (let at = row * width; at < rowEnd;) {
      const label = labels[at];
      const start = at++;
      while (at < rowEnd && labels[at] === label) at++;
      if (label === 0) continue;
      const run = starts.length;
      starts.push(start);
      ends.push(at);
      parents.push(run);
      areas.push(at - start);
      while (above < firstOfRow && ends[above] + width <= start) above++;
      for (let other = above; other < firstOfRow && starts[other] + width < at; other++) {
        if (labels[starts[other]] !== label) continue;
        const kept = rootOf(other);
        const joined = rootOf(run);
        if (kept === joined) continue;
        parents[joined] = kept;
        areas[kept] += areas[joined];
      }
    }
    above = firstOfRow;
  }
  const blobs = new Map<number, Blob>();
  for (let run = 0; run < starts.length; run++) {
    const root = rootOf(run);
    if (areas[root] < leastArea) continue;
    if (!blobs.has(root)) blobs.set(root, { label: labels[starts[run]], area: areas[root], runs: [] });
    const row = Math.floor(starts[run] / width);
    blobs.get(root)?.runs.push({ row, start: starts[run] - row * width, end: ends[run] - row * width });
  }
  return [...blobs.values()];
}
