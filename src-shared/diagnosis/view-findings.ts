/** What is to be said of the views themselves. Messages count views from 1, as people do; `views` counts from 0. */
import { viewsWith } from '@shared/calibration/solution';
import type { Finding, ViewResidual } from '@shared/calibration/result';
import type { Axes } from '@shared/robot/axes';

/** Fewer cannot be checked against each other, and fewer than `ENOUGH` only roughly. */
const FEWEST_TO_CHECK = 4;
const ENOUGH = 8;
const MOST_NAMED = 8;

export function viewsInWords(indices: readonly number[]): string {
  const numbers = indices.slice(0, MOST_NAMED).map((index) => String(index + 1));
  if (indices.length > MOST_NAMED) numbers.push(`${indices.length - MOST_NAMED} more`);
  return numbers.length === 1 ? `View ${numbers[0]}` : `Views ${numbers.slice(0, -1).join(', ')} and ${numbers.at(-1)}`;
}

export function tooFewViews(usable: number, total: number, solved: boolean, axes: Axes = 6): Finding[] {
  if (solved && usable >= ENOUGH) return [];
  const checked = solved && usable >= FEWEST_TO_CHECK;
  const count = usable === 1 ? 'Only 1 view shows' : `${usable === 0 ? 'No' : `Only ${usable}`} views show`;
  const fact =
    usable < total
      ? `${count} enough of the target`
      : `There ${total === 1 ? 'is only 1 view' : `are only ${total} views`}`;
  const consequence = checked
    ? 'so the result and its uncertainty are rough'
    : solved
      ? 'too few to check the result'
      : 'so there is nothing to solve';
  return [
    {
      code: 'too-few-views',
      severity: checked ? 'warn' : 'fail',
      message: `${fact}, ${consequence}.`,
      remedy: `Record 15 to 20 views, ${axes < 6 ? 'at different places and heights, with' : 'with the tool tilted differently in each and'} the whole target in sight.`,
    },
  ];
}

export function skippedViews(residuals: readonly ViewResidual[]): Finding[] {
  const [rejected, unseen] = [viewsWith(residuals, 'rejected'), viewsWith(residuals, 'no-target')];
  const was = ({ length }: number[]): string => (length === 1 ? 'was' : 'were');
  const misses = residuals.flatMap(({ status, heldOutMm }) => (status === 'rejected' ? (heldOutMm ?? []) : []));
  const by = misses.length > 0 ? ` by ${misses.length > 1 ? 'up to ' : ''}${Math.max(...misses).toFixed(1)} mm` : '';
  const findings: Required<Omit<Finding, 'fix'>>[] = [
    {
      code: 'outlier-view',
      severity: 'warn',
      message: `${viewsInWords(rejected)} disagreed with the others${by} and ${was(rejected)} left out.`,
      remedy: 'If this keeps happening, check that the arm is at rest for each image and that nothing is loose.',
      views: rejected,
    },
    {
      code: 'no-target',
      severity: 'info',
      message: `${viewsInWords(unseen)} showed too little of the target and ${was(unseen)} skipped.`,
      remedy: 'Keep the target in sight, sharp and evenly lit.',
      views: unseen,
    },
  ];
  return findings.filter(({ views }) => views.length > 0);
}

export function flippedViews(views: number[]): Finding[] {
  if (views.length === 0) return [];
  return [
    {
      code: 'target-flipped',
      severity: 'info',
      message: `${viewsInWords(views)} saw the board another way up, which its pattern does not show. The robot's motion settled it, and the corners were numbered anew.`,
      remedy: 'Nothing needs doing. A ChArUco board has no such ambiguity.',
      views,
    },
  ];
}
