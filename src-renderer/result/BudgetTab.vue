<script setup lang="ts">
import { ChartBarDecreasing } from '@lucide/vue';
import type { ErrorBudget } from '@shared/calibration/result';
import EmptyState from '@renderer/components/EmptyState.vue';
import { millimetres, percent } from '@renderer/components/format';
import MeterBar from '@renderer/components/MeterBar.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';

defineProps<{ budget: ErrorBudget | null }>();

const SOURCES: Record<ErrorBudget['sources'][number]['source'], string> = {
  pixels: 'Noise in the images',
  depth: 'Depth readings',
  intrinsics: 'The lens values',
  'print-scale': 'The true size of the print',
  robot: "The robot's reported poses",
};
</script>

<template>
  <template v-if="budget">
    <NoticeBox message="What would help most" :remedy="budget.advice" />
    <h3>Where the error comes from</h3>
    <MeterBar
      v-for="{ source, share, errorMm } in budget.sources"
      :key="source"
      :label="SOURCES[source]"
      :fraction="share"
      :text="`${millimetres(errorMm)} · ${percent(share)}`"
    />
    <p class="muted small">Independent errors partly cancel, so together they come to less than their sum.</p>
  </template>
  <EmptyState
    v-else
    :icon="ChartBarDecreasing"
    title="This result has no error budget"
    text="The factor graph gives one for a camera that is solved by itself, once the views determine the whole transform."
  />
</template>
