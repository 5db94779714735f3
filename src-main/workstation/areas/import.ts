import { basename } from 'node:path';
import { importApi, type ImportChoices } from '@shared/api/import';
import { InputError } from '@shared/errors';
import { exifOrientation } from '@shared/formats/image-header';
import type { ResultCheck } from '@shared/formats/results/check';
import type { Target } from '@shared/targets/target';
import { encodeJpeg } from '@main/platform/image-codec';
import { readImageFile } from '@main/platform/picture-files';
import type { Job } from '@main/platform/progress';
import { checkAgainstSession, type CheckOptions } from '@main/sessions/compare';
import { unpackSession } from '@main/sessions/pack';
import { findImages, inspectImages } from '@main/sessions/recording';
import { openSession } from '@main/sessions/session';
import { adoptSession, sessionFolder } from '@main/sessions/store';
import { serveArea } from '@main/workstation/area';
import { calibrateFolder } from '@main/workstation/calibrate-folder';
import { checkTray, kindOf, packIn, pairFiles, previewOf, recordingOptions } from '@main/workstation/import/preview';
import { Tray } from '@main/workstation/import/tray';
import { solvePairs } from '@main/workstation/solve-pairs';
import { State } from '@main/workstation/state';
import type { Workstation } from '@main/workstation/workstation';

const THUMBNAIL_PX = 240;

/** Returns the new session's folder or name. */
async function makeSession(
  station: Workstation,
  tray: Tray,
  choices: ImportChoices & { target?: Target },
  job: Job,
): Promise<string> {
  const { setup, target, poseFormat, points, depthUnit } = choices;
  checkTray(tray);
  const [kind, pack] = [await kindOf(tray, choices), packIn(tray)];
  if (kind === 'session')
    return pack ? unpackSession(await tray.read(pack), station.home) : adoptSession(station.home, tray.folder);
  const solved = await (kind === 'recording'
    ? calibrateFolder(
        station,
        tray.folder,
        { ...recordingOptions(tray, choices), setup, target, depthUnit, bag: tray.bag },
        job,
      )
    : solvePairs(station, await pairFiles(tray, choices), { setup, poseFormat, points }, job));
  return solved.folder;
}

export default serveArea(importApi, (station) => {
  const tray = new Tray(station.home);
  const state = new State(importApi.initialState);
  const changeTray = async (work: () => Promise<void>): Promise<void> => {
    if (state.value.progress) throw new InputError('The files are being imported.', 'Wait for it, or press Stop.');
    await tray
      .explaining(work)
      .finally(() => state.update({ files: tray.paths.length, revision: state.value.revision + 1 }));
  };
  const check = async (id: string, options: CheckOptions): Promise<ResultCheck> => {
    const session = await openSession(sessionFolder(station.home, id));
    return tray.explaining(async () =>
      checkAgainstSession(session, await tray.read(tray.paths[0] ?? 'The result'), options),
    );
  };
  return {
    state,
    handlers: {
      add: ({ path, bytes, left }) =>
        changeTray(async () => {
          await tray.add(path, bytes, left);
          if (!left) await tray.openBag({ signal: new AbortController().signal, report: () => undefined });
        }),
      clear: () => changeTray(() => tray.clear()),
      preview: (choices) => previewOf(tray, choices),
      thumbnail: ({ index, images, ignoreExif }) =>
        tray.explaining(async () => {
          const image = (await findImages(tray.folder, images)).at(index);
          if (!image) throw new InputError(`There is no image ${index}.`, 'Choose another.');
          const bytes = await readImageFile(image.colour);
          return encodeJpeg(bytes, { maxWidth: THUMBNAIL_PX, orientation: ignoreExif ? 1 : exifOrientation(bytes) });
        }),
      recognise: ({ images }) =>
        tray.explaining(
          async () =>
            (await station.vision.recogniseFiles((await inspectImages(tray.folder, { images })).images)) ?? null,
        ),
      async finish(choices) {
        const folder = await station.activity.perform('importing files', async (signal) => {
          const job: Job = { signal, report: (progress) => state.update({ progress }) };
          job.report({ stage: 'Reading' });
          return tray
            .explaining(() => makeSession(station, tray, choices, job))
            .finally(() => state.update({ progress: null }));
        });
        station.sessionsChanged();
        await changeTray(() => tray.clear());
        return basename(folder);
      },
      check: ({ session, poseFormat }) => check(session, { poseFormat }),
      async setBaseline({ session, poseFormat }) {
        await check(session, { poseFormat, asBaseline: true });
        station.sessionsChanged();
      },
    },
  };
});
