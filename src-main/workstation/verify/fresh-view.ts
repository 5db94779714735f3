import type { ImageSize } from '@shared/camera/intrinsics';
import { InputError } from '@shared/errors';
import type { View } from '@shared/calibration/problem';
import { viewOf, type NewView } from '@shared/formats/session';
import { lensChangeSince } from '@main/devices/camera';
import type { Series } from '@main/workers/series';
import { sightOthers } from '@main/workstation/run/other-cameras';
import type { Services } from '@main/workstation/services';
import type { Stored } from './stored';

export function checkImageSize({ width, height }: ImageSize, calibrated: ImageSize): void {
  if (width === calibrated.width && height === calibrated.height) return;
  throw new InputError(
    `The camera gives ${width}×${height} images, and the calibration is for ${calibrated.width}×${calibrated.height}.`,
    'Set the camera to that size.',
  );
}

/** A view from where the arm stands, for use with a stored calibration's lens. It is not stored. */
export async function freshView(
  { cell, vision }: Services<'cell' | 'vision'>,
  { scene: { target, intrinsics }, camera }: Stored,
  signal: AbortSignal,
  series?: Series,
): Promise<View> {
  const { picture, state = cell.robot.state } = await cell.capture(signal);
  checkImageSize(picture.colour, intrinsics);
  const lensChange = lensChangeSince(camera, cell.connected.camera);
  const detection = await (series?.detect(picture) ?? vision.detect(picture, target, intrinsics));
  return viewOf({ ...state, detection, lensChange });
}

/** The same view as each further camera of the calibration has it. */
export async function freshOthers(
  services: Services<'cell' | 'vision'>,
  { others }: Stored,
  view: Omit<NewView, 'detection'>,
  signal: AbortSignal,
): Promise<View[]> {
  const shots = await sightOthers(services, others, view, signal);
  return shots.map(({ detection, lensChange }) => viewOf({ ...view, detection, lensChange }));
}
