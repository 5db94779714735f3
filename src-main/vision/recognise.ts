/** Tells what target a picture shows. No image shows its size, so the lengths are placeholders. */
import type { Image, Picture } from '@shared/camera/image';
import { dictionaryOf } from '@shared/targets/dictionary';
import type { Target } from '@shared/targets/target';
import { recogniseBoard } from './boards/recognise';
import { greyOf } from './grid/pixels';
import { findQuads } from './markers/find-quads';
import { lensOf } from './markers/placement';
import { centreOf, contains, type Quad } from './markers/quad';
import { matchCode } from './markers/read';

/** Loaded late, because it brings in the schemas, which take longer to load than a board takes to recognise. */
const markers = (): Promise<typeof import('./markers/recognise')> => import('./markers/recognise');

const FEWEST_CLEAR_TAGS = 3;

/** One square in twelve comes near some code by chance, and it would take a fit to refute each. */
function mayBeAprilGrid(grey: Image, quads: readonly Quad[]): boolean {
  const [dictionary, lens] = [dictionaryOf('36h11'), lensOf()];
  const ids = quads.flatMap((quad) => {
    const match = matchCode(grey, dictionary, quad, lens, 2);
    return match && match.errors < dictionary.correctable ? match.id : [];
  });
  return new Set(ids).size >= FEWEST_CLEAR_TAGS;
}

async function recogniseLoose(grey: Image, allQuads: readonly Quad[]): Promise<Target | undefined> {
  const { decodeQrCodes } = await import('./qr/decode');
  const { detectQrCodes } = await import('./qr/detect');
  const { isFinder } = await import('./qr/second-look');
  const decode = async (): Promise<Quad[]> => (await decodeQrCodes(grey)).map(({ quad }) => quad);
  // A QR code is full of small squares, each of which would be tried against every dictionary.
  const codes = allQuads.some((quad) => isFinder(grey, quad)) ? await decode() : [];
  const quads = allQuads.filter((quad) => !codes.some((code) => contains(code, centreOf(quad))));
  const loose = (await markers()).recogniseMarkers(grey, quads);
  if (loose) return loose;
  const isQr = codes.length > 0 || (await decode()).length > 0 || (await detectQrCodes(grey)).points.length > 0;
  return isQr ? { kind: 'qr' } : undefined;
}

export async function recogniseTarget({ colour }: Picture): Promise<Target | undefined> {
  const grey = greyOf(colour);
  // Boards come first, because a ChArUco board is full of markers.
  const board = recogniseBoard(grey);
  if (board?.kind === 'charuco') return board;
  // An AprilGrid's tags and squares pass for dots. They hardly pass for a chessboard, so there one threshold will do.
  const quads = findQuads(grey, board?.kind === 'chessboard' ? [0.5] : undefined);
  const grid = mayBeAprilGrid(grey, quads) ? (await markers()).recogniseAprilGrid(grey, quads) : undefined;
  return grid ?? board ?? recogniseLoose(grey, quads);
}
