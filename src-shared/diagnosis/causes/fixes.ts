/** Applies the corrections that the operator accepted, and says so in the result. */
import type { Finding } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import { findStart } from '@shared/calibration/initialise/start';
import type { Problem, SolveOptions } from '@shared/calibration/problem';
import { scale, vec3At, type Vec3 } from '@shared/geometry/vector';
import type { Target } from '@shared/targets/target';
import { corrected, fixOf } from './corrections';
import { recordingOf, type Recording } from './recording';

const namesIn = (fixes: readonly string[]): string[] => [...new Set(fixes.flatMap((id) => id.split(',')))];

export function fixRecording(
  recording: Recording,
  fixes: readonly string[] = [],
): { recording: Recording; findings: Finding[] } {
  const names = namesIn(fixes);
  const findings = names.map((name): Finding => ({
    code: 'fix-applied',
    severity: 'info',
    message: `This result uses a correction that you accepted (${name}). ${fixOf([name], recording.robot.length).label}.`,
    remedy: 'The recording itself is unchanged. Correct the cause too, so that the next one needs no correction.',
  }));
  return { recording: corrected(recording, names), findings };
}

/** A touch is given as the robot reports positions, so an axis whose sign was changed changes there too. */
export function withFixedTouch(options: SolveOptions): SolveOptions {
  const { touch, fixes = [] } = options;
  if (!touch) return options;
  const fixed = (position: Vec3): Vec3 =>
    vec3At(position.map((value, axis) => (namesIn(fixes).includes(`negate:${'xyz'[axis]}`) ? -value : value)));
  const { position, released, tip } = touch;
  return {
    ...options,
    touch: { position: fixed(position), released: released && fixed(released), tip: tip && fixed(tip) },
  };
}

export function resized(target: Target, factor: number): Target {
  switch (target.kind) {
    case 'charuco':
      return { ...target, square: factor * target.square, marker: factor * target.marker };
    case 'chessboard':
      return { ...target, square: factor * target.square };
    case 'circles':
      return { ...target, spacing: factor * target.spacing };
    case 'aruco':
    case 'apriltag':
      return {
        ...target,
        size: factor * target.size,
        grid: target.grid && { ...target.grid, gap: factor * target.grid.gap },
        placed: target.placed?.map(({ id, corners }) => ({ id, corners: corners.map((at) => scale(at, factor)) })),
      };
    case 'qr':
      return { ...target, size: target.size && factor * target.size };
    default:
      return target;
  }
}

/** A view that a correction leaves without a pose joins the excluded ones. */
export function applyFixes(problem: Problem): { problem: Problem; findings: Finding[] } {
  const { fixes = [], excludedViews = [] } = problem.options;
  if (fixes.length === 0) return { problem, findings: [] };
  if (namesIn(fixes).includes('invert:camera')) {
    throw new InputError('Only pose pairs have camera poses to invert.', 'Leave out the fix invert:camera.');
  }
  const { recording, findings } = fixRecording(recordingOf(problem, findStart(problem)), fixes);
  const { setup, robot, targetScale } = recording;
  const unpaired = robot.flatMap((report, index) => (report ? [] : index));
  return {
    problem: {
      ...problem,
      setup,
      target: resized(problem.target, targetScale),
      views: problem.views.map((view, index) => ({ ...view, ...robot[index] })),
      options: { ...problem.options, excludedViews: [...new Set([...excludedViews, ...unpaired])] },
    },
    findings,
  };
}
