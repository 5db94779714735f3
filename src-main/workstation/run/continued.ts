/** A recording never changes, so adding views to one makes a new session that starts with a copy of them. */
import { InputError } from '@shared/errors';
import type { SessionDetails, StoredShot } from '@shared/formats/session';
import type { PictureFiles } from '@main/platform/picture-files';
import { imageFilesOf, resultOf, type Session } from '@main/sessions/session';
import { createSession, type SessionWriter } from '@main/sessions/writer';

/** A hands-free run adds this many before it asks whether there are enough. */
export const FEWEST_ADDED = 5;

/** Views that the result left out stay out. */
export async function continueSession(
  folder: string,
  details: SessionDetails,
  earlier: Session,
  result: number,
): Promise<SessionWriter> {
  const { cell, source, intrinsics, camera, otherCameras } = earlier.manifest;
  if (cell?.id !== details.cell?.id || source !== details.source) {
    throw new InputError('That session was not recorded in this cell.', 'Open its own cell, or start a new run.');
  }
  if (earlier.problems.length > 0)
    throw new InputError(`That session is damaged. ${earlier.problems[0]}`, 'Start a new run.');
  const { calibration } = resultOf(earlier, result);
  const statusesOf = (index: number): string[] =>
    (calibration.cameras ?? [calibration]).map(({ residuals }) => residuals[index]?.status);
  const views = earlier.views.filter(
    ({ index }) => statusesOf(index).includes('used') && !statusesOf(index).includes('rejected'),
  );
  const filesOf = (shots: readonly StoredShot[]): PictureFiles[] => imageFilesOf({ ...earlier, views: shots });
  // The copied views give any change of the lens against the values that the earlier session began with.
  const session = await createSession(folder, { ...details, intrinsics, camera, otherCameras });
  try {
    for (const stored of views) {
      const { index, image, depth, waypoint, others = [], ...view } = stored;
      const [own, ...ofOthers] = filesOf([stored, ...others]);
      await session.addView(
        view,
        own,
        others.map(({ detection, lensChange }, k) => ({ detection, lensChange, source: ofOthers[k] })),
      );
    }
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}
