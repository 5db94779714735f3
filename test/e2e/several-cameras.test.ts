import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { compose, pose } from '@shared/geometry/pose';
import { openSession } from '@main/sessions/session';
import { truthOf } from '@main/simulator/truth';
import { openWebDoor } from '@main/web/server';
import { need } from '@test/support/needs';
import { browserPath, openWindow, PATIENT } from '@test/support/window';
import { stationForTest } from '@test/support/workstation';

test(
  'a second camera is added, calibrated hands-free, exported and verified',
  { timeout: 900_000 },
  async (context) => {
    need(context, browserPath, 'Chromium');
    const { station, openWindow: openClient } = stationForTest();
    const setUp = openClient();
    await setUp.cell.create({ devices: { kind: 'simulated', clockSpeed: 25 }, tolerance: 0.002 });
    setUp.closeWindow();
    const door = await openWebDoor(station, 0);
    const app = await openWindow({ url: door.url });
    onTestFinished(() => app.close().finally(door.close));
    /** BORESIGHT_PICTURES names a folder for a picture of each screen. */
    const look = async (name: string) => {
      const folder = process.env.BORESIGHT_PICTURES;
      if (folder) await app.page.screenshot({ path: join(folder, `${name}.png`) });
      expect(await app.violations()).toEqual([]);
    };

    await app.press('Add a camera');
    await app.type('Name of this camera', 'right');
    await expect
      .poll(() => station.cell.state.value.blockers.cell ?? station.cell.otherCameras[0].name, PATIENT)
      .toBe('right');
    await app.page.getByLabel('Camera in the live image').selectOption('right');
    await app.see(/\d+ points/);
    await app.button('Add a camera').scrollIntoViewIfNeeded();
    await look('cell');

    await app.goTo('Run');
    await app.press('Calibrate hands-free');
    await app.press('Confirm and start');
    await app.see(/The camera right saw the target in [3-9] of/);
    await look('run');
    await app.page.getByRole('region', { name: 'Between the cameras' }).waitFor({ timeout: 600_000 });
    await app.page.getByRole('radio', { name: /^right/ }).check();
    await app.see('The pose of right_color_optical_frame in tool0');
    await app.page.getByRole('region', { name: 'Between the cameras' }).scrollIntoViewIfNeeded();
    await app.see(/^Misses ×/);
    await look('result');
    const { views, results } = await openSession(station.run.folder!);
    expect(views.every(({ others }) => others?.[0].depth)).toBe(true);
    expect(results[0].calibration.cameras).toMatchObject([{ verdict: 'pass' }, { name: 'right', verdict: 'pass' }]);

    await app.goTo('Export');
    await app.see(/tool0_to_first_link[^]*tool0_to_right_link/);
    await look('export');
    await app.page.getByLabel('Format').selectOption('ros-stereo');
    await app.see('# right.yaml');
    expect((await app.saved(() => app.press('Save the file'))).name).toBe('stereo-ros.zip');

    await app.goTo('Sessions');
    await app.see('first: Pass, right: Pass');
    await look('sessions');

    const [second] = truthOf(station.cell.connected).others;
    second.parentFromCamera = compose(second.parentFromCamera, pose(undefined, [0.004, 0, 0]));
    await app.goTo('Verify');
    await app.press('Check now');
    await app.see(/Camera "right": The calibration no longer holds: it is off by [34]\.\d mm/);
    await app.see(/^Pass, off by/);
    await look('verify');
    expect(app.errors).toEqual([]);
  },
);
