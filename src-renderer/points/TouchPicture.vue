<!-- A recorded view, with a ring around the point to touch. -->
<script setup lang="ts">
import { useTemplateRef } from 'vue';
import type { TouchPoint } from '@shared/calibration/result';
import PictureFrame from '@renderer/live/PictureFrame.vue';
import { useStoredView } from '@renderer/sessions/stored-view';

const { id, point } = defineProps<{ id: string; point: TouchPoint }>();
const view = useStoredView(() => ({ id, index: point.view, maxWidth: 960 }), useTemplateRef('frame'));
const along = (pixel: number, size: number): string => `${(100 * (pixel + 0.5)) / size}%`;
</script>

<template>
  <PictureFrame ref="frame" class="touched fixed" label="The point to touch" :size="view.answer">
    <template #picture>
      <span
        v-if="view.answer"
        class="here"
        :style="{ left: along(point.u, view.answer.width), top: along(point.v, view.answer.height) }"
      />
    </template>
  </PictureFrame>
</template>

<style scoped>
.touched {
  height: 240px;
}
.here {
  position: absolute;
  width: 20px;
  height: 20px;
  border: 3px solid #ff2d95;
  border-radius: 50%;
  box-shadow: 0 0 0 2px #fff;
  translate: -50% -50%;
}
</style>
