/** Half a minute of fresh views, from postures that the cell is known to work in, against a stored calibration. */
import type { CheckRecord, VerifyState } from '@shared/api/verify';
import { withLensChange } from '@shared/diagnosis/lens-warming';
import { verifyCalibration, type Verification } from '@shared/diagnosis/verification';
import { InputError } from '@shared/errors';
import type { View } from '@shared/calibration/problem';
import type { Calibration } from '@shared/calibration/result';
import { transformPoint } from '@shared/geometry/pose';
import { indexOfLeast } from '@shared/geometry/statistics';
import { checkPath } from '@shared/planning/path-check';
import { checkRoute, FEWEST_TO_CHECK, type Route } from '@shared/planning/views/check-route';
import { guardedZone } from '@shared/planning/views/guard';
import { anchorFromParent } from '@shared/robot/setup';
import { lensChangeSince } from '@main/devices/camera';
import { refusal, type Cell } from '@main/workstation/cell/cell';
import type { Permit } from '@main/workstation/permit';
import type { Services } from '@main/workstation/services';
import { freshOthers, freshView } from './fresh-view';
import { saveRecord } from './records';
import type { Stored } from './stored';

export function planCheck(cell: Cell, { scene, postures }: Stored): Route {
  const { motionContext } = cell;
  const zone = guardedZone(motionContext.zone, scene, 0);
  const stuck = checkPath(motionContext.arm, motionContext.joints, motionContext.joints, zone);
  if (stuck) throw refusal(stuck);
  const known = postures.length > 0 ? postures : cell.profile.waypoints.map(({ joints }) => joints);
  const route = checkRoute(scene, known, { ...motionContext, zone });
  if (route.postures.length >= FEWEST_TO_CHECK) return route;
  throw new InputError(
    `A check needs ${FEWEST_TO_CHECK} of the calibration's views, and the arm can reach ${route.postures.length} from here.`,
    'Bring the arm near the board, and see that the work zone still holds those views.',
  );
}

export async function runCheck(
  services: Services<'home' | 'cell' | 'vision' | 'solver'>,
  stored: Stored,
  { postures }: Route,
  permit: Permit,
  report: (progress: NonNullable<VerifyState['progress']>) => void,
): Promise<CheckRecord> {
  const [{ cell }, { scene }] = [services, stored];
  const views: View[][] = [];
  const series = services.vision.series(scene.target, scene);
  try {
    for (const next of postures) {
      report({ done: views.length, total: postures.length, next });
      await cell.moveTo(next, permit);
      const view = await freshView(services, stored, permit, series);
      views.push([view, ...(await freshOthers(services, stored, view, permit))]);
    }
  } finally {
    await series.close();
  }
  report({ done: views.length, total: postures.length, next: null });
  return judgeViews(services, stored, views);
}

/** Solves the fresh views, holds the calibration against them, and stores the record. Each view is one for each camera. */
export async function judgeViews(
  { cell, solver, home }: Services<'home' | 'cell' | 'solver'>,
  stored: Stored,
  views: readonly (readonly View[])[],
): Promise<CheckRecord> {
  const { scene, sessionId, tolerance, cameraName = '', others } = stored;
  const cameras = [{ ...stored, name: cameraName, setup: scene.setup }, ...others];
  const problems = cameras.map(({ name, setup, refined: { intrinsics } }, k) => ({
    ...{ name, setup, target: scene.target, intrinsics, size: intrinsics },
    views: views.map((all) => all[k]),
    options: { fixedIntrinsics: true },
  }));
  const fresh =
    others.length > 0
      ? (await solver.thread.call('calibrateCameras', [problems])).cameras!
      : [await solver.thread.call('calibrate', [problems[0]])];
  const checks = cameras.map(({ name, answer, refined, camera }, k) => {
    const [own, seen] = withBoard(fresh[k], problems[k].views, fresh[0]);
    const verified = verifyCalibration(refined.parentFromCamera, own, tolerance, { answer, views: seen });
    const device = k === 0 ? cell.connected : cell.otherCameras.find((each) => each.name === name)!;
    const distanceMm = fresh[k].accuracy?.workingDistanceMm ?? 0;
    return withLensChange(verified, lensChangeSince(camera, device.camera), answer.use, distanceMm);
  });
  const record: CheckRecord = {
    kind: 'views',
    created: new Date().toISOString(),
    sessionId,
    result: stored.result,
    use: stored.answer.use,
    ...(others.length > 0 ? worstOf(checks, cameras) : checks[0]),
  };
  await saveRecord(home, cell.profile.id, record);
  return record;
}

/** A camera that sees the board still has no place for it. It gets the first camera's, as if the arm had stood still too. */
function withBoard(own: Calibration, views: View[], first: Calibration): [Calibration, View[]] {
  if (own.setup === first.setup || !first.scene) return [own, views];
  const [{ baseFromFlange }] = views;
  const carried = anchorFromParent(own.setup, baseFromFlange);
  const landmarks = first.scene.landmarks.map((each) => ({
    ...each,
    position: transformPoint(carried, each.position),
  }));
  return [{ ...own, scene: { targetMatrix: null, landmarks } }, views.map((view) => ({ ...view, baseFromFlange }))];
}

function worstOf(
  checks: readonly Verification[],
  named: readonly { name: string }[],
): Verification & Pick<Extract<CheckRecord, { kind: 'views' }>, 'cameras'> {
  const anyFailed = checks.some(({ verdict }) => verdict === 'fail');
  const worst = indexOfLeast(
    checks.map(({ verdict, missMm }) => (anyFailed && verdict === 'pass' ? Infinity : -(missMm ?? 0))),
  );
  const whose = anyFailed
    ? `Camera "${named[worst].name}":`
    : `All ${checks.length} cameras pass. The furthest off is "${named[worst].name}".`;
  return {
    ...checks[worst],
    summary: `${whose} ${checks[worst].summary}`,
    cameras: checks.map(({ verdict, missMm }, k) => ({ name: named[k].name, verdict, missMm })),
  };
}
