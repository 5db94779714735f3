<script setup lang="ts">
import { ShieldCheck } from '@lucide/vue';
import type { CheckRecord, VerifyState } from '@shared/api/verify';
import { VERDICT_NAMES } from '@shared/diagnosis/verdict-names';
import ActionButton from '@renderer/components/ActionButton.vue';
import FactList from '@renderer/components/FactList.vue';
import { degrees, millimetres, plusMinus } from '@renderer/components/format';
import MeterBar from '@renderer/components/MeterBar.vue';
import { useCellStore } from '@renderer/stores/cell';
import { useRunStore } from '@renderer/stores/run';
import { verifyCalls } from './calls';
import LatestCheck from './LatestCheck.vue';

const { sessionId } = defineProps<{
  /** The calibration in service if absent. */
  sessionId?: string;
  /** Another button is the main one. */
  isDone: boolean;
  progress: VerifyState['progress'];
  latest?: CheckRecord;
  /** The tool is down at the board. */
  blocked: boolean;
}>();
const [run, cell] = [useRunStore(), useCellStore()];

async function check(): Promise<void> {
  if (cell.movesByItself || (await run.mayMove('Check'))) await verifyCalls.check({ sessionId });
}
</script>

<template>
  <p class="muted">
    {{ cell.movesByItself ? 'You bring the arm to fresh views' : 'The arm takes fresh views for half a minute' }}, and
    Boresight measures how far the camera has moved.
  </p>
  <ActionButton
    :kind="isDone ? 'secondary' : 'primary'"
    :icon="ShieldCheck"
    :busy="!!progress"
    :disabled="blocked"
    @click="check"
    >Check now</ActionButton
  >
  <MeterBar
    v-if="progress"
    label="Fresh views"
    :fraction="progress.done / progress.total"
    :text="`${progress.done} of ${progress.total}`"
  />
  <template v-else-if="latest?.kind === 'views'">
    <LatestCheck :record="latest" />
    <FactList
      :facts="[
        ...(latest.cameras ?? []).map(
          ({ name, verdict, missMm }) =>
            [`Camera ${name}`, `${VERDICT_NAMES[verdict]}, off by ${millimetres(missMm)}`] as const,
        ),
        ['Camera shifted by', millimetres(latest.shiftMm)],
        ['Camera turned by', degrees(latest.turnDeg)],
        ['This check is good to', plusMinus(millimetres(latest.uncertaintyMm))],
        ['Views used', `${latest.views.used} of ${latest.views.total}`],
      ]"
    />
  </template>
</template>
