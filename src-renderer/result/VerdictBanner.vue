<!-- Can it be used, and how far will the tool miss? -->
<script setup lang="ts">
import { computed } from 'vue';
import type { SessionDetail } from '@shared/api/sessions';
import type { Calibration } from '@shared/calibration/result';
import { ACCURACY_CODES, headlineMm, limitingFinding } from '@shared/diagnosis/verdict';
import { VERDICT_NAMES } from '@shared/diagnosis/verdict-names';
import FigureTile from '@renderer/components/FigureTile.vue';
import { dateAndTime, millimetres } from '@renderer/components/format';
import StatusBadge from '@renderer/components/StatusBadge.vue';
import { TONE_ICONS } from '@renderer/components/tone';
import FindingLink from '@renderer/manual/FindingLink.vue';
import { titleOf } from '@renderer/sessions/rows';
import { useCellStore } from '@renderer/stores/cell';
import { useSessionStore } from '@renderer/stores/session';

const { detail, calibration } = defineProps<{ detail: SessionDetail; calibration: Calibration }>();
const [cell, session] = [useCellStore(), useSessionStore()];
const ANSWERS = {
  pass: 'You can use this result.',
  warn: 'Use this result with care.',
  fail: 'Do not use this result.',
};

const limit = computed(() => limitingFinding(calibration.findings, calibration.views.used));
const origin = computed(() =>
  [
    titleOf(detail),
    dateAndTime(detail.created),
    `${calibration.views.used} of ${calibration.views.total} ${calibration.pointKind ? (calibration.pointKind === 'tip' ? 'poses' : 'points') : 'views'} used`,
    ...(detail.source === 'simulated' ? ['simulated'] : []),
  ].join(' · '),
);
const figure = computed(() => {
  const { accuracy, verdict } = calibration;
  const tolerance = accuracy?.toleranceMm ? `Tolerance: ${millimetres(accuracy.toleranceMm)}` : 'No tolerance is set';
  const errorMm = headlineMm(accuracy);
  // The figure assumes a sound recording, so it says nothing where a fault was found.
  const isFaulty =
    verdict === 'fail' && (!ACCURACY_CODES.includes(limit.value?.code ?? '') || limit.value?.code === 'inconsistent');
  const label = accuracy?.pickError95Mm
    ? 'The tool misses by up to'
    : `${calibration.tip ? 'The tip' : 'A point'} is off by up to`;
  return errorMm === null || isFaulty
    ? { label: 'How far the tool misses', value: 'Not known', note: tolerance }
    : { label, value: millimetres(errorMm), note: `19 times in 20. ${tolerance}` };
});
</script>

<template>
  <section class="banner row fixed" :class="`tone-${calibration.verdict}`" aria-label="Verdict">
    <component :is="TONE_ICONS[calibration.verdict]" :size="40" :stroke-width="1.8" />
    <div class="grow">
      <div class="heading row">
        <h2 class="fixed">{{ VERDICT_NAMES[calibration.verdict] }}</h2>
        <StatusBadge v-if="cell.profile && !session.isOfOpenCell" class="fixed" tone="info"
          >Not of the open cell</StatusBadge
        >
        <StatusBadge
          v-else-if="detail.service && detail.service.result === session.result?.number"
          class="fixed"
          tone="info"
          >In service</StatusBadge
        >
        <p class="muted small clip">{{ origin }}</p>
      </div>
      <p>
        <strong>{{ ANSWERS[calibration.verdict] }}</strong>
        <template v-if="limit">{{ ` ${limit.message} ` }}<FindingLink :code="limit.code" /></template>
        <template v-else-if="calibration.accuracy?.workingDistanceMm">
          The error holds where the views were taken, about
          {{ millimetres(calibration.accuracy.workingDistanceMm) }} from the camera.
        </template>
      </p>
    </div>
    <FigureTile class="error fixed" v-bind="figure" />
  </section>
</template>

<style scoped>
.banner {
  gap: 16px;
  padding: 14px 20px;
  border: 1px solid color-mix(in srgb, var(--tone) 30%, transparent);
  border-radius: var(--radius);
  background: var(--tone-soft);
}
svg,
h2 {
  color: var(--tone);
}
.heading {
  align-items: baseline;
  gap: 12px;
}
h2 {
  font-size: 21px;
  font-weight: 680;
  letter-spacing: -0.02em;
}
.error {
  padding-left: 20px;
  border-left: 1px solid color-mix(in srgb, var(--tone) 24%, transparent);
}
.error :deep(.value) {
  font-size: 28px;
}
</style>
