<!-- The open cell's camera, with what the detector sees in it. Fills the room it is given. -->
<script setup lang="ts">
import { CircleCheck, ScanSearch, TriangleAlert, VideoOff } from '@lucide/vue';
import { computed, ref, shallowRef, useTemplateRef, watch } from 'vue';
import { namesOfCameras } from '@shared/api/cell-profile';
import type { Overlay } from '@shared/api/live';
import type { ImageSize } from '@shared/camera/intrinsics';
import EmptyState from '@renderer/components/EmptyState.vue';
import { counted, fixed } from '@renderer/components/format';
import { useCellStore } from '@renderer/stores/cell';
import { toImageData, useLiveFrames } from './frames';
import PictureFrame from './PictureFrame.vue';
import { useUvcStore } from './uvc';

/** With `plain`, only the picture: the cell's target is not what is being looked for. */
const { plain, anyCamera } = defineProps<{
  plain?: boolean;
  /** Offers the cell's further cameras too. */
  anyCamera?: boolean;
}>();
const emit = defineEmits<{ overlay: [overlay: Overlay | null] }>();
const cell = useCellStore();
const uvc = useUvcStore();
const picture = useTemplateRef('picture');
const size = shallowRef<ImageSize>();
const overlay = shallowRef<Overlay | null>(null);
let pixels: ImageData | undefined;

const names = computed(() => (anyCamera && cell.profile ? namesOfCameras(cell.profile) : []));
const place = ref(0);
watch(
  () => names.value.length,
  () => (place.value = 0),
);

const streamFailure = useLiveFrames(
  () => cell.isConnected,
  (frame) => {
    size.value = pixels = toImageData(frame.image, pixels);
    picture.value?.paint(pixels);
    overlay.value = plain ? null : frame.overlay;
  },
  () => (place.value > 0 ? names.value[place.value] : undefined),
);
const failure = computed(() => uvc.failure ?? streamFailure.value);
// A picture that has stopped must not pass for a live one.
watch([failure, () => cell.isConnected], ([failed, connected]) => {
  if (connected && !failed) return;
  size.value = undefined;
  overlay.value = null;
});
watch(overlay, (newest) => emit('overlay', newest));

const sighting = computed(() => {
  if (!overlay.value?.points.length) return undefined;
  const { points, distance } = overlay.value;
  return counted(points.length, 'point') + (distance === null ? '' : ` at ${fixed(1000 * distance, 0)} mm`);
});
</script>

<template>
  <PictureFrame ref="picture" label="Live camera image" :size :overlay>
    <template #picture><slot v-if="size" :size /></template>
    <EmptyState v-if="cell.state.connection === 'disconnected'" :icon="VideoOff" title="The camera is not connected" />
    <EmptyState v-else-if="failure" :icon="VideoOff" :title="failure.message" :text="failure.remedy" />
    <EmptyState v-else-if="!size" title="Waiting for the camera" />
    <template v-else-if="!plain">
      <p class="sighting chip small numeric">
        <CircleCheck v-if="sighting" class="found" :size="15" />
        <ScanSearch v-else :size="15" />
        {{ sighting ?? 'Looking for the target' }}
      </p>
      <ul class="warnings" aria-label="Image warnings">
        <li v-for="{ code, message, remedy } in overlay?.warnings" :key="code" class="chip small">
          <TriangleAlert :size="15" />{{ message }} {{ remedy }}
        </li>
      </ul>
    </template>
    <select v-if="names.length" v-model="place" class="which input" aria-label="Camera in the live image">
      <option v-for="(name, index) in names" :key="name" :value="index">{{ name }}</option>
    </select>
  </PictureFrame>
</template>

<style scoped>
.sighting {
  top: 8px;
  left: 8px;
}
.which {
  position: absolute;
  right: 8px;
  bottom: 8px;
  width: auto;
  border-color: var(--rail-muted);
  background: var(--picture);
  color: var(--rail-text);
}
.found {
  color: var(--seen);
}
.warnings {
  position: absolute;
  inset: auto 8px 8px;
  display: grid;
  justify-items: start;
  gap: 4px;
  pointer-events: none;
}
.warnings li.chip.small {
  position: static;
  color: #ffd27a;
}
</style>
