<!-- For a run of several cameras: how each fares, and which one is shown. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { Calibration } from '@shared/calibration/result';
import { headlineMm } from '@shared/diagnosis/verdict';
import { VERDICT_NAMES } from '@shared/diagnosis/verdict-names';
import { SETUP_NAMES } from '@renderer/cell/setups';
import ChoiceGroup from '@renderer/components/ChoiceGroup.vue';
import { millimetres, plusMinus } from '@renderer/components/format';
import { TONE_ICONS, type Tone } from '@renderer/components/tone';
import { useSessionStore } from '@renderer/stores/session';
import { reportFailure } from '@renderer/stores/toasts';

const { calibration } = defineProps<{ calibration: Calibration }>();
const session = useSessionStore();

const options = computed(() =>
  (calibration.cameras ?? []).map(({ name, setup, verdict, accuracy }) => {
    const error = verdict === 'fail' ? null : headlineMm(accuracy);
    const facts = [SETUP_NAMES[setup], VERDICT_NAMES[verdict], error !== null && plusMinus(millimetres(error))];
    return { value: name, label: name, description: facts.filter(Boolean).join(' · ') };
  }),
);
const verdictOf = (name: string): Tone => calibration.cameras?.find((each) => each.name === name)?.verdict ?? 'info';
</script>

<template>
  <ChoiceGroup
    v-if="options.length > 1"
    class="fixed"
    :model-value="session.detail?.camera ?? ''"
    label="Camera shown"
    hide-label
    :options
    :disabled="session.solving"
    @update:model-value="session.showCamera($event).catch(reportFailure)"
  >
    <template #picture="{ value }">
      <component :is="TONE_ICONS[verdictOf(value)]" class="fixed" :class="`tone-${verdictOf(value)}`" :size="20" />
    </template>
  </ChoiceGroup>
</template>

<style scoped>
svg {
  color: var(--tone);
}
</style>
