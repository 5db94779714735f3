/** Which cameras can be tied to each other, as far as their images show before anything is solved. */
import { medianImage } from '@shared/calibration/cameras/member';
import { usableViews, type IndexedView } from '@shared/calibration/initialise/start';
import type { Problem } from '@shared/calibration/problem';
import { indexOfLeast, median } from '@shared/geometry/statistics';
import type { ImagePoint } from '@shared/targets/detection';

/** Pixels. The board moves further than this between views in any camera that can be calibrated by itself. */
const MOVES = 3;
/** A still image has shifted beyond both this many pixels and this many times its usual jitter. */
const SHIFTED = { pixels: 0.3, jitter: 2 };

/** The median distance between the same points of two images. NaN if they share none. */
function pixelShift(a: readonly ImagePoint[], b: readonly ImagePoint[]): number {
  const byId = new Map(a.map((point) => [point.id, point]));
  return median(
    b.flatMap(({ id, u, v }) => (byId.has(id) ? Math.hypot(u - byId.get(id)!.u, v - byId.get(id)!.v) : [])),
  );
}

export const viewsSeen = (problem: Problem): IndexedView[] => usableViews(problem).sort((a, b) => a.index - b.index);

/** From one view to the next. NaN if no two have a point in common. */
const usualShift = (views: readonly IndexedView[]): number =>
  median(
    views
      .slice(1)
      .map((view, k) => pixelShift(views[k].points, view.points))
      .filter(Number.isFinite),
  );

/** Whether the board stays at one place in its images, as it does for a fixed camera over a board on the table. */
export function seesBoardStill(problem: Problem): boolean {
  const views = viewsSeen(problem);
  return views.length === 1 || usualShift(views) < MOVES;
}

/** For a camera that sees the board still: the first of its last views, if these show the board elsewhere than the first. */
export function findShift(problem: Problem): { view: number; pixels: number } | undefined {
  const views = viewsSeen(problem);
  const limit = Math.max(SHIFTED.pixels, views.length > 3 ? SHIFTED.jitter * usualShift(views) : MOVES);
  const steps = views.slice(1).map((view, k) => {
    const [before, after] = [views.slice(Math.max(0, k - 2), k + 1), views.slice(k + 1, k + 4)].map(medianImage);
    return { view: view.index, pixels: Math.min(pixelShift(before, after), pixelShift(views[k].points, view.points)) };
  });
  return steps.findLast(({ pixels }) => pixels > limit);
}

/** The largest set in which shared views lead from each item to every other. Of two as large, the earlier. */
export function largestGroup<Item>(items: readonly Item[], viewsOf: (item: Item) => readonly number[]): Item[] {
  const views = items.map((item) => new Set(viewsOf(item)));
  const groups = items.map((_, first) => {
    const group = new Set([first]);
    for (const k of group) views.forEach((own, other) => [...own].some((v) => views[k].has(v)) && group.add(other));
    return items.filter((_, k) => group.has(k));
  });
  return groups[indexOfLeast(groups.map(({ length }) => -length))] ?? [];
}
