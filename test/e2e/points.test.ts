import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { applyHomography } from '@shared/geometry/homography';
import type { Vec3 } from '@shared/geometry/vector';
import { distanceFromTruth, fewAxesCell } from '@test/support/few-axes';
import { folderOf } from '@test/support/files';
import { expectClose } from '@test/support/geometry';
import { need } from '@test/support/needs';
import { csv, planeCell, rowsOf, tipCell, touchedCell } from '@test/support/point-cells';
import { canOpenWindow, openWindow } from '@test/support/window';
import { toGrey } from '@shared/camera/image';
import { compose } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { formatTarget } from '@shared/targets/spec';
import { encodePng } from '@main/platform/image-codec';
import { D435I_SENSOR } from '@main/simulator/d435i';
import { Renderer } from '@main/simulator/render/renderer';
import { subjectOf } from '@main/simulator/subject';
import { boresight, scratchFolder } from '@test/support/cli';
import { CAMERA, CHARUCO } from '@test/support/synthetic';

it('calibrates a gantry with one touch, touched points, nine points and a pointer', async (context) => {
  need(context, canOpenWindow, 'Chromium');
  const app = await openWindow();
  context.onTestFinished(app.close);
  const { page } = app;
  async function drop(files: Record<string, string>) {
    const folder = folderOf(files);
    await app.goTo('Import');
    await page
      .locator('input[type=file]:not([webkitdirectory])')
      .setInputFiles(Object.keys(files).map((name) => join(folder, name)));
  }
  async function typePosition(name: string, metres: Vec3) {
    for (const [axis, box] of (await page.getByRole('group', { name }).last().getByRole('textbox').all()).entries()) {
      await box.fill((1000 * metres[axis]).toFixed(2));
      await box.blur();
    }
  }

  const gantry = fewAxesCell({ seed: 2, axes: 3, setup: 'eye-to-hand' });
  await drop({
    'robot.csv': csv('x,y,z', rowsOf(gantry.pairs.baseFromFlange, 'gantry:mm')),
    'camera.csv': csv('x,y,z,qx,qy,qz,qw', rowsOf(gantry.pairs.cameraFromTarget, 'xyzw:m')),
  });
  await page.getByRole('radio', { name: /fixed/i }).check();
  await app.see('millimetres and positions');
  await app.press('Calibrate');
  await app.see('its position needs one touch');
  expect(await page.getByRole('main').innerText()).not.toMatch(/wrist|--/);
  const touch = gantry.touch();
  await typePosition('Where the robot let go', touch.released!);
  await typePosition('Where the robot touched', touch.position);
  expect(await app.violations()).toEqual([]);
  await app.press('Solve with this touch');
  await app.see("The camera's position comes from your touch");
  const height = await page
    .getByRole('row', { name: /^Base Z/ })
    .getByRole('cell')
    .first()
    .innerText();
  expect(Math.abs(parseFloat(height) - 1000 * gantry.parentFromCamera.translation[2])).toBeLessThan(8);

  const touched = touchedCell(1).points;
  await drop({
    'robot.csv': csv('x,y,z', rowsOf(touched.baseFromFlange, 'gantry:mm')),
    'camera.csv': csv('x,y,z', touched.inCamera),
  });
  await app.see('they are for a fixed camera');
  await page.getByRole('radio', { name: /fixed/i }).check();
  await page.getByRole('heading', { name: 'Touched points, seen by a 3D camera' }).waitFor();
  await app.press('Calibrate');
  await app.see('12 of 12 points used');
  await app.goTo('Export');
  await page.getByRole('radio', { name: /as they come/ }).click();
  await app.see('Use: own-depth');

  const { points, another } = planeCell(1);
  const rows = rowsOf(points.baseFromFlange, 'gantry:mm').map(([x, y, z], k) => [
    ...points.pixels[k],
    k === 6 ? x + 20 : x,
    y,
    z,
  ]);
  await drop({ 'nine.csv': csv('u,v,x,y,z', rows) });
  await page.getByRole('heading', { name: 'Pixels with the positions that touched them' }).waitFor();
  await app.press('Calibrate');
  await app.see('Point 7 disagreed');
  expect(await app.violations()).toEqual([]);
  await app.goTo('Export');
  await app.see('covered_pixels');
  const { matrix } = parse((await app.saved(() => app.press('Save the file'))).bytes.toString());
  expectClose(applyHomography(matrix.flat(), another.pixel), [1000 * another.place[0], 1000 * another.place[1]], 1);

  const pointer = tipCell(1);
  await drop({ 'poses.csv': csv('X,Y,Z,A,B,C', rowsOf(pointer.points.baseFromFlange, 'kuka')) });
  await page.getByLabel('What the files hold').selectOption('tip');
  await app.see("KUKA's A, B and C");
  await app.press('Calibrate');
  await app.see('The tip is off by up to');
  await app.goTo('Export');
  await page.getByLabel('Format').selectOption('urscript');
  await app.see('set_tcp');
  const script = (await app.saved(() => app.press('Save the file'))).bytes.toString();
  expectClose(/p\[(.*)\]/.exec(script)![1].split(',').map(Number), [...pointer.tip, 0, 0, 0], 0.001);
  expect(app.errors).toEqual([]);
});

it('takes a SCARA from image files, shows the point to touch, and finishes in the terminal', async (context) => {
  need(context, canOpenWindow, 'Chromium');
  const scara = fewAxesCell({ seed: 3, axes: 4, views: 10, travel: [0.04, 0.04, 0.08] });
  const { parts } = subjectOf(CHARUCO, 1, new Random(1));
  const renderer = new Renderer({ lens: CAMERA, sensor: D435I_SENSOR, figures: parts.map(({ figure }) => figure) });
  const files: Record<string, string | Uint8Array> = {
    'poses.csv': csv('X,Y,Z,R', rowsOf(scara.pairs.baseFromFlange, 'scara:mm:deg')),
    'intrinsics.json': JSON.stringify(CAMERA),
  };
  for (const [k, seen] of scara.seen.entries()) {
    const placements = parts.map(({ targetFromFigure }) => compose(seen, targetFromFigure));
    files[`${k}.png`] = await encodePng(toGrey(renderer.render(placements, k).colour));
  }
  const home = scratchFolder();
  const session = join(home, 'sessions', 'scara');
  const first = await boresight([
    'calibrate',
    folderOf(files),
    '--target',
    formatTarget(CHARUCO),
    '--out',
    session,
    '--json',
  ]);
  expect(first.json.verdict).toBe('fail');
  expect(JSON.stringify(first.json.findings)).not.toMatch(/tilt/i);

  const app = await openWindow({ home });
  context.onTestFinished(app.close);
  await app.goTo('Sessions');
  await app.press('Open the result');
  await app.page.locator('.touched .here').waitFor();
  expect(await app.violations()).toEqual([]);

  const touch = scara.touch(first.json.touchPoint.id).position.map((metres) => (1000 * metres).toFixed(2));
  const { json } = await boresight(['calibrate', session, '--touch', `${touch}mm`, '--json']);
  expect(json.verdict).not.toBe('fail');
  expect(distanceFromTruth(json, scara.parentFromCamera)).toBeLessThan(22.5);
});
