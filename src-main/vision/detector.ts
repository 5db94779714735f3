/** One way to find any target in a picture. */
import type { Image, Picture } from '@shared/camera/image';
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Detection } from '@shared/targets/detection';
import { isNegative, type Target } from '@shared/targets/target';
import { followBoard } from './boards/follow';
import { createColourDetector } from './colour/detect';
import { addDepth } from './depth-patch';
import { detectFeatures } from './features/detect';
import { greyOf, negativeOf } from './grid/pixels';
import { detectMarkers } from './markers/detect';
import { imageWarnings, streamWarnings } from './warnings';

export interface Detector {
  /** Depends on nothing but the picture. */
  detect(picture: Picture): Promise<Detection>;
  /** For a stream of frames, one at a time: looks first where the target was in the last one. */
  track(picture: Picture): Promise<Detection>;
}

type Finder = (grey: Image, picture: Picture, tracking: boolean) => Detection | Promise<Detection>;

async function finderFor(target: Target, intrinsics?: Intrinsics): Promise<Finder> {
  switch (target.kind) {
    case 'charuco':
    case 'chessboard':
    case 'circles': {
      const follow = followBoard(target);
      return (grey, _picture, tracking) => follow(grey, tracking);
    }
    case 'aruco':
    case 'apriltag':
      return (grey) => detectMarkers(grey, target, intrinsics);
    case 'qr': {
      const { detectQrCodes } = await import('./qr/detect');
      return (grey) => detectQrCodes(grey, intrinsics);
    }
    case 'colour': {
      const detectColours = createColourDetector(target, intrinsics);
      return (_grey, picture) => detectColours(picture);
    }
    case 'natural':
      return detectFeatures;
  }
}

export async function createDetector(target: Target, intrinsics?: Intrinsics): Promise<Detector> {
  const find = await finderFor(target, intrinsics);
  const liveWarnings = streamWarnings();
  const look = async (grey: Image, picture: Picture, tracking: boolean): Promise<Detection> => {
    const found = addDepth(
      await find(isNegative(target) ? negativeOf(grey) : grey, picture, tracking),
      picture,
      target,
    );
    const judge = tracking ? liveWarnings : imageWarnings;
    return { ...found, warnings: [...found.warnings, ...judge(grey, found)] };
  };
  // Fresh memory for each frame would cost half as much again as the conversion.
  let liveGrey = new Uint8Array(0);
  return {
    detect: (picture) => look(greyOf(picture.colour), picture, false),
    track(picture) {
      const { width, height } = picture.colour;
      if (liveGrey.length !== width * height) liveGrey = new Uint8Array(width * height);
      return look(greyOf(picture.colour, liveGrey), picture, true);
    },
  };
}
