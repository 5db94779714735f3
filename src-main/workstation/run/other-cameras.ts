/** What the cell's further cameras see of a view, while the arm still stands where the first one took it. */
import type { Picture } from '@shared/camera/image';
import { ofCamera } from '@shared/calibration/cameras/result';
import type { ImageSize } from '@shared/camera/intrinsics';
import { Refusal } from '@shared/errors';
import type { NewView, OtherCamera } from '@shared/formats/session';
import { poseGap } from '@shared/geometry/pose';
import { toRadians } from '@shared/geometry/units';
import { lensChangeSince } from '@main/devices/camera';
import type { NewShot } from '@main/sessions/writer';
import { captureWith } from '@main/workstation/cell/capture';
import type { Services } from '@main/workstation/services';

/** A resting arm's reported pose changes by less. */
const AT_REST = { metres: 1e-4, radians: toRadians(0.02) };

export function checkSameSize({ width, height }: ImageSize, expected?: ImageSize): void {
  if (!expected || (expected.width === width && expected.height === height)) return;
  throw new Refusal(
    'image-size',
    `The camera gives ${width}×${height} images, and this session is for ${expected.width}×${expected.height}.`,
    'Set the camera to that size, or start a new run with intrinsics for this one.',
  );
}

/** One for each of `wanted`, which the cell must have under these names. `size` is that of a camera's earlier images. */
export function sightOthers(
  { cell, vision }: Services<'cell' | 'vision'>,
  wanted: readonly (OtherCamera & { size?: ImageSize })[],
  { baseFromFlange }: Pick<NewView, 'baseFromFlange'>,
  signal: AbortSignal,
): Promise<(NewShot & { source: Picture })[]> {
  async function sight({
    name,
    intrinsics,
    size,
    camera: recorded,
  }: (typeof wanted)[number]): Promise<NewShot & { source: Picture }> {
    const { camera } = cell.otherCameras.find((each) => each.name === name)!;
    const { picture, state } = await captureWith({ ...cell.connected, camera }, signal);
    const { metres, radians } = poseGap(state?.baseFromFlange ?? baseFromFlange, baseFromFlange);
    if (metres > AT_REST.metres || radians > AT_REST.radians) {
      throw new Refusal(
        'moving',
        'The arm moved before this camera had its image.',
        'Keep it still until all have theirs.',
      );
    }
    checkSameSize(picture.colour, intrinsics ?? size);
    const detection = await vision.detect(picture, cell.profile.target, intrinsics);
    return { detection, lensChange: lensChangeSince(recorded, camera), source: picture };
  }
  return Promise.all(wanted.map((each) => ofCamera(each.name, sight(each))));
}
