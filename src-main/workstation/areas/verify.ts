import { verifyApi, type CheckRecord, type VerifyState } from '@shared/api/verify';
import { InputError } from '@shared/errors';
import { openSession } from '@main/sessions/session';
import { sessionFolder } from '@main/sessions/store';
import { serveArea } from '@main/workstation/area';
import { movesByItself } from '@main/workstation/run/follow';
import { State } from '@main/workstation/state';
import { runFollowedCheck } from '@main/workstation/verify/followed-check';
import { planCheck, runCheck } from '@main/workstation/verify/quick-check';
import { readRecords } from '@main/workstation/verify/records';
import { putIntoService, readService } from '@main/workstation/verify/service';
import { loadStored, usableSessions, type Stored } from '@main/workstation/verify/stored';
import { TouchTest } from '@main/workstation/verify/touch-test';

export default serveArea(verifyApi, (station) => {
  const { cell, activity, home } = station;
  const state = new State<VerifyState>(verifyApi.initialState);
  let test: TouchTest | undefined;

  const stored = (id?: string, withOthers = false): Promise<Stored> =>
    loadStored(station, { folder: id && sessionFolder(home, id), withOthers });

  function counted(record: CheckRecord): CheckRecord {
    state.update({ revision: state.value.revision + 1 });
    return record;
  }

  function adopt(planned: TouchTest | undefined): void {
    test = planned;
    planned?.state.onChange((touch) => test === planned && state.update({ touch }));
    state.update({ touch: planned?.state.value ?? null });
  }

  function openTest(): TouchTest {
    if (!test) throw new InputError('No touch test is planned.', 'Choose a point and plan it first.');
    return test;
  }

  // Its postures belong to the arm that it was planned for.
  cell.state.onChange(({ connection }) => test && connection !== 'connected' && adopt(undefined));

  return {
    state,
    handlers: {
      overview: async () => ({
        calibrations: (await usableSessions(station)).map(({ id, created, name, result = 1 }) => ({
          sessionId: id,
          created,
          name,
          result,
        })),
        service: (await readService(home, cell.profile.id)) ?? null,
        records: await readRecords(home, cell.profile.id),
      }),
      async putIntoService({ sessionId, by }) {
        const service = await putIntoService(home, cell.profile, await openSession(sessionFolder(home, sessionId)), by);
        station.sessionsChanged();
        return service;
      },
      check: ({ sessionId }, permit) =>
        activity.perform('checking a calibration', async () => {
          const calibration = await stored(sessionId, true);
          const route = movesByItself(cell) ? undefined : planCheck(cell, calibration);
          adopt(undefined);
          const report = (progress: VerifyState['progress']): void => state.update({ progress });
          const checking = route
            ? runCheck(station, calibration, route, permit, report)
            : runFollowedCheck(station, calibration, permit, report);
          return checking.then(counted).finally(() => report(null));
        }),
      planTouch: ({ sessionId, ...request }) =>
        activity.perform('planning a touch test', async (signal) =>
          adopt(await TouchTest.plan(station, await stored(sessionId), request, signal)),
        ),
      touch: (_, permit) => activity.perform('making a touch test', () => openTest().descend(permit)),
      recordTouch: ({ sideways, gap }) => openTest().record(sideways, gap).then(counted),
      retract: (_, permit) =>
        activity.perform('moving the arm', () =>
          openTest()
            .retract(permit)
            .then(() => adopt(undefined)),
        ),
      dropTouch() {
        activity.checkIdle();
        adopt(undefined);
      },
    },
  };
});
