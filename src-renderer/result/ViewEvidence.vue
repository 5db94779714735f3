<!-- One view under its residuals. It starts with the one that is missed most. -->
<script setup lang="ts">
import { ChevronLeft, ChevronRight, ImageOff } from '@lucide/vue';
import { computed, ref, useTemplateRef } from 'vue';
import type { SessionDetail } from '@shared/api/sessions';
import type { Calibration } from '@shared/calibration/result';
import { indexOfLeast } from '@shared/geometry/statistics';
import ActionButton from '@renderer/components/ActionButton.vue';
import CheckField from '@renderer/components/CheckField.vue';
import EmptyState from '@renderer/components/EmptyState.vue';
import { millimetres } from '@renderer/components/format';
import PictureFrame from '@renderer/live/PictureFrame.vue';
import { useStoredView } from '@renderer/sessions/stored-view';
import { VIEW_STATUS } from '@renderer/sessions/view-status';
import ResidualArrows from './ResidualArrows.vue';

const { detail, calibration, result } = defineProps<{
  detail: SessionDetail;
  calibration: Calibration;
  result: number;
}>();
const WIDTH_PX = 960;

const misses = calibration.residuals.map(({ status, heldOutMm }) => (status === 'used' ? (heldOutMm ?? 0) : -1));
const index = ref(Math.max(0, indexOfLeast(misses.map((miss) => -miss))));
const showsPhoto = ref(true);
const view = useStoredView(
  () => ({ id: detail.id, camera: detail.camera, result, index: index.value, maxWidth: WIDTH_PX }),
  useTemplateRef('frame'),
);

const caption = computed(() => {
  const { status = 'used', heldOutMm = null } = calibration.residuals.at(index.value) ?? {};
  if (status !== 'used') return `: ${VIEW_STATUS[status].label.toLowerCase()}`;
  return heldOutMm === null ? '' : `: ${millimetres(heldOutMm)} off`;
});

function step(by: number): void {
  index.value = (index.value + by + detail.poses.length) % detail.poses.length;
}
</script>

<template>
  <div class="row fixed">
    <p class="grow clip numeric">
      <strong>View {{ index + 1 }}</strong
      >{{ caption }}
    </p>
    <CheckField v-model="showsPhoto" label="Photo" />
    <ActionButton kind="quiet" :icon="ChevronLeft" label="Previous view" @click="step(-1)" />
    <ActionButton kind="quiet" :icon="ChevronRight" label="Next view" @click="step(1)" />
  </div>
  <PictureFrame
    ref="frame"
    class="view grow"
    :class="{ bare: !showsPhoto }"
    :label="`View ${index + 1}`"
    :size="view.answer"
  >
    <template #picture
      ><ResidualArrows v-if="view.answer" :overlay="view.answer.overlay" :size="view.answer"
    /></template>
    <EmptyState v-if="view.failure" :icon="ImageOff" :title="view.failure.message" />
  </PictureFrame>
</template>

<style scoped>
.view {
  min-height: 110px;
}
.bare :deep(canvas) {
  opacity: 0;
}
</style>
