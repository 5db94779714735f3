/** A result of several cameras is the first camera's, with the list of all beside it. */
import type { Calibration, CameraCalibration, CameraPair, Verdict } from '@shared/calibration/result';
import { ExplainedError, InputError } from '@shared/errors';

export const MOST_CAMERAS = 8;
/** It becomes part of the names of frames and files. */
export const CAMERA_NAME = /^[A-Za-z0-9][\w-]{0,39}$/;
export const CAMERA_NAME_RULE = 'Use up to 40 letters A to Z, digits, _ and -, as in left or wrist_2.';

export function checkCameraNames(names: readonly string[]): void {
  if (names.length > MOST_CAMERAS) {
    throw new InputError(`A run takes up to ${MOST_CAMERAS} cameras.`, 'Calibrate the others in another run.');
  }
  const odd = names.find((name) => !CAMERA_NAME.test(name));
  if (odd !== undefined) throw new InputError(`${JSON.stringify(odd)} cannot be a camera's name.`, CAMERA_NAME_RULE);
  const twice = names.find((name, k) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < k);
  if (twice) throw new InputError(`Two cameras are called "${twice}".`, 'Give each a name of its own.');
}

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

/** The same kind of failure, saying which of several cameras it is about. */
export function namingCamera<Thrown>(name: string, error: Thrown): Thrown {
  if (!(error instanceof ExplainedError)) return error;
  const named = new ExplainedError(`Camera "${name}": ${error.message}`, error.remedy, { cause: error });
  return Object.assign(Object.setPrototypeOf(named, Object.getPrototypeOf(error)), error);
}

export const ofCamera = <Value>(name: string, work: Promise<Value>): Promise<Value> =>
  work.catch((error) => Promise.reject(namingCamera(name, error)));
