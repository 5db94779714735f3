/** What the commands that check a stored calibration share. */
import type { Command } from 'commander';
import type { CheckRecord } from '@shared/api/verify';
import { measuringWith } from '@shared/diagnosis/measuring';
import type { Use } from '@shared/calibration/problem';
import type { CheckRequest } from '@main/workstation/verify/from-terminal';
import type { Outcome, Terminal } from './command';
import { cellArgument, confirmUnless, toleranceOption, useOption, yesOption } from './options';
import { lengthOf } from './solve-options';

export interface CheckFlags {
  session?: string;
  tolerance?: string;
  use?: Use;
  yes?: boolean;
}

export function addCheckFlags(command: Command): Command {
  return command
    .addArgument(cellArgument())
    .option(
      '--session <session>',
      'whose calibration to check (default: the one in service, or the newest that did not fail)',
    )
    .addOption(useOption())
    .addOption(toleranceOption())
    .addOption(yesOption());
}

export async function checkRequestOf(
  cell: string | undefined,
  flags: CheckFlags,
  terminal: Terminal,
): Promise<CheckRequest> {
  return {
    cell,
    session: flags.session,
    use: flags.use,
    tolerance: await lengthOf(flags.tolerance),
    confirm: confirmUnless(flags.yes, terminal),
  };
}

export function checkOutcome(record: CheckRecord): Outcome {
  const { verdict, summary, remedy, sessionId, use = 'refined' } = record;
  const lines = [
    `${verdict.toUpperCase()}  ${summary}`,
    remedy,
    `Calibration: session ${sessionId}, ${measuringWith(use)}`,
  ];
  return { json: record, text: lines.filter(Boolean).join('\n'), failed: verdict === 'fail' };
}

/** In metres, or undefined for an empty answer. A slip of the finger must not end the test, so it asks again. */
export async function askMillimetres(
  terminal: Terminal,
  question: string,
  isOptional: boolean,
): Promise<number | undefined> {
  for (;;) {
    const answer = (await terminal.ask(question)).trim();
    if (!answer && isOptional) return undefined;
    const [, number] = /^(\d{1,3}(?:[.,]\d+)?)\s*(?:mm)?$/i.exec(answer) ?? [];
    if (number) return Number(number.replace(',', '.')) / 1000;
    terminal.say('Type a number of millimetres, such as 0.5.');
  }
}
