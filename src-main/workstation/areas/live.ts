import { isDeepStrictEqual } from 'node:util';
import { liveApi } from '@shared/api/live';
import { InputError } from '@shared/errors';
import { serveArea } from '@main/workstation/area';
import { SuppliedCamera } from '@main/workstation/cell/supplied-camera';
import { State } from '@main/workstation/state';

const ARM_INTERVAL_MS = 50;

export default serveArea(liveApi, ({ cell, live }) => {
  const state = new State(liveApi.initialState);
  const publishArm = (): void => {
    const [ur, other] = [cell.rig?.robot?.state, cell.rig?.ros?.state];
    const now = ur ?? other;
    const arm = now
      ? {
          joints: ur?.joints,
          positions: other?.joints,
          baseFromFlange: now.baseFromFlange,
          flangeFromTcp: ur?.flangeFromTcp,
        }
      : null;
    if (!isDeepStrictEqual(arm, state.value.arm)) state.set({ arm });
  };
  let timer: NodeJS.Timeout | undefined;
  cell.state.onChange(({ robot, link }) => {
    clearInterval(timer);
    if (robot || link?.kind === 'ros') timer = setInterval(publishArm, ARM_INTERVAL_MS);
    publishArm();
  });
  return {
    state,
    handlers: {
      next: ({ camera }) => live.next(camera),
      supply({ width, height, rgba }) {
        const { camera } = cell.connected;
        if (camera instanceof SuppliedCamera) return camera.supply(width, height, rgba);
        throw new InputError('This cell does not use a USB camera.', 'Choose one on the Cell step.');
      },
    },
  };
});
