<!-- Steps through a session's images, each under its overlay. -->
<script setup lang="ts">
import { ChevronLeft, ChevronRight, ImageOff } from '@lucide/vue';
import { computed, ref, useTemplateRef } from 'vue';
import type { SessionDetail } from '@shared/api/sessions';
import ActionButton from '@renderer/components/ActionButton.vue';
import CheckField from '@renderer/components/CheckField.vue';
import EmptyState from '@renderer/components/EmptyState.vue';
import { counted, millimetres, rounded } from '@renderer/components/format';
import { onKey } from '@renderer/components/keys';
import ModalDialog from '@renderer/components/ModalDialog.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import StatusBadge from '@renderer/components/StatusBadge.vue';
import PictureFrame from '@renderer/live/PictureFrame.vue';
import { useStoredView } from './stored-view';
import { VIEW_STATUS } from './view-status';

const { detail, result, first = 0 } = defineProps<{ detail: SessionDetail; result?: number; first?: number }>();
defineEmits<{ close: [] }>();

const index = ref(first);
const showsOverlay = ref(true);
const frame = useTemplateRef('frame');
const residual = computed(() =>
  detail.results.at(result ?? -1)?.calibration.residuals.find((each) => each.index === index.value),
);

const view = useStoredView(() => ({ id: detail.id, camera: detail.camera, result, index: index.value }), frame);

function step(by: number): void {
  index.value = (index.value + by + detail.poses.length) % detail.poses.length;
}
onKey('ArrowLeft', () => step(-1));
onKey('ArrowRight', () => step(1));
</script>

<template>
  <ModalDialog :title="`View ${index + 1} of ${detail.poses.length}`" wide @close="$emit('close')">
    <PictureFrame
      ref="frame"
      class="image"
      :label="`View ${index + 1}`"
      :size="view.answer"
      :overlay="showsOverlay ? view.answer?.overlay : null"
    >
      <EmptyState v-if="view.failure" :icon="ImageOff" :title="view.failure.message" :text="view.failure.remedy" />
      <EmptyState v-else-if="!view.answer" title="Opening the image" />
    </PictureFrame>
    <NoticeBox
      v-for="{ code, message, remedy } in view.answer?.overlay.warnings"
      :key="code"
      tone="warn"
      :message
      :remedy
    />
    <template #actions>
      <StatusBadge v-if="residual" :tone="VIEW_STATUS[residual.status].tone">{{
        VIEW_STATUS[residual.status].label
      }}</StatusBadge>
      <p class="muted small grow numeric">
        {{ counted(detail.poses[index].points, 'point') }}
        <template v-if="residual">
          · {{ rounded(residual.rmsPx) }} px · missed by {{ millimetres(residual.heldOutMm) }}
        </template>
      </p>
      <CheckField v-model="showsOverlay" label="Overlay" />
      <ActionButton :icon="ChevronLeft" label="Previous view" @click="step(-1)" />
      <ActionButton :icon="ChevronRight" label="Next view" @click="step(1)" />
      <ActionButton @click="$emit('close')">Close</ActionButton>
    </template>
  </ModalDialog>
</template>

<style scoped>
.frame.image {
  flex: 0 1 459px;
}
</style>
