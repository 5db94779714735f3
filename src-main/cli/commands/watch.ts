import { Option } from 'commander';
import { BUMPS } from '@shared/api/choices';
import type { Bump, WatchReport } from '@shared/api/watch';
import { measuringWith } from '@shared/diagnosis/measuring';
import { InputError } from '@shared/errors';
import type { Setup } from '@shared/robot/setup';
import type { Use } from '@shared/calibration/problem';
import type { CommandDefinition } from '@main/cli/command';
import { cellArgument, setupOption, targetOf, toleranceOption, useOption, wholeNumber } from '@main/cli/options';
import { lengthOf } from '@main/cli/solve-options';

interface Options {
  session?: string;
  target?: string;
  tolerance?: string;
  use?: Use;
  views?: number;
  untilAlarm?: boolean;
  accept?: boolean;
  demo?: boolean;
  seed?: number;
  setup?: Setup;
  bump?: Bump;
}

function summaryOf({
  alarm,
  notices,
  views,
  driftMm,
  error95Mm,
  limitMm,
  timeOffsetMs,
  sessionId,
  use,
}: WatchReport): string[] {
  const drift = `${driftMm.toFixed(2)} ± ${error95Mm.toFixed(2)} mm, against a limit of ${limitMm.toFixed(2)} mm`;
  const calm = views > 0 ? 'STEADY  The camera has not moved.' : 'UNCHECKED  The camera never saw its target.';
  return [
    alarm ? `ALARM  ${alarm.message}\n${alarm.remedy}` : calm,
    ...notices.map(({ message }) => message),
    ...(views > 0 ? [`Drift after ${views} views: ${drift}.`] : []),
    ...(timeOffsetMs === null ? [] : [`Time offset of the camera: ${timeOffsetMs.toFixed(1)} ms.`]),
    `Calibration: session ${sessionId}, ${measuringWith(use)}, unchanged.`,
  ];
}

export default {
  name: 'watch',
  summary: 'watch for a moved camera while the robot works, without commanding it; exit status 1 on an alarm',
  example: 'boresight watch "Cell 4" --target natural --until-alarm',
  isLongLived: true,
  configure: (command) =>
    command
      .addArgument(cellArgument())
      .option(
        '--session <session>',
        'whose calibration to watch (default: the one in service, or the newest that did not fail)',
      )
      .option('--target <spec>', "what to look at, such as aruco:4x4_50:40mm or natural (default: the cell's target)")
      .addOption(useOption())
      .addOption(toleranceOption())
      .option('--views <number>', 'end after this many views (default: at Ctrl-C)', wholeNumber)
      .option('--until-alarm', 'end at the first alarm')
      .option('--accept', 'if the camera has moved, save the new calibration as a session at the end')
      .addOption(new Option('--demo', 'calibrate a simulated cell, and watch that').conflicts('session'))
      .option('--seed <number>', 'with --demo: chooses the cell', wholeNumber)
      .addOption(setupOption())
      .addOption(new Option('--bump <what>', 'knock something in a simulated cell, after 12 views').choices(BUMPS)),
  async run([cell], { demo, seed, setup, ...options }, terminal) {
    if (demo ? cell !== undefined : seed !== undefined || setup) {
      throw new InputError('--demo, --seed and --setup do not go with a saved cell.', 'Name a cell, or add --demo.');
    }
    const { watchFromTerminal } = await import('@main/workstation/watch/from-terminal');
    const target = await targetOf(options.target);
    const tolerance = await lengthOf(options.tolerance);
    const request = {
      ...options,
      cell,
      target,
      tolerance,
      demo: demo ? { seed, setup } : undefined,
      say: terminal.say,
    };
    const { report, accepted } = await watchFromTerminal(request, terminal);
    const lines = summaryOf(report);
    if (accepted) lines.push(`New calibration (${accepted.calibration.verdict}): ${accepted.folder}`);
    else if (report.alarm?.what === 'camera') {
      const { views, needed } = report.offer;
      const rows = report.matrix.slice(0, 3).map((row) => row.map((value) => value.toFixed(6).padStart(11)).join(''));
      const saving = options.accept
        ? `Saving it takes ${needed} different views, and there were ${views}.`
        : '--accept saves it as a session.';
      lines.push('The camera is now here (metres):', ...rows, saving);
    }
    const json = {
      ...report,
      accepted: accepted ? { folder: accepted.folder, verdict: accepted.calibration.verdict } : null,
    };
    return { json, text: lines.join('\n'), failed: !!report.alarm || report.views === 0 };
  },
} satisfies CommandDefinition<Options>;
