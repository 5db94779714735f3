/** A result of several cameras is the first camera's, with the list of all beside it. */
import type { Calibration, CameraCalibration, CameraPair, Verdict } from '@shared/calibration/result';
import { InputError } from '@shared/errors';

export const MOST_CAMERAS = 8;

export function withCameras(cameras: CameraCalibration[], cameraPairs: CameraPair[] = []): Calibration {
  const { name: _, ...first } = cameras[0];
  return { ...first, cameras, cameraPairs };
}

/** Throws unless `name` is among `names`. */
export function placeOfCamera(names: readonly string[], name: string): number {
  if (names.includes(name)) return names.indexOf(name);
  const remedy = names.length > 0 ? `Choose one of: ${names.join(', ')}.` : 'There is only one, so name none.';
  throw new InputError(`There is no camera called "${name}".`, remedy);
}

/** The worst of all the cameras'. */
export function overallVerdict({ verdict, cameras = [] }: Pick<Calibration, 'verdict' | 'cameras'>): Verdict {
  const all = [verdict, ...cameras.map((camera) => camera.verdict)];
  return all.includes('fail') ? 'fail' : all.includes('warn') ? 'warn' : 'pass';
}
