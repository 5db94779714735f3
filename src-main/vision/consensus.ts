import { groupBy } from '@shared/lists';
import type { Detection } from '@shared/targets/detection';
import { formatTarget } from '@shared/targets/spec';
import type { ChessboardTarget, Target } from '@shared/targets/target';

function extentOf(target: Target): number {
  const layout = 'columns' in target ? target : 'grid' in target ? target.grid : undefined;
  return layout ? layout.columns * layout.rows : 0;
}

/**
 * What a recording's images were each taken for, the likeliest first. The commonest kind leads. The image's border can
 * only make a board look smaller, so the largest that two images agree on comes first.
 */
export function rankedGuesses(seen: readonly Target[]): Target[] {
  const support = (target: Target, keyOf: (target: Target) => unknown): number =>
    seen.filter((other) => keyOf(other) === keyOf(target)).length;
  const score = (target: Target): number[] => {
    const alike = support(target, extentOf);
    return [support(target, ({ kind }) => kind), Math.min(2, alike), extentOf(target), alike];
  };
  const ranked = seen.map((target) => ({ target, score: score(target) }));
  ranked.sort((one, other) => other.score.map((value, k) => value - one.score[k]).find(Boolean) ?? 0);
  const withoutLengths = ({ target }: (typeof ranked)[number]): string => formatTarget(target).replace(/[\d.]+mm/g, '');
  return [...groupBy(ranked, withoutLengths).values()].map(([{ target }]) => target);
}

export function agreedChessboard([first, second]: readonly (Target | undefined)[]): ChessboardTarget | undefined {
  return first?.kind === 'chessboard' && second && formatTarget(first) === formatTarget(second) ? first : undefined;
}

/** A chessboard is not found inside a larger one, so images that show all its corners would be taken for nothing else. */
export const showWhole = (board: ChessboardTarget, detections: readonly Detection[]): boolean =>
  detections.length > 0 && detections.every(({ points }) => points.length === extentOf(board));

/** Clutter may spell a marker in any image, but hardly the same one twice. */
function imagesShowing(target: Target, detections: readonly Detection[]): number {
  const found = detections.filter(({ points }) => points.length > 0);
  if (extentOf(target) > 0 || detections.length < 2) return found.length;
  const ids = found.map(({ markers }) => markers.map(({ id }) => id));
  return ids.filter((own) => ids.some((other) => other !== own && other.some((id) => own.includes(id)))).length;
}

/** A ChArUco board or a grid also reads as loose markers, so the guess that says more is taken if it is found about as often. */
const detailOf = (target: Target): number => (extentOf(target) > 0 ? ('dictionary' in target ? 2 : 1) : 0);

/** The guess that the detector bears out on several of the images, if any is. */
export function confirmedTarget(
  tried: readonly { target: Target; detections: readonly Detection[] }[],
): Target | undefined {
  const counts = tried.map(({ target, detections }) => imagesShowing(target, detections));
  const needed = Math.max(Math.min(2, tried[0]?.detections.length ?? 0), Math.max(...counts) / 2);
  return tried
    .map(({ target }, k) => ({ target, count: counts[k] }))
    .filter(({ count }) => count >= needed)
    .sort((a, b) => detailOf(b.target) - detailOf(a.target) || (detailOf(a.target) ? 0 : b.count - a.count))[0]?.target;
}
