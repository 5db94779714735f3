<!-- Fetched only once it has been scrolled into sight. -->
<script setup lang="ts">
import { ImageOff } from '@lucide/vue';
import { onMounted, onUnmounted, ref, useTemplateRef } from 'vue';
import { useQuery } from '@renderer/stores/query';
import { sessionCalls } from '@renderer/stores/session';
import { paintJpeg } from './jpeg';

const { sessionId, camera, index } = defineProps<{ sessionId: string; camera?: string; index: number }>();
const WIDTH_PX = 320;
const canvas = useTemplateRef('canvas');
const wasSeen = ref(false);

const observer = new IntersectionObserver(
  (entries) => (wasSeen.value ||= entries.some(({ isIntersecting }) => isIntersecting)),
);
onMounted(() => observer.observe(canvas.value!));
onUnmounted(() => observer.disconnect());

const picture = useQuery(
  () => (wasSeen.value ? { id: sessionId, camera, index, maxWidth: WIDTH_PX } : undefined),
  async (request) => paintJpeg(canvas.value, (await sessionCalls.view(request)).jpeg),
);
</script>

<template>
  <span class="thumbnail" :aria-busy="picture.waiting">
    <canvas ref="canvas" aria-hidden="true" />
    <ImageOff v-if="picture.failure" role="img" :aria-label="picture.failure.message" />
  </span>
</template>

<style scoped>
.thumbnail {
  position: relative;
  display: grid;
  place-items: center;
  aspect-ratio: 16 / 9;
  background: var(--picture);
  color: var(--rail-muted);
}
canvas {
  position: absolute;
  width: 100%;
  height: 100%;
  object-fit: contain;
}
</style>
