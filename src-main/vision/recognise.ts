/** Tells what target a picture shows. No image shows its size, so the lengths are placeholders. */
import type { Picture } from '@shared/camera/image';
import type { Target } from '@shared/targets/target';
import { recogniseBoard } from './boards/recognise';
import { greyOf } from './grid/pixels';
import { findQuads } from './markers/find-quads';
import { centreOf, contains, type Quad } from './markers/quad';
import { recogniseAprilGrid, recogniseMarkers } from './markers/recognise';
import { decodeQrCodes } from './qr/decode';
import { detectQrCodes } from './qr/detect';
import { isFinder } from './qr/second-look';

export async function recogniseTarget({ colour }: Picture): Promise<Target | undefined> {
  const grey = greyOf(colour);
  // Boards come first, because a ChArUco board is full of markers.
  const board = recogniseBoard(grey);
  if (board?.kind === 'charuco') return board;
  // An AprilGrid's tags and squares pass for dots.
  const allQuads = findQuads(grey);
  const printed = recogniseAprilGrid(grey, allQuads) ?? board;
  if (printed) return printed;
  // A QR code is full of small squares, each of which would be tried against every dictionary.
  const decode = async (): Promise<Quad[]> => (await decodeQrCodes(grey)).map(({ quad }) => quad);
  const codes = allQuads.some((quad) => isFinder(grey, quad)) ? await decode() : [];
  const quads = allQuads.filter((quad) => !codes.some((code) => contains(code, centreOf(quad))));
  const markers = recogniseMarkers(grey, quads);
  if (markers) return markers;
  const isQr = codes.length > 0 || (await decode()).length > 0 || (await detectQrCodes(grey)).points.length > 0;
  return isQr ? { kind: 'qr' } : undefined;
}
