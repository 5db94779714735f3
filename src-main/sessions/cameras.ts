/** One camera of a session that has several, as a session of its own. It is for reading only. */
import { placeOfCamera } from '@shared/calibration/cameras/result';
import type { Calibration } from '@shared/calibration/result';
import { ofNamedCamera, OPTICAL_FRAME } from '@shared/formats/frames';
import { cameraNames, type SessionDetails, type StoredShot, type StoredView } from '@shared/formats/session';
import type { Session } from './session';

type Recorded = Pick<Session, 'views' | 'findings'> & { readonly manifest: SessionDetails };

export const NOTHING_DETECTED: StoredShot['detection'] = { points: [], markers: [], warnings: [] };

function viewsOf(views: readonly StoredView[], place: number): StoredView[] {
  const shotOf = (view: StoredView): StoredShot | undefined => (place === 0 ? view : view.others?.[place - 1]);
  const { width, height } = (views.map(shotOf).find(Boolean) ?? views[0])?.image ?? {};
  const lost: StoredShot = { detection: NOTHING_DETECTED, image: { file: '', width, height } };
  return views.map((view) => {
    const { detection, lensChange, image, depth } = shotOf(view) ?? lost;
    return { ...view, detection, lensChange, image, depth, others: undefined };
  });
}

export function recordingOfCamera<Whole extends Recorded>(whole: Whole, name: string): Whole {
  const { otherCameras = [], ...manifest } = whole.manifest;
  const place = placeOfCamera(cameraNames(whole.manifest), name);
  const { setup, intrinsics, camera, frameNames } = otherCameras[place - 1] ?? manifest;
  const named = { optical: ofNamedCamera(OPTICAL_FRAME, name), ...frameNames };
  return {
    ...whole,
    manifest: { ...manifest, cameraName: name, setup, intrinsics, camera, frameNames: named },
    views: viewsOf(whole.views, place),
    findings: whole.findings.flatMap(({ camera = name, ...finding }) => (camera === name ? finding : [])),
  };
}

/** With that camera's result at the top level, and the list of all still beside it. */
export function resultOfCamera(calibration: Calibration, name?: string): Calibration {
  const { cameras, cameraPairs } = calibration;
  const { name: _, ...own } = cameras?.find((each) => each.name === name) ?? { name, ...calibration };
  return cameras ? { ...own, cameras, cameraPairs } : calibration;
}

/** Without a name, the first camera. */
export function sessionOfCamera(session: Session, name = session.manifest.cameraName): Session {
  if (name === undefined) return session;
  return {
    ...recordingOfCamera(session, name),
    results: session.results.map((result) => ({ ...result, calibration: resultOfCamera(result.calibration, name) })),
    baseline: name === session.manifest.cameraName ? session.baseline : undefined,
  };
}
